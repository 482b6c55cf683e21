//! How far two groups of rows are from being one bump, on the axis that best tells them apart.

use crate::data::{Group, Matrix, Points};
use crate::numeric::linalg::{cholesky, solve_factored, whitened_squares};
use crate::numeric::moments::mean_and_sd;
use crate::numeric::special::{normal_cdf, LN_TAU};
use crate::numeric::strip::WIDTH;
use crate::numeric::vector::{difference, dot, quantile};

/// At most about this many rows of a group are projected.
const MOST_ROWS: usize = 4000;
/// Density is counted in this many bins between the two medians, in windows of a third of them.
const BINS: usize = 30;
const HALF_WINDOW: usize = BINS / 6;
/// Beyond these ratios the depth of a valley says more about the number of rows than their shape.
const VALLEY_RANGE: (f64, f64) = (0.05, 3.0);

/// R/defaults.R gives the values, and the reason for each.
#[derive(Clone, Copy)]
pub struct Separation {
    pub rows_per_column: f64,
    pub valley_power: f64,
    pub valley_caution: f64,
    pub doubt_rows: f64,
    pub doubt_power: f64,
    pub most_without_valley: f64,
    pub share_power: f64,
    pub share_range: (f64, f64),
    pub least_total: f64,
}

/// A group's places along the axis.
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
        let spread = ((high - low) / 2.0).max(0.3 * mean_and_sd(&places).1);
        Self { weight: size / places.len() as f64, places, median, spread }
    }
}

impl Separation {
    /// The gap between the groups in units of their two spreads, raised by a valley between them
    /// and lowered by doubt. Halves of one normal give about 1.3.
    pub fn score(&self, points: Points, a: &Group, b: &Group) -> f64 {
        let [low, high] = self.project(points, a, b);
        let gap = (high.median - low.median) / (low.spread + high.spread).max(f64::MIN_POSITIVE);
        if gap.is_nan() || gap <= 0.0 {
            return 0.0;
        }
        let valley = self.valley(&low, &high);
        let gap = gap.min(self.most_without_valley / valley.min(1.0).sqrt());
        let doubt = 1.0 + (self.doubt_rows / a.size().min(b.size())).powf(self.doubt_power);
        gap * self.valley_factor(valley) / doubt
    }

    /// At most 1: what the split counts for, given its share of all the rows.
    pub fn importance(&self, points: Points, a: &Group, b: &Group) -> f64 {
        let total = self.least_total.max(points.rows.count() as f64);
        let share = 2.0 * a.size() * b.size() / (a.size() + b.size()) / total;
        let (least, most) = self.share_range;
        ((share.min(most) + least) / (most + least)).powf(self.share_power)
    }

    fn valley_factor(&self, valley: f64) -> f64 {
        valley.clamp(VALLEY_RANGE.0, VALLEY_RANGE.1).powf(-self.valley_power)
    }

    /// Projects on the discriminant axis. Each row is placed as if the axis had been fitted
    /// without it, since in many columns a fitted axis separates any two groups.
    fn project(&self, points: Points, a: &Group, b: &Group) -> [Side; 2] {
        let d = points.rows.cols;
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
        let side = |group: &Group, weight: f64, inward: f64| {
            let (n, centre) = (group.size(), dot(&group.mean, &axis));
            let others = (n - 1.0).max(1.0);
            let place = |(&i, leverage): (&u32, f64)| {
                let offset = points.along(i, &axis) - centre + inward * leverage / others;
                centre
                    + offset * n / others / (1.0 - weight * (1.0 - shrinkage) * leverage).max(0.2)
            };
            // In a large group every row has about the mean leverage, and it hardly matters.
            let places = if group.rows.len() > 30 * d {
                let step = group.rows.len().div_ceil(MOST_ROWS);
                group.rows.iter().step_by(step).map(|i| place((i, d as f64))).collect()
            } else {
                let whiten =
                    |rows| whitened_squares(&lower, points.offsets(rows, &group.mean).view());
                group
                    .rows
                    .iter()
                    .zip(group.rows.chunks(4 * WIDTH).flat_map(whiten))
                    .map(place)
                    .collect()
            };
            Side::new(places, n)
        };
        [side(a, weights[0], 1.0), side(b, weights[1], -1.0)]
    }

    /// The least density between the medians, over the least that one bump could have there. The
    /// bump may have any tail up to a Cauchy's: its density to the power -1/2 is convex.
    fn valley(&self, low: &Side, high: &Side) -> f64 {
        let mut counts = [0.0; BINS + 2 * HALF_WINDOW];
        let per_unit = BINS as f64 / (high.median - low.median);
        for side in [low, high] {
            for place in &side.places {
                let bin = (place - low.median) * per_unit + HALF_WINDOW as f64;
                if let Some(count) = counts.get_mut(bin as usize).filter(|_| bin >= 0.0) {
                    *count += side.weight;
                }
            }
        }
        let around = |bin: usize| 1.0 + counts[bin..bin + 2 * HALF_WINDOW].iter().sum::<f64>();
        let ratio = |bin: usize| {
            let along = bin as f64 / BINS as f64;
            let bump = ((1.0 - along) / around(0).sqrt() + along / around(BINS).sqrt()).powi(-2);
            let error = (1.0 / around(bin) + 1.0 / bump).sqrt();
            around(bin) / bump * (self.valley_caution * error).exp()
        };
        (BINS / 5..=4 * BINS / 5).step_by(3).map(ratio).fold(f64::INFINITY, f64::min)
    }

    /// A score in nats: the misfit of one normal to the two equal normals that would score the same.
    pub fn nats(&self, score: f64) -> f64 {
        let ideal = |half_gap: f64| {
            let mass =
                |from: f64| normal_cdf(from + half_gap / 3.0) - normal_cdf(from - half_gap / 3.0);
            let valley = 2.0 * mass(-half_gap) / (mass(0.0) + mass(-2.0 * half_gap));
            half_gap * self.valley_factor(valley)
        };
        let (mut low, mut high) = (0.0, 2.0 * score);
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            *(if ideal(middle) < score { &mut low } else { &mut high }) = middle;
        }
        pair_divergence(low)
    }
}

/// The KL divergence of two equal unit normals, twice `half_gap` apart, from the nearest normal.
fn pair_divergence(half_gap: f64) -> f64 {
    const STEP: f64 = 0.05;
    let doubt = |z: f64| (-2.0 * half_gap * (half_gap + z)).exp().ln_1p();
    let weighted = |z: f64| doubt(z) * (-0.5 * (z * z + LN_TAU)).exp() * STEP;
    let overlap: f64 = (-160..=160).map(|i| weighted(f64::from(i) * STEP)).sum();
    (0.5 * (half_gap * half_gap).ln_1p() - 2_f64.ln() + overlap).max(0.0)
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::data::Rows;
    use crate::testing::{assert_close, normal_sample};

    pub const PLAIN: Separation = Separation {
        rows_per_column: 3.0,
        valley_power: 0.4,
        valley_caution: 0.5,
        doubt_rows: 3.0,
        doubt_power: 1.0,
        most_without_valley: 1.9,
        share_power: 0.0,
        share_range: (0.02, 0.1),
        least_total: 0.0,
    };

    fn score_of(points: &Matrix, label: impl Fn(usize) -> bool) -> f64 {
        let labels: Vec<usize> = (0..points.rows).map(|i| usize::from(label(i))).collect();
        let points = Rows::new(points.view());
        let groups = Group::each(&points, &labels);
        PLAIN.score(points.points(), &groups[0], &groups[1])
    }

    #[test]
    fn two_normals_have_the_closed_form_in_nats() {
        for half_gap in [3.0, 5.0, 20.0] {
            let mut points = normal_sample(8000, 3, 1);
            points.column_mut(1)[..4000].iter_mut().for_each(|x| *x += 2.0 * half_gap);
            let expected = 0.5 * f64::ln(1.0 + half_gap * half_gap) - 2_f64.ln();
            assert_close(PLAIN.nats(score_of(&points, |i| i < 4000)), expected, 0.04);
        }
        assert_close(pair_divergence(0.0), 0.0, 1e-9);
    }

    #[test]
    fn no_cut_of_one_bump_scores_as_two_normals_four_apart() {
        let shapes: [fn(f64) -> f64; 4] = [|z| z, f64::abs, f64::exp, normal_cdf];
        for (shape, share) in shapes.into_iter().flat_map(|f| [0.1, 0.5, 0.98].map(|p| (f, p))) {
            let mut points = normal_sample(4000, 2, 2);
            points.values.iter_mut().for_each(|x| *x = shape(*x));
            let cut = quantile(&mut points.column(0).to_vec(), share);
            assert!(PLAIN.nats(score_of(&points, |i| points[(i, 0)] > cut)) < pair_divergence(1.6));
        }
    }

    #[test]
    fn many_columns_do_not_separate_random_groups() {
        assert!(score_of(&normal_sample(40, 50, 3), |i| i < 20) < 0.7);
    }
}
