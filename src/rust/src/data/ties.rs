//! Tied values have no density, so they are spread out before one is estimated.

use std::f64::consts::TAU;

use rand::RngExt;

use crate::numeric::moments::mean_and_sd;
use crate::numeric::order::{sort, sorted, sorted_with_indices};
use crate::numeric::special::NORMAL_IQR;
use crate::random::{normal, Generator, Seed};

/// Whether run `r` of tied values is ten times as long as the runs beside it, which rounding does
/// not cause. `counts` has the length of each run.
pub fn is_pile(counts: &[usize], r: usize) -> bool {
    let beside = |other: usize| counts.get(other).copied().unwrap_or(1);
    counts[r] >= 10 * beside(r.wrapping_sub(1)).max(beside(r + 1))
}

/// Many rows at one value, as when an instrument clips at its limit.
pub struct Pile {
    pub value: f64,
    /// How wide an interval its rows would fill, at the density of the values around it.
    pub width: f64,
}

/// The largest pile that holds at least 1% of the rows.
pub fn largest_pile(sorted: &[f64]) -> Option<Pile> {
    let counts: Vec<usize> = sorted.chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
    let piles =
        (0..counts.len()).filter(|&r| is_pile(&counts, r) && 100 * counts[r] >= sorted.len());
    let largest = piles.max_by_key(|&r| counts[r])?;
    let (start, size) = (counts[..largest].iter().sum::<usize>(), counts[largest]);
    let others = sorted[..start].iter().chain(&sorted[start + size..]);
    let mut distances: Vec<f64> = others.map(|x| (x - sorted[start]).abs()).collect();
    sort(&mut distances);
    // A pile that stands apart from the other values is a group of its own, not a limit.
    let reach = *distances.get(size / 4).filter(|&reach| distances[0] < reach / 3.0)?;
    let quartile_range = sorted[3 * sorted.len() / 4] - sorted[sorted.len() / 4];
    let most =
        if quartile_range > 0.0 { quartile_range } else { NORMAL_IQR * mean_and_sd(sorted).1 };
    Some(Pile { value: sorted[start], width: (4.0 * reach).min(most) })
}

/// Two or more equal values.
struct TiedRun<'a> {
    /// Each value, with its row.
    members: &'a [(f64, usize)],
    /// The distance to the nearest other value.
    gap: f64,
    /// Its share of the column.
    share: f64,
    is_pile: bool,
}

impl TiedRun<'_> {
    fn rows(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().map(|member| member.1)
    }
}

fn for_each_run(column: &mut [f64], mut visit: impl FnMut(TiedRun, &mut [f64])) {
    let sorted = sorted_with_indices(column);
    let runs: Vec<&[(f64, usize)]> = sorted.chunk_by(|a, b| a.0 == b.0).collect();
    let counts: Vec<usize> = runs.iter().map(|run| run.len()).collect();
    for (r, &members) in runs.iter().enumerate().filter(|(_, run)| run.len() > 1) {
        let gap = [r.wrapping_sub(1), r + 1]
            .iter()
            .filter_map(|&other| runs.get(other))
            .map(|other| (other[0].0 - members[0].0).abs())
            .fold(f64::INFINITY, f64::min);
        let share = members.len() as f64 / sorted.len() as f64;
        visit(TiedRun { members, gap, share, is_pile: is_pile(&counts, r) }, column);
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

/// Like [`spread`], for a whole column, which may hold several clusters.
///
/// Each run is spread over the gap to the nearest other value. The largest pile also gets normal
/// noise with an SD of `pile_spread` times its width. The draws are seeded by the order of the
/// values, so they do not depend on the column's unit or its place in the table.
pub fn jitter(column: &mut [f64], pile_spread: f64, seed: Seed) {
    let sorted = sorted(column);
    if sorted.is_sorted_by(|a, b| a < b) {
        return;
    }
    let pile = largest_pile(&sorted);
    drop(sorted);
    let rises = column.windows(2).take(256).map(|pair| usize::from(pair[0] < pair[1]));
    let mut rng = rises.fold(seed, Seed::child).generator();
    for_each_run(column, |run, values| {
        let own_pile = pile.as_ref().filter(|pile| pile.value == run.members[0].0);
        let blur = own_pile.map_or(0.0, |pile| pile_spread * pile.width);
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
