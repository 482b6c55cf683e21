//! How well two groups of rows are separated, along their linear discriminant axis.
//!
//! The score is the gap between their medians over the sum of their spreads. It is raised if the
//! density dips between them, and lowered if either group is small, or could be the other's tail.

use multiversion::multiversion;

use crate::data::{Group, PointRows, Points};
use crate::matrix;
use crate::numeric::linalg::{cholesky, solve_factored, whitened_squares};
use crate::numeric::order::quantiles;
use crate::numeric::special::ln_positive;
use crate::numeric::strip::WIDTH;
use crate::numeric::vector::{difference, dot};

/// A larger group is projected from an even sample of this size, to bound the cost.
const MOST_ROWS: usize = 4000;
/// With more rows a column than this, leverages hardly matter, so each is replaced by their mean.
const MANY_ROWS: usize = 30;
/// A tail is heavy if, from two spreads out, it falls off by a lower power than this. A normal's
/// falls by about 6.
const LIGHT_POWER: f64 = 4.0;
/// Where a tail starts, and what is around a small group, as shares of the way to that group.
const TAIL_START: f64 = 0.3;
const AROUND: std::ops::Range<f64> = 0.8..1.25;

/// R/defaults-tree.R gives the values, and the reason for each. `?acdc_tree` has the formulas.
#[derive(Clone, Copy)]
pub struct Separation {
    pub rows_per_column: f64,
    pub valley_power: f64,
    pub valley_caution: f64,
    pub valley_windows: f64,
    pub deepest_valley: f64,
    pub most_without_valley: f64,
    pub tail_ratio: f64,
    pub tail_caution: f64,
    pub doubt_rows: f64,
    pub share_power: f64,
    pub least_share: f64,
    pub full_share: f64,
}

/// A group's positions along the axis.
struct Projection {
    positions: Vec<f64>,
    /// How many of the group's rows each position stands for.
    weight: f64,
    median: f64,
    /// Half the central 68% range, which is the SD of a normal.
    spread: f64,
}

impl Projection {
    fn new(mut positions: Vec<f64>, size: f64) -> Self {
        let [low, median, high] = quantiles(&mut positions, [0.16, 0.5, 0.84]);
        Self {
            weight: size / positions.len() as f64,
            positions,
            median,
            spread: (high - low) / 2.0,
        }
    }

    fn rows_near(&self, position: f64, radius: f64) -> f64 {
        self.weight
            * self.positions.iter().filter(|&x| (x - position).abs() < radius).count() as f64
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn along(points: &Points, rows: &[u32], axis: &[f64]) -> Vec<f64> {
    let mut positions = vec![0.0; rows.len()];
    for (position, &row) in positions.iter_mut().zip(rows) {
        *position = dot(axis, points.point(row));
    }
    positions
}

/// Whether the `large` group has a heavy tail towards the `small` one, by Hill's estimate.
fn has_heavy_tail(large: &Projection, small: &Projection) -> bool {
    let start = (2.0 * large.spread).max(f64::MIN_POSITIVE).copysign(small.median - large.median);
    let tail = large.positions.iter().map(|x| (x - large.median) / start).filter(|&out| out > 1.0);
    tail.map(|out| ln_positive(out) - 1.0 / LIGHT_POWER).sum::<f64>() > 0.0
}

/// The evidence, in nats, that more rows lie around the `small` group than the tail of the `large`
/// one would put there. The tail is a power law, fitted to the rows of both by Hill's method.
fn excess_over_tail(large: &Projection, small: &Projection) -> f64 {
    let (mut rows, mut logs, mut around) = (0.0, 0.0, 0.0);
    for group in [large, small] {
        let along = |x: &f64| (x - large.median) / (small.median - large.median);
        for along in group.positions.iter().map(along).filter(|&along| along > TAIL_START) {
            rows += group.weight;
            logs += group.weight * ln_positive(along / TAIL_START);
            around += group.weight * f64::from(AROUND.contains(&along));
        }
    }
    let beyond = |along: f64| (TAIL_START / along).powf(rows / logs);
    let (expected, found) = (beyond(AROUND.start) - beyond(AROUND.end), around / rows);
    let term = |found: f64, expected: f64| found * (found.max(1e-12) / expected).ln();
    let evidence = rows * (term(found, expected) + term(1.0 - found, 1.0 - expected));
    if found > expected {
        evidence
    } else {
        0.0
    }
}

impl Separation {
    /// The score of two groups with these positions on a line. Halves of one normal give about 1.3.
    pub fn score(&self, [low, high]: [Vec<f64>; 2], sizes: [f64; 2]) -> f64 {
        let (low, high) = (Projection::new(low, sizes[0]), Projection::new(high, sizes[1]));
        let gap = (high.median - low.median) / (low.spread + high.spread).max(f64::MIN_POSITIVE);
        if gap.is_nan() || gap <= 0.0 {
            return 0.0;
        }
        let valley = self.valley(&low, &high);
        let gap = gap.min(self.most_without_valley / valley.sqrt());
        let score = gap * self.valley_factor(valley) / self.small_group_penalty(sizes);
        let (large, small) = if sizes[0] >= sizes[1] { (&low, &high) } else { (&high, &low) };
        let needed = self.tail_caution * ((sizes[0] / sizes[1]).ln().abs() - self.tail_ratio.ln());
        let is_doubtful = score > self.most_without_valley && needed > 0.0;
        if is_doubtful && has_heavy_tail(large, small) && excess_over_tail(large, small) < needed {
            self.most_without_valley
        } else {
            score
        }
    }

    /// Whether a score was held at its limit, because one group could be the other's tail.
    pub fn is_tail(&self, score: f64) -> bool {
        score == self.most_without_valley
    }

    /// The score of two groups on their discriminant axis.
    pub fn between(&self, points: &Points, groups: [&Group; 2]) -> f64 {
        self.score(self.project(points, groups), groups.map(Group::size))
    }

    /// What a `valley` multiplies the score by: 1 with no dip, and more with a deeper one.
    pub fn valley_factor(&self, valley: f64) -> f64 {
        valley.max(self.deepest_valley).powf(-self.valley_power)
    }

    /// What the score is divided by, since a few rows can lie apart by chance.
    pub fn small_group_penalty(&self, [a, b]: [f64; 2]) -> f64 {
        1.0 + self.doubt_rows / a.min(b)
    }

    /// A weight of at most 1 for a split, which grows with the two groups' share of all the `rows`.
    pub fn size_weight(&self, [a, b]: [f64; 2], rows: usize) -> f64 {
        let share = (2.0 * a * b / (a + b) / rows as f64).min(self.full_share);
        ((share + self.least_share) / (self.full_share + self.least_share)).powf(self.share_power)
    }

    /// Projects on the discriminant axis of a shrunken pooled covariance. Positions are
    /// leave-one-out, since in many columns a fitted axis separates any two groups.
    fn project(&self, points: &Points, [a, b]: [&Group; 2]) -> [Vec<f64>; 2] {
        let d = points.ncols();
        let needed = self.rows_per_column * d as f64;
        let trust = [a, b].map(|group| group.size() / (group.size() + needed));
        let shrinkage = (needed / (needed + a.size() + b.size())).powi(2);
        let weights = [0, 1].map(|g| trust[g] / (trust[0] + trust[1]) / [a, b][g].size());
        let pooled = |i, j| weights[0] * a.scatter[(i, j)] + weights[1] * b.scatter[(i, j)];
        let mean_variance = (0..d).map(|j| pooled(j, j)).sum::<f64>() / d as f64;
        let shrunk =
            |i, j| (1.0 - shrinkage) * pooled(i, j) + shrinkage * mean_variance * f64::from(i == j);
        let lower = cholesky(&matrix::from_fn(d, d, shrunk), &vec![1e-12; d]);
        let axis = solve_factored(&lower, &difference(&b.mean, &a.mean));
        let positions = |group: &Group, weight: f64, inward: f64| {
            let (n, centre) = (group.size(), dot(&group.mean, &axis));
            let others = (n - 1.0).max(1.0);
            let step = group.rows.len().div_ceil(MOST_ROWS);
            let rows: Vec<u32> = group.rows.iter().copied().step_by(step).collect();
            let leverages = if group.rows.len() > MANY_ROWS * d {
                vec![d as f64; rows.len()]
            } else {
                let of = |rows| whitened_squares(&lower, points.offsets(rows, &group.mean).view());
                rows.chunks(4 * WIDTH).flat_map(of).collect()
            };
            let mut positions = along(points, &rows, &axis);
            for (position, leverage) in positions.iter_mut().zip(leverages) {
                let offset = *position - centre + inward * leverage / others;
                *position =
                    centre + offset * n / others / (1.0 - weight * (1.0 - shrinkage) * leverage);
            }
            positions
        };
        [positions(a, weights[0], 1.0), positions(b, weights[1], -1.0)]
    }

    /// The minimum density between the medians, divided by its lower bound under unimodality. Below
    /// 1 means a dip. The bound allows tails as heavy as a Cauchy's, whose density to the power
    /// -1/2 is convex.
    fn valley(&self, low: &Projection, high: &Projection) -> f64 {
        let span = high.median - low.median;
        let radius = span / self.valley_windows;
        let count = |along: f64| {
            let position = low.median + along * span;
            1.0 + low.rows_near(position, radius) + high.rows_near(position, radius)
        };
        let ends = [count(0.0).sqrt(), count(1.0).sqrt()];
        let ratio = |along: f64| {
            let (count, bound) =
                (count(along), ((1.0 - along) / ends[0] + along / ends[1]).powi(-2));
            count / bound * (self.valley_caution * (1.0 / count + 1.0 / bound).sqrt()).exp()
        };
        (2..=8).map(|tenths| ratio(f64::from(tenths) / 10.0)).fold(1.0, f64::min)
    }
}

/// Typical values, for unit tests.
#[cfg(test)]
pub const SEPARATION: Separation = Separation {
    rows_per_column: 3.0,
    valley_power: 0.4,
    valley_caution: 0.5,
    valley_windows: 6.0,
    deepest_valley: 0.05,
    most_without_valley: 1.9,
    tail_ratio: 25.0,
    tail_caution: 4.0,
    doubt_rows: 3.0,
    share_power: 0.0,
    least_share: 0.02,
    full_share: 0.1,
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::points;
    use crate::matrix::{Columns, ColumnsMut, Matrix};
    use crate::numeric::order::quantile;
    use crate::numeric::special::normal_cdf;
    use crate::testing::{assert_close, normal_sample, normal_values};

    fn score_of(points: &Matrix, label: impl Fn(usize) -> bool) -> f64 {
        let labels: Vec<usize> = (0..points.nrows()).map(|i| usize::from(label(i))).collect();
        let points = points::row_major(points.view());
        let groups = Group::each(&points, &labels);
        SEPARATION.between(&points, [&groups[0], &groups[1]])
    }

    #[test]
    fn far_normals_score_half_their_gap_at_the_deepest_valley() {
        let mut points = normal_sample(8000, 3, 1);
        points.column_slice_mut(1)[..4000].iter_mut().for_each(|x| *x += 10.0);
        assert_close(score_of(&points, |i| i < 4000) / 0.05_f64.powf(-0.4), 5.0, 0.2);
    }

    #[test]
    fn no_cut_of_one_mode_scores_as_two_normals_four_apart() {
        let shapes: [fn(f64) -> f64; 4] = [|z| z, f64::abs, f64::exp, normal_cdf];
        for (shape, share) in shapes.into_iter().flat_map(|f| [0.1, 0.5, 0.98].map(|p| (f, p))) {
            let mut points = normal_sample(4000, 2, 2);
            points.values_mut().iter_mut().for_each(|x| *x = shape(*x));
            let cut = quantile(&mut points.column_slice(0).to_vec(), share);
            assert!(score_of(&points, |i| points[(i, 0)] > cut) < 1.93);
        }
    }

    #[test]
    fn a_few_far_rows_are_a_cluster_beside_a_normal_but_not_in_a_cauchy_tail() {
        let (clump, normal) = (normal_values(8, 1), normal_values(5000, 2));
        let score = |body: Vec<f64>| {
            let body: Vec<f64> = body.into_iter().filter(|&x| x < 90.0).collect();
            let sizes = [body.len() as f64, 8.0];
            SEPARATION.score([body, clump.iter().map(|x| 150.0 + x).collect()], sizes)
        };
        let cauchy = normal.iter().map(|&z| (std::f64::consts::PI * (normal_cdf(z) - 0.5)).tan());
        assert!(score(cauchy.collect()) <= SEPARATION.most_without_valley);
        assert!(score(normal) > 4.0);
    }

    #[test]
    fn many_columns_do_not_separate_random_groups() {
        assert!(score_of(&normal_sample(40, 50, 3), |i| i < 20) < 0.7);
    }
}
