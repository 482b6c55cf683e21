//! The tie rule. Tied values have no density, so they are spread before one is estimated.

use std::f64::consts::TAU;

use rand::RngExt;

use crate::numeric::moments::mean_and_sd;
use crate::numeric::special::NORMAL_IQR;
use crate::random::{normal, Generator, Seed};

/// Whether run `r` of tied values is far longer than those beside it, as rounding never makes it.
fn is_pile(counts: &[usize], r: usize) -> bool {
    let beside = |other: usize| counts.get(other).copied().unwrap_or(1);
    counts[r] >= 10 * beside(r.wrapping_sub(1)).max(beside(r + 1))
}

/// The value of the largest pile of clipped or repeated values, and how wide it would be at the
/// density of the values around it.
pub fn largest_pile(sorted: &[f64]) -> Option<(f64, f64)> {
    let counts: Vec<usize> = sorted.chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
    let piles =
        (0..counts.len()).filter(|&r| is_pile(&counts, r) && 100 * counts[r] >= sorted.len());
    let largest = piles.max_by_key(|&r| counts[r])?;
    let (start, size) = (counts[..largest].iter().sum::<usize>(), counts[largest]);
    let others = sorted[..start].iter().chain(&sorted[start + size..]);
    let mut distances: Vec<f64> = others.map(|x| (x - sorted[start]).abs()).collect();
    distances.sort_unstable_by(f64::total_cmp);
    // A pile that stands apart from the other values is a group of its own, not a limit.
    let reach = *distances.get(size / 4).filter(|&reach| distances[0] < reach / 3.0)?;
    let quartile_range = sorted[3 * sorted.len() / 4] - sorted[sorted.len() / 4];
    let most =
        if quartile_range > 0.0 { quartile_range } else { NORMAL_IQR * mean_and_sd(sorted).1 };
    Some((sorted[start], (4.0 * reach).min(most)))
}

/// Two or more equal values.
struct Run<'a> {
    /// Each value, with its row.
    members: &'a [(f64, usize)],
    /// The distance to the nearest other value.
    gap: f64,
    /// Its share of the column.
    share: f64,
    is_pile: bool,
}

impl Run<'_> {
    fn rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().map(|member| member.1)
    }
}

fn for_each_run(column: &mut [f64], mut visit: impl FnMut(Run, &mut [f64])) {
    let mut sorted: Vec<(f64, usize)> = column.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let runs: Vec<&[(f64, usize)]> = sorted.chunk_by(|a, b| a.0 == b.0).collect();
    let counts: Vec<usize> = runs.iter().map(|run| run.len()).collect();
    for (r, &members) in runs.iter().enumerate().filter(|(_, run)| run.len() > 1) {
        let gap = [r.wrapping_sub(1), r + 1]
            .iter()
            .filter_map(|&other| runs.get(other))
            .map(|other| (other[0].0 - members[0].0).abs())
            .fold(f64::INFINITY, f64::min);
        let share = members.len() as f64 / sorted.len() as f64;
        visit(Run { members, gap, share, is_pile: is_pile(&counts, r) }, column);
    }
}

/// Spreads each run of tied values uniformly about its value, and leaves the rest alone.
///
/// The width is the gap to the nearest other value, which undoes rounding, but at least the width
/// over which a normal with standard deviation `sd` holds as many rows at its peak. A pile gets
/// twice that, since it lies in a tail. No run gets more variance than the normal has.
pub fn spread(column: &mut [f64], sd: f64, rng: &mut Generator) {
    for_each_run(column, |run, values| {
        let at_peak = sd * TAU.sqrt() * run.share;
        let crowded = if run.is_pile { 2.0 * at_peak } else { at_peak };
        let width = run.gap.max(crowded).min(sd * 12_f64.sqrt());
        run.rows().for_each(|row| values[row] += width * (rng.random::<f64>() - 0.5));
    });
}

/// Like [`spread`], for a whole column that follows no one normal. Each run fills the gap to the
/// nearest other value, and the largest pile is also blurred by `pile_spread` times its width.
/// The draws depend on the order of the values, and not on their unit or the column's place.
pub fn dissolve(column: &mut [f64], pile_spread: f64, seed: Seed) {
    let mut sorted = column.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    if sorted.is_sorted_by(|a, b| a < b) {
        return;
    }
    let (pile, width) = largest_pile(&sorted).unwrap_or((f64::NAN, 0.0));
    let rises = column.windows(2).take(256).map(|pair| usize::from(pair[0] < pair[1]));
    let mut rng = rises.fold(seed, Seed::child).generator();
    for_each_run(column, |run, values| {
        let blur = if run.members[0].0 == pile { pile_spread * width } else { 0.0 };
        let gap = if run.gap.is_finite() { run.gap } else { 0.0 };
        for row in run.rows() {
            values[row] += gap * (rng.random::<f64>() - 0.5) + blur * normal(&mut rng);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn only_ties_move_and_they_stay_in_their_cell() {
        let original = [0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let mut column = original;
        spread(&mut column, 1.0, &mut Seed(1).generator());
        for (i, (after, before)) in column.iter().zip(original).enumerate() {
            assert_eq!(*after != before, (1..5).contains(&i));
            assert!((after - before).abs() <= 0.5);
        }
    }
}
