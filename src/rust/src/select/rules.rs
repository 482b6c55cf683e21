//! Rules that pick one interval of the envelope.

use super::envelope::{intervals, Interval};
use super::loss::Loss;
use crate::numeric::vector::arg_max;

/// How wide an interval must be to count as stable.
#[derive(Clone, Copy)]
pub enum Width {
    Given(f64),
    /// `share` of the rho at which the smallest K takes over, but at least `floor`. That rho
    /// grows with the distance to an outlier or a remote group, which should not hide finer
    /// structure; so the width is at most `ceiling` times the mean misfit of the best fit.
    Automatic {
        floor: f64,
        share: f64,
        ceiling: Option<f64>,
    },
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub rho: Option<f64>,
    /// With `rho`: whether to move to the nearest stable interval.
    pub stable_only: bool,
    pub width: Width,
    /// Whether all of the largest K's interval counts, though a larger K might have taken it.
    pub trust_largest: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The chosen candidate, and the whole range over which its K wins.
    pub interval: Interval,
    /// A value at which the candidate wins.
    pub rho: f64,
    pub min_width: f64,
    pub stable: bool,
}

/// Neighbouring intervals with one K, which several candidates may share.
struct Stretch<'a> {
    parts: &'a [Interval],
    from: f64,
    to: f64,
    /// The width that counts towards stability.
    evidence: f64,
}

fn stretches<'a>(found: &'a [Interval], losses: &[Loss], trust_largest: bool) -> Vec<Stretch<'a>> {
    let largest = losses.iter().map(Loss::k).max().unwrap_or(0);
    let stretch = |parts: &'a [Interval]| {
        let (first, last) = (parts[0], parts[parts.len() - 1]);
        let mut from = first.from;
        if first.k == largest && !trust_largest {
            from = from.max(losses[last.candidate].unbeatable_from());
        }
        Stretch { parts, from: first.from, to: last.to, evidence: last.to - from }
    };
    found.chunk_by(|a, b| a.k == b.k).map(stretch).collect()
}

/// The first stable stretch. The last is endless, and so is stable by default; under an automatic
/// width it must also start early, or else the best of the others is taken.
fn first_stable(all: &[Stretch], width: Width, min_width: f64) -> usize {
    let last = all.len() - 1;
    let first = all.iter().position(|stretch| stretch.evidence >= min_width).unwrap_or(last);
    if first < last || matches!(width, Width::Given(_)) || all[last].from <= 2.0 * min_width {
        return first;
    }
    arg_max(all[..last].iter().map(|stretch| stretch.evidence))
}

fn nearest_stable(all: &[Stretch], rho: f64, min_width: f64) -> usize {
    // A stretch holds its start but not its end, so at a boundary the later one is nearer.
    let nearness = |stretch: &Stretch| match stretch {
        _ if stretch.evidence < min_width => f64::NEG_INFINITY,
        _ if stretch.from <= rho && rho < stretch.to => f64::INFINITY,
        _ => (rho - stretch.from).min(stretch.to - rho),
    };
    arg_max(all.iter().map(nearness))
}

/// `losses` is not empty.
pub fn choose(losses: &[Loss], rule: Rule) -> Choice {
    let found = intervals(losses);
    let all = stretches(&found, losses, rule.trust_largest);
    let min_width = match rule.width {
        Width::Given(width) => width,
        Width::Automatic { floor, share, ceiling } => {
            let least_misfit = losses.iter().map(Loss::mean_misfit).fold(f64::INFINITY, f64::min);
            let most = ceiling.map_or(f64::INFINITY, |multiple| multiple * least_misfit);
            (share * all[all.len() - 1].from).min(most).max(floor)
        }
    };
    let stretch = &all[match rule.rho {
        None => first_stable(&all, rule.width, min_width),
        Some(rho) if rule.stable_only => nearest_stable(&all, rho, min_width),
        Some(rho) => nearest_stable(&all, rho, f64::NEG_INFINITY),
    }];
    let holding =
        |rho: f64| Some((stretch.parts.iter().find(|p| p.from <= rho && rho < p.to)?, rho));
    let (part, rho) = rule.rho.and_then(holding).unwrap_or_else(|| {
        let widest = &stretch.parts[arg_max(stretch.parts.iter().map(|part| part.to - part.from))];
        let width = if widest.to.is_finite() { widest.to - widest.from } else { min_width };
        (widest, widest.from + width / 2.0)
    });
    Choice {
        interval: Interval { from: stretch.from, to: stretch.to, ..*part },
        rho,
        min_width,
        stable: stretch.evidence >= min_width,
    }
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

    fn chosen(losses: &[Loss], rho: Option<f64>, stable_only: bool, width: Width) -> usize {
        choose(losses, Rule { rho, stable_only, width, trust_largest: false }).interval.k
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
        let trusting = Rule { rho: None, stable_only: true, width, trust_largest: true };
        assert_eq!(choose(&misfit, trusting).interval.k, 3);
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
