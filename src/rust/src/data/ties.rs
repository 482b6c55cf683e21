//! The tie rule. Tied values have no density, so they are spread before one is estimated.

use std::f64::consts::TAU;

use rand::RngExt;

use crate::random::Generator;

/// Whether run `r` of tied values is far longer than those beside it, as rounding never makes it.
pub fn is_pile(counts: &[usize], r: usize) -> bool {
    let beside = |other: usize| counts.get(other).copied().unwrap_or(1);
    counts[r] >= 10 * beside(r.wrapping_sub(1)).max(beside(r + 1))
}

/// Spreads each run of tied values uniformly about its value, and leaves the rest alone.
///
/// The width is the gap to the nearest other value, which undoes rounding, but at least the width
/// over which a normal with standard deviation `sd` holds as many rows at its peak. A pile gets
/// twice that, since it lies in a tail. No run gets more variance than the normal has.
pub fn spread(column: &mut [f64], sd: f64, rng: &mut Generator) {
    let mut sorted: Vec<(f64, usize)> = column.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let runs: Vec<&[(f64, usize)]> = sorted.chunk_by(|a, b| a.0 == b.0).collect();
    let counts: Vec<usize> = runs.iter().map(|run| run.len()).collect();
    for (r, run) in runs.iter().enumerate().filter(|(_, run)| run.len() > 1) {
        let gap = [r.wrapping_sub(1), r + 1]
            .iter()
            .filter_map(|&other| runs.get(other))
            .map(|other| (other[0].0 - run[0].0).abs())
            .fold(f64::INFINITY, f64::min);
        let at_peak = sd * TAU.sqrt() * run.len() as f64 / sorted.len() as f64;
        let crowded = if is_pile(&counts, r) { 2.0 * at_peak } else { at_peak };
        let width = gap.max(crowded).min(sd * 12_f64.sqrt());
        for &(_, row) in *run {
            column[row] += width * (rng.random::<f64>() - 0.5);
        }
    }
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
