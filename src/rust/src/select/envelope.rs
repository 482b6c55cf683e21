//! The exact lower envelope of the losses, as the intervals of rho that each candidate wins.

use super::loss::{Line, Loss};
use crate::numeric::order::{ascending, sort};

/// Slopes and losses that differ by less than this share are equal but for rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub candidate: usize,
    pub k: usize,
    pub from: f64,
    pub to: f64,
}

/// Intervals that cover rho from 0 to infinity, in order.
/// Ties go to the smaller K, and then to the smaller worst discrepancy.
pub fn intervals(losses: &[Loss]) -> Vec<Interval> {
    let mut preferred = ascending(losses.iter().map(Loss::worst));
    let by_k = ascending(preferred.iter().map(|&candidate| losses[candidate].k() as f64));
    preferred = by_k.into_iter().map(|place| preferred[place]).collect();
    let mut knots: Vec<f64> =
        losses.iter().flat_map(|loss| &loss.components).map(|c| c.1).collect();
    knots.retain(|&knot| knot > 0.0);
    knots.extend([0.0, f64::INFINITY]);
    sort(&mut knots);
    knots.dedup();

    let mut result: Vec<Interval> = Vec::new();
    for span in knots.windows(2) {
        let lines: Vec<Line> = preferred.iter().map(|&c| losses[c].line_from(span[0])).collect();
        for (line, from, to) in lowest_lines(&lines, span[0], span[1]) {
            let candidate = preferred[line];
            match result.last_mut() {
                Some(last) if last.candidate == candidate || to - from <= ROUNDING * from => {
                    last.to = to
                }
                _ => result.push(Interval { candidate, k: losses[candidate].k(), from, to }),
            }
        }
    }
    result
}

/// Which line is lowest over each part of `start..end`. Ties go to the earlier line.
fn lowest_lines(lines: &[Line], start: f64, end: f64) -> Vec<(usize, f64, f64)> {
    let mut current = 0;
    for (index, line) in lines.iter().enumerate() {
        let margin = ROUNDING * line.height.max(lines[current].height);
        if line.at(start) < lines[current].at(start) - margin {
            current = index;
        }
    }
    let mut parts = Vec::new();
    let mut from = start;
    loop {
        // Only a steeper line can overtake, so the walk ends.
        let held = lines[current];
        let (next, to) = (lines.iter().enumerate())
            .filter(|(_, line)| line.slope > held.slope * (1.0 + ROUNDING))
            .map(|(index, line)| (index, (line.height - held.height) / (line.slope - held.slope)))
            .fold((current, end), |first, other| if other.1 < first.1 { other } else { first });
        if to > from {
            parts.push((current, from, to));
            from = to;
        }
        if next == current {
            return parts;
        }
        current = next;
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::Seed;

    fn unweighted(discrepancies: &[f64], lambda: f64) -> Loss {
        Loss { components: discrepancies.iter().map(|&d| (1.0, d)).collect(), lambda }
    }

    #[test]
    fn a_crossing_worked_by_hand() {
        let found = intervals(&[unweighted(&[1.0], 0.25), unweighted(&[0.125, 0.25], 0.25)]);
        let spans: Vec<_> = found.iter().map(|i| (i.k, i.from, i.to)).collect();
        assert_eq!(spans, [(2, 0.0, 0.75), (1, 0.75, f64::INFINITY)]);
    }

    #[test]
    fn ties_go_to_the_smaller_k() {
        let found = intervals(&[unweighted(&[-1.0, 0.0], 0.0), unweighted(&[0.0], 0.0)]);
        assert_eq!(found, [Interval { candidate: 1, k: 1, from: 0.0, to: f64::INFINITY }]);
    }

    #[test]
    fn random_tables_agree_with_a_grid() {
        let mut rng = Seed(1).generator();
        for case in 0..300 {
            let lambda = [0.0, 0.01, 0.2][case % 3];
            let mut loss = |k: usize| Loss {
                components: (0..k).map(|_| (rng.random(), rng.random_range(-0.2..3.0))).collect(),
                lambda,
            };
            let losses: Vec<Loss> = [1, 2, 3, 3, 5, 8].map(&mut loss).into();
            let found = intervals(&losses);
            assert!(found.windows(2).all(|pair| pair[0].to == pair[1].from));
            for rho in (0..350).map(|step| f64::from(step) * 0.01) {
                let winner = found.iter().find(|i| i.from <= rho && rho < i.to).unwrap();
                let least = losses.iter().map(|l| l.at(rho)).fold(f64::INFINITY, f64::min);
                assert!(losses[winner.candidate].at(rho) <= least + 1e-10);
            }
        }
    }
}
