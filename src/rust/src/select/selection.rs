//! A rule, applied to the candidates' losses.

use super::envelope::{intervals, Interval};
use super::loss::Loss;
use super::ranges::{first_stable, flat_from, nearest_stable, winning_ranges, WinningRange};
use super::rule::{Counted, Lambda, Rule, Width};
use crate::numeric::order::{arg_max, sort};

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The chosen candidate, and the whole range over which its K wins.
    pub interval: Interval,
    /// A value at which the candidate wins.
    pub rho: f64,
    pub stable: bool,
}

pub struct Selection {
    rule: Rule,
    pub losses: Vec<Loss>,
    pub intervals: Vec<Interval>,
    ranges: Vec<WinningRange>,
    pub min_width: f64,
}

/// The midpoint of a range of rho. An endless range counts as `min_width` wide.
pub fn middle(from: f64, to: f64, min_width: f64) -> f64 {
    from + if to.is_finite() { to - from } else { min_width } / 2.0
}

fn widest<'a>(parts: impl Iterator<Item = &'a Interval> + Clone) -> Option<&'a Interval> {
    parts.clone().nth(arg_max(parts.map(|part| part.to - part.from)))
}

impl Selection {
    /// `losses` is not empty. Their penalty is replaced by the rule's.
    pub fn new(mut losses: Vec<Loss>, rule: Rule) -> Self {
        let least_misfit = losses.iter().map(Loss::mean_misfit).fold(f64::INFINITY, f64::min);
        let lambda = match rule.lambda {
            Lambda::Given(lambda) => lambda,
            Lambda::Misfit { least, most } => least_misfit.clamp(least, most),
            Lambda::Shared { most, budget } => shared_lambda(&losses, rule, most, budget),
        };
        losses.iter_mut().for_each(|loss| loss.lambda = lambda);
        let intervals = intervals(&losses);
        let ranges = winning_ranges(&intervals, &losses, rule.counted);
        let min_width = match rule.width {
            Width::Given(width) => width,
            Width::Automatic { floor, share, ceiling } => {
                let most = ceiling.map_or(f64::INFINITY, |multiple| multiple * least_misfit);
                (share * ranges[ranges.len() - 1].from).min(most).max(floor)
            }
        };
        Self { rule, losses, intervals, ranges, min_width }
    }

    pub fn choose(&self) -> Choice {
        self.choose_at(self.rule.rho)
    }

    fn choose_at(&self, rho: Option<f64>) -> Choice {
        let all = &self.ranges;
        let range = &all[match rho {
            None => first_stable(all, self.rule.width, self.min_width),
            Some(rho) if self.rule.stable_only => nearest_stable(all, rho, self.min_width),
            Some(rho) => nearest_stable(all, rho, f64::NEG_INFINITY),
        }];
        let holding =
            |rho: f64| Some((range.parts.iter().find(|p| p.from <= rho && rho < p.to)?, rho));
        let (part, rho) = rho.and_then(holding).unwrap_or_else(|| {
            let part = widest(range.parts.iter()).unwrap_or(&range.parts[0]);
            (part, self.middle_of(part))
        });
        Choice {
            interval: Interval { from: range.from, to: range.to, ..*part },
            rho,
            stable: range.stable_width >= self.min_width,
        }
    }

    /// The choice if the user asks for `k`: its widest interval, or `None` if it never wins.
    pub fn pin(&self, k: usize) -> Option<Choice> {
        let &interval = widest(self.intervals.iter().filter(|interval| interval.k == k))?;
        let width = interval.to - self.flat_part(&interval).unwrap_or(interval.from);
        Some(Choice { interval, rho: self.middle_of(&interval), stable: width >= self.min_width })
    }

    /// Where the interval's flat part starts, if the rule counts that.
    fn flat_part(&self, interval: &Interval) -> Option<f64> {
        (self.rule.counted == Counted::Flat).then(|| flat_from(interval, &self.losses))
    }

    /// The middle of the flat part if that counts and exists, and otherwise of the whole.
    fn middle_of(&self, interval: &Interval) -> f64 {
        let flat = self.flat_part(interval).filter(|&from| from < interval.to);
        middle(flat.unwrap_or(interval.from), interval.to, self.min_width)
    }

    /// The choice as a step function of the rho that the user gives.
    pub fn steps(&self) -> Vec<Interval> {
        let stable: Vec<&WinningRange> =
            self.ranges.iter().filter(|range| range.stable_width >= self.min_width).collect();
        let mut ends: Vec<f64> = self.intervals.iter().map(|interval| interval.to).collect();
        ends.extend(stable.windows(2).map(|pair| (pair[0].to + pair[1].from) / 2.0));
        sort(&mut ends);
        ends.dedup();
        let mut steps: Vec<Interval> = Vec::new();
        for to in ends {
            let from = steps.last().map_or(0.0, |last| last.to);
            let chosen = self.choose_at(Some(middle(from, to, 1.0))).interval;
            match steps.last_mut() {
                Some(last) if last.candidate == chosen.candidate => last.to = to,
                _ => steps.push(Interval { from, to, ..chosen }),
            }
        }
        steps
    }
}

/// See [`Lambda::Shared`].
fn shared_lambda(losses: &[Loss], rule: Rule, most: f64, budget: f64) -> f64 {
    let largest = losses.iter().map(Loss::k).max().unwrap_or(1);
    let pays = |lambda: f64, k: usize| lambda * k as f64 >= budget * (1.0 - 1e-9);
    let stable_k = |lambda: f64| {
        let rule = Rule { rho: None, lambda: Lambda::Given(lambda), ..rule };
        let choice = Selection::new(losses.to_vec(), rule).choose();
        choice.interval.k * usize::from(choice.stable)
    };
    (1..12)
        .map(|halvings| most / f64::from(1 << halvings))
        .filter(|&lambda| pays(lambda, largest) && pays(lambda, stable_k(lambda)))
        .fold(most, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With no penalty, K wins from its own discrepancy up to that of K - 1.
    fn ladder(discrepancies: &[f64], lambda: f64) -> Vec<Loss> {
        let loss =
            |(k, &d): (usize, &f64)| Loss { components: vec![(1.0 / k as f64, d); k], lambda };
        (1..).zip(discrepancies).map(loss).collect()
    }

    fn rule(losses: &[Loss], width: Width) -> Rule {
        let lambda = Lambda::Given(losses[0].lambda);
        Rule { rho: None, stable_only: true, lambda, width, counted: Counted::Unbeatable }
    }

    fn k_under(losses: &[Loss], rule: Rule) -> usize {
        Selection::new(losses.to_vec(), rule).choose().interval.k
    }

    fn chosen(losses: &[Loss], rho: Option<f64>, stable_only: bool, width: Width) -> usize {
        k_under(losses, Rule { rho, stable_only, ..rule(losses, width) })
    }

    #[test]
    fn many_clusters_share_the_penalty_and_few_do_not() {
        let width = Width::Given(0.2);
        let shared = |losses: &[Loss]| {
            let lambda = Lambda::Shared { most: 0.05, budget: 0.15 };
            k_under(losses, Rule { lambda, ..rule(losses, width) })
        };
        let pairs: Vec<f64> = (1..=30).map(|k| (25.0 / f64::from(k)).ln().max(0.0)).collect();
        let mut grid = ladder(&pairs, 0.05);
        for (k, loss) in (12..25).zip(&mut grid[11..]) {
            let merged = 2.0 * f64::from(25 - k) / 25.0;
            loss.components.fill((0.0, 0.0));
            loss.components[0] = (merged, 0.94);
        }
        assert!(k_under(&grid, rule(&grid, width)) < 25);
        assert_eq!(shared(&grid), 25);
        assert_eq!(shared(&ladder(&[2.0, 0.04, 0.0, 0.0], 0.05)), 2);
    }

    #[test]
    fn the_steps_give_the_choice_at_every_rho() {
        let losses = ladder(&[3.0, 2.9, 1.0, 0.9, 0.8, 0.1], 0.001);
        let rule = rule(&losses, Width::Given(0.5));
        let steps = Selection::new(losses.clone(), rule).steps();
        for rho in (0..400).map(|step| 0.003 + 0.01 * f64::from(step)) {
            let step = steps.iter().find(|step| step.from <= rho && rho < step.to).unwrap();
            assert_eq!(step.k, k_under(&losses, Rule { rho: Some(rho), ..rule }));
        }
    }

    #[test]
    fn each_rule_reads_the_ladder() {
        let losses = ladder(&[3.0, 2.9, 1.0, 0.9, 0.8], 0.0);
        assert_eq!(chosen(&losses, None, true, Width::Given(0.5)), 3);
        assert_eq!(chosen(&losses, None, true, Width::Given(2.5)), 1);
        assert_eq!(chosen(&losses, Some(0.95), false, Width::Given(0.5)), 4);
        assert_eq!(chosen(&losses, Some(0.95), true, Width::Given(0.5)), 3);
        assert_eq!(chosen(&losses, Some(2.99), true, Width::Given(0.5)), 1);
    }

    #[test]
    fn the_largest_k_counts_only_where_nothing_could_beat_it() {
        let width = Width::Given(0.5);
        let misfit = ladder(&[3.0, 1.0, 0.9], 0.01);
        assert_eq!(chosen(&misfit, None, true, width), 2);
        assert_eq!(chosen(&ladder(&[3.0, 1.0, 0.0], 0.01), None, true, width), 3);
        let trusting = Rule { counted: Counted::Whole, ..rule(&misfit, width) };
        assert_eq!(k_under(&misfit, trusting), 3);
    }

    #[test]
    fn a_range_whose_loss_is_still_falling_is_not_flat() {
        // K = 3 wins from 0 to 1.49, but its smallest component is not forgiven before 1.4.
        let mut losses = ladder(&[3.0, 1.5, 0.0], 0.01);
        losses[2].components[0] = (0.05, 1.4);
        let under = |counted, rho| {
            let rule = Rule { counted, rho, ..rule(&losses, Width::Given(0.5)) };
            Selection::new(losses.clone(), rule)
        };
        assert_eq!(under(Counted::Whole, None).choose().interval.k, 3);
        assert_eq!(under(Counted::Flat, Some(0.2)).choose().interval.k, 2);
        let flat = under(Counted::Flat, None);
        assert_eq!(flat.choose().interval.k, 2);
        assert!((flat.choose().rho - (1.5 + 2.99) / 2.0).abs() < 1e-9);
        assert!(!flat.pin(3).unwrap().stable);
    }

    #[test]
    fn a_remote_group_does_not_hide_clusters_that_fit() {
        let losses = ladder(&[20.0, 0.6, 0.05, 0.1], 0.01);
        let width = |ceiling| Width::Automatic { floor: 0.2, share: 0.2, ceiling };
        assert_eq!(chosen(&losses, None, true, width(None)), 2);
        assert_eq!(chosen(&losses, None, true, width(Some(2.0))), 3);
    }

    #[test]
    fn with_nothing_stable_only_an_early_takeover_means_one_component() {
        let width = Width::Automatic { floor: 0.2, share: 0.2, ceiling: None };
        assert_eq!(chosen(&ladder(&[0.3, 0.2, 0.1], 0.0), None, true, width), 1);
        assert_eq!(chosen(&ladder(&[0.6, 0.5, 0.35, 0.3], 0.0), None, true, width), 3);
    }
}
