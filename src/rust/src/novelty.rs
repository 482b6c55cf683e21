//! Finds the new rows that lie where no fitted row does. `?acdc_new_rows` gives the formulas.
//!
//! A new row's offset is from the mean of its nearest fitted rows. Noise points the offsets of
//! neighbouring new rows every way, and a new type points them all one way. So they are averaged,
//! which shows a gap that no single row would. A long tail points one way too, but its rows grow
//! denser towards the fitted ones, so the densest place nearby must show the gap as well. A row that
//! has no such group must be far by itself.
//!
//! Nothing is counted, so it does not matter how many rows a type has on either side.

use crate::data::{points, PointRows, Points};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::{distance, NeighbourLists};
use crate::numeric::order::{ascending, quantiles, upper_median};
use crate::numeric::vector::{difference, dot, normalise};
use crate::parallel;

/// New rows are near copies if they are this many times closer together than the fitted ones.
const COPY_RATIO: f64 = 3.0;

/// R/defaults-new-rows.R gives the values, and the reason for each.
#[derive(Clone, Copy)]
pub struct NoveltyTuning {
    pub fitted_neighbours: usize,
    pub group_rows: usize,
    pub group_gap: f64,
    pub copies_gap: f64,
    pub lone_gap: f64,
    pub least_spacing: f64,
    pub false_alarms: f64,
}

/// Each has an entry for each new row.
pub struct Novelty {
    /// How far outside the fitted rows it lies, or zero if it is among them.
    pub gaps: Vec<f64>,
    /// Whether it is more isolated than nearly all fitted rows, though that may be chance.
    pub isolated: Vec<bool>,
    pub nearest: NeighbourLists,
}

/// The mean offset of a row's group: its `length`, the `limit` that noise stays under, and how far
/// the row's `own` offset goes along it.
#[derive(Clone, Copy, Default)]
struct SharedOffset {
    length: f64,
    limit: f64,
    own: f64,
}

fn mean_over(rows: &[u32], value: impl Fn(u32) -> f64) -> f64 {
    rows.iter().map(|&row| value(row)).sum::<f64>() / rows.len().max(1) as f64
}

/// How far apart the fitted rows are.
struct Spacing {
    /// Each one's mean distance to its neighbours.
    own: Vec<f64>,
    median: f64,
    /// The `isolation()` that one new row seldom passes by chance, and the same for so many.
    rare_isolation: f64,
    most_isolation: f64,
}

/// A row's mean distance to its neighbours, partly in units of theirs. In full, the edge of a tight
/// cluster would seem lonelier than the space between wide ones.
fn isolation(distance: f64, spacing: f64) -> f64 {
    distance / spacing.max(f64::MIN_POSITIVE).sqrt()
}

impl Spacing {
    fn new(
        fitted: &Points,
        new_rows: usize,
        tuning: &NoveltyTuning,
        monitor: &Monitor,
    ) -> Result<Self> {
        let k = fitted.nrows().min(tuning.fitted_neighbours + 1);
        let (lists, _) = NeighbourLists::find(fitted, k, monitor)?;
        let others = |row: usize| &lists.of(row)[1..];
        let own = parallel::map_rows(fitted.nrows(), |row| {
            mean_over(others(row), |j| distance(fitted.point(row as u32), fitted.point(j)))
        });
        let around = |row: usize| mean_over(others(row), |j| own[j as usize]);
        let mut isolations: Vec<f64> =
            (0..own.len()).map(|row| isolation(own[row], around(row))).collect();
        // The tail is taken to be Pareto's: ten times as rare is farther by the same ratio.
        let rare = tuning.false_alarms;
        let [lower, upper] = quantiles(&mut isolations, [1.0 - 10.0 * rare, 1.0 - rare]);
        let most_isolation = upper * (upper / lower).powf((new_rows as f64).log10());
        Ok(Self { median: upper_median(own.clone()), own, rare_isolation: upper, most_isolation })
    }
}

/// Where each row ends, if it steps to the densest of its few nearest rows until that is itself.
fn peaks(new: &Points, groups: &NeighbourLists, steps_to: usize) -> Vec<usize> {
    let radii = parallel::map_rows(new.nrows(), |row| {
        mean_over(groups.of(row), |j| distance(new.point(row as u32), new.point(j)))
    });
    let mut peaks: Vec<usize> = (0..new.nrows()).collect();
    // Denser rows come first, so each steps to one whose peak is known.
    for row in ascending(radii.iter().copied()) {
        let near = groups.of(row).iter().take(steps_to + 1).map(|&j| j as usize);
        peaks[row] = peaks[near.fold(row, |best, j| if radii[j] < radii[best] { j } else { best })];
    }
    peaks
}

/// Both sets of rows are whitened, so that a cluster's SD is about 1. Neither may be empty.
pub fn find(
    fitted: &Points,
    new: &Points,
    tuning: &NoveltyTuning,
    monitor: &Monitor,
) -> Result<Novelty> {
    let n = new.nrows();
    let spacing = Spacing::new(fitted, n, tuning, monitor)?;
    let k = tuning.fitted_neighbours.min(fitted.nrows());
    let nearest = NeighbourLists::of_queries(fitted, new, k, monitor)?;
    let (groups, _) = NeighbourLists::find(new, tuning.group_rows.min(n), monitor)?;

    let offset = |row: usize| difference(new.point(row as u32), &fitted.centroid(nearest.of(row)));
    let offsets = points::from_rows(parallel::map_rows(n, offset).concat(), new.ncols());
    let around = parallel::map_rows(n, |i| mean_over(nearest.of(i), |j| spacing.own[j as usize]));
    let closest = groups.distances(new, 1);

    let shared: Vec<SharedOffset> = parallel::map_rows(n, |row| {
        let group = groups.of(row);
        let mut direction = offsets.centroid(group);
        let length = normalise(&mut direction);
        let local = mean_over(group, |j| around[j as usize]);
        // Averaging removes less noise from a small group, and none from rows that are near copies.
        let fewness = (tuning.group_rows as f64 / group.len() as f64).powf(0.25);
        let apart = mean_over(group, |j| closest[j as usize]);
        let are_copies = COPY_RATIO * apart < local.min(spacing.median);
        let usual = tuning.group_gap * fewness * local.max(tuning.least_spacing);
        let limit = usual.max(f64::from(are_copies) * tuning.copies_gap * local);
        SharedOffset { length, limit, own: dot(offsets.point(row as u32), &direction) }
    });
    let peaks = peaks(new, &groups, tuning.fitted_neighbours);
    let group_gap = |row: usize| {
        let SharedOffset { length, limit, own } = shared[row];
        let peak = shared[peaks[row]];
        // A row must itself go half of that way, or a few far rows would take others with them.
        let gap = length.min(2.0 * own);
        f64::from(n > 1 && gap > limit && peak.length > peak.limit) * gap
    };
    let away = parallel::map_rows(n, |row| {
        mean_over(nearest.of(row), |j| distance(new.point(row as u32), fitted.point(j)))
    });
    let unit = |row: usize| (around[row] * spacing.median).sqrt().max(tuning.least_spacing);
    let passes = |row: usize, most_isolation: f64, spacings: f64| {
        isolation(away[row], around[row]) > most_isolation && away[row] > spacings * unit(row)
    };
    let lone_gap = |row: usize| {
        f64::from(passes(row, spacing.most_isolation, tuning.lone_gap)) * (away[row] - unit(row))
    };
    Ok(Novelty {
        gaps: parallel::map_rows(n, |row| group_gap(row).max(lone_gap(row))),
        isolated: parallel::map_rows(n, |row| passes(row, spacing.rare_isolation, 1.0)),
        nearest,
    })
}

#[cfg(test)]
mod tests {
    use ndarray::Axis;

    use super::*;
    use crate::matrix::Matrix;
    use crate::testing::normal_sample;

    const TUNING: NoveltyTuning = NoveltyTuning {
        fitted_neighbours: 5,
        group_rows: 20,
        group_gap: 0.55,
        copies_gap: 1.5,
        lone_gap: 1.3,
        least_spacing: 2.0,
        false_alarms: 0.02,
    };

    /// The share of the `new` rows that are flagged, when they are given so many at a time.
    fn flagged(fitted: Matrix, new: Matrix, at_a_time: usize) -> f64 {
        let fitted = points::row_major(fitted.view());
        let gaps = new.axis_chunks_iter(Axis(0), at_a_time).flat_map(|rows| {
            find(&fitted, &points::row_major(rows), &TUNING, &Monitor::default()).unwrap().gaps
        });
        gaps.filter(|&gap| gap > 0.0).count() as f64 / new.nrows() as f64
    }

    /// The same for normal draws whose first column is moved by `shift`.
    fn flagged_normals(rows: usize, cols: usize, shift: f64, at_a_time: usize) -> f64 {
        let mut new = normal_sample(rows, cols, 2);
        new.column_mut(0).mapv_inplace(|x| x + shift);
        flagged(normal_sample(500, cols, 1), new, at_a_time)
    }

    #[test]
    fn rows_of_the_fitted_law_are_spared_and_far_ones_flagged_however_many_they_are() {
        for cols in [1, 3, 20] {
            for rows in [1, 7, 200, 5000] {
                assert!(flagged_normals(rows, cols, 0.0, rows) < 0.005, "{rows} by {cols}");
                assert!(flagged_normals(rows, cols, 12.0, rows) > 0.995, "{rows} by {cols}");
            }
        }
    }

    #[test]
    fn a_long_tail_is_no_gap_though_few_fitted_rows_reach_it() {
        let skewed = |rows, seed| normal_sample(rows, 10, seed).exp();
        // Offsets alone would flag over a fifth of them.
        assert!(flagged(skewed(300, 1), skewed(3000, 2), 3000) < 0.08);
    }

    #[test]
    fn a_group_shows_a_gap_that_its_rows_are_too_noisy_to_show() {
        assert!(flagged_normals(100, 50, 7.0, 100) > 0.9);
        assert!(flagged_normals(100, 50, 7.0, 1) < 0.6);
    }
}
