//! How far two groups of rows are from being one bump, on the axis that best tells them apart.

use crate::data::{Group, Matrix, Rows};
use crate::numeric::linalg::{cholesky, solve_factored, whitened_squares};
use crate::numeric::strip::WIDTH;
use crate::numeric::vector::{difference, dot, quantile};

/// At most this many rows of a group are projected.
const MOST_ROWS: usize = 4000;
/// Past this many rows a column, no row pulls the axis far, and each gets the usual leverage.
const MANY_ROWS: usize = 30;

/// R/select-defaults.R gives the values, and the reason for each. `?acdc_tree` has the formulas.
#[derive(Clone, Copy)]
pub struct Separation {
    pub rows_per_column: f64,
    pub valley_power: f64,
    pub valley_caution: f64,
    pub deepest_valley: f64,
    pub most_without_valley: f64,
    pub doubt_rows: f64,
    pub share_power: f64,
    pub least_share: f64,
    pub full_share: f64,
}

/// A group's places along a line.
struct Side {
    places: Vec<f64>,
    /// How many of the group's rows each place stands for.
    weight: f64,
    median: f64,
    spread: f64,
}

impl Side {
    fn new(mut places: Vec<f64>, size: f64) -> Self {
        let [low, median, high] = [0.16, 0.5, 0.84].map(|share| quantile(&mut places, share));
        Self { weight: size / places.len() as f64, places, median, spread: (high - low) / 2.0 }
    }

    fn rows_near(&self, place: f64, reach: f64) -> f64 {
        self.weight * self.places.iter().filter(|&x| (x - place).abs() < reach).count() as f64
    }
}

impl Separation {
    /// The gap between two groups' places on a line, in units of their two spreads, raised by a
    /// valley between them and lowered by doubt. Halves of one normal give about 1.3.
    pub fn score(&self, [low, high]: [Vec<f64>; 2], sizes: [f64; 2]) -> f64 {
        let (low, high) = (Side::new(low, sizes[0]), Side::new(high, sizes[1]));
        let gap = (high.median - low.median) / (low.spread + high.spread).max(f64::MIN_POSITIVE);
        if gap.is_nan() || gap <= 0.0 {
            return 0.0;
        }
        let valley = self.valley(&low, &high);
        let gap = gap.min(self.most_without_valley / valley.sqrt());
        gap * self.valley_factor(valley) / self.doubt(sizes)
    }

    /// The score on the discriminant axis.
    pub fn between(&self, points: &Rows, groups: [&Group; 2]) -> f64 {
        self.score(self.project(points, groups), groups.map(Group::size))
    }

    pub fn valley_factor(&self, valley: f64) -> f64 {
        valley.max(self.deepest_valley).powf(-self.valley_power)
    }

    pub fn doubt(&self, [a, b]: [f64; 2]) -> f64 {
        1.0 + self.doubt_rows / a.min(b)
    }

    /// At most 1: what a split counts for, given its share of all the rows.
    pub fn importance(&self, [a, b]: [f64; 2], rows: usize) -> f64 {
        let share = (2.0 * a * b / (a + b) / rows as f64).min(self.full_share);
        ((share + self.least_share) / (self.full_share + self.least_share)).powf(self.share_power)
    }

    /// Projects on the discriminant axis. Each row is placed as if the axis had been fitted
    /// without it, since in many columns a fitted axis separates any two groups.
    fn project(&self, points: &Rows, [a, b]: [&Group; 2]) -> [Vec<f64>; 2] {
        let d = points.cols;
        let needed = self.rows_per_column * d as f64;
        let trust = [a, b].map(|group| group.size() / (group.size() + needed));
        let shrinkage = (needed / (needed + a.size() + b.size())).powi(2);
        let weights = [0, 1].map(|g| trust[g] / (trust[0] + trust[1]) / [a, b][g].size());
        let pooled = |i, j| weights[0] * a.scatter[(i, j)] + weights[1] * b.scatter[(i, j)];
        let level = (0..d).map(|j| pooled(j, j)).sum::<f64>() / d as f64;
        let shrunk =
            |i, j| (1.0 - shrinkage) * pooled(i, j) + shrinkage * level * f64::from(i == j);
        let lower = cholesky(&Matrix::from_fn(d, d, shrunk), &vec![1e-12; d]);
        let axis = solve_factored(&lower, &difference(&b.mean, &a.mean));
        let places = |group: &Group, weight: f64, inward: f64| {
            let (n, centre) = (group.size(), dot(&group.mean, &axis));
            let others = (n - 1.0).max(1.0);
            let place = |(&i, leverage): (&u32, f64)| {
                let offset = dot(points.row(i), &axis) - centre + inward * leverage / others;
                centre + offset * n / others / (1.0 - weight * (1.0 - shrinkage) * leverage)
            };
            let step = group.rows.len().div_ceil(MOST_ROWS);
            let rows: Vec<u32> = group.rows.iter().copied().step_by(step).collect();
            let leverages = |rows: &[u32]| {
                if group.rows.len() > MANY_ROWS * d {
                    return vec![d as f64; rows.len()];
                }
                whitened_squares(&lower, points.offsets(rows, &group.mean).view())
            };
            rows.iter().zip(rows.chunks(4 * WIDTH).flat_map(leverages)).map(place).collect()
        };
        [places(a, weights[0], 1.0), places(b, weights[1], -1.0)]
    }

    /// The least density between the medians, divided by its lower bound for one bump. It is 1
    /// with no dip. The bump may have any tail up to a Cauchy's: its density to the power -1/2 is
    /// convex.
    fn valley(&self, low: &Side, high: &Side) -> f64 {
        let span = high.median - low.median;
        let count = |along: f64| {
            let place = low.median + along * span;
            1.0 + low.rows_near(place, span / 6.0) + high.rows_near(place, span / 6.0)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::normal_cdf;
    use crate::testing::{assert_close, normal_sample};

    const PLAIN: Separation = Separation {
        rows_per_column: 3.0,
        valley_power: 0.4,
        valley_caution: 0.5,
        deepest_valley: 0.05,
        most_without_valley: 1.9,
        doubt_rows: 3.0,
        share_power: 0.0,
        least_share: 0.02,
        full_share: 0.1,
    };

    fn score_of(points: &Matrix, label: impl Fn(usize) -> bool) -> f64 {
        let labels: Vec<usize> = (0..points.rows).map(|i| usize::from(label(i))).collect();
        let points = Rows::new(points.view());
        let groups = Group::each(&points, &labels);
        PLAIN.between(&points, [&groups[0], &groups[1]])
    }

    #[test]
    fn far_normals_score_half_their_gap_at_the_deepest_valley() {
        let mut points = normal_sample(8000, 3, 1);
        points.column_mut(1)[..4000].iter_mut().for_each(|x| *x += 10.0);
        assert_close(score_of(&points, |i| i < 4000) / 0.05_f64.powf(-0.4), 5.0, 0.2);
    }

    #[test]
    fn no_cut_of_one_bump_scores_as_two_normals_four_apart() {
        let shapes: [fn(f64) -> f64; 4] = [|z| z, f64::abs, f64::exp, normal_cdf];
        for (shape, share) in shapes.into_iter().flat_map(|f| [0.1, 0.5, 0.98].map(|p| (f, p))) {
            let mut points = normal_sample(4000, 2, 2);
            points.values.iter_mut().for_each(|x| *x = shape(*x));
            let cut = quantile(&mut points.column(0).to_vec(), share);
            assert!(score_of(&points, |i| points[(i, 0)] > cut) < 1.93);
        }
    }

    #[test]
    fn many_columns_do_not_separate_random_groups() {
        assert!(score_of(&normal_sample(40, 50, 3), |i| i < 20) < 0.7);
    }
}
