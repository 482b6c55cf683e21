//! The paper's one-sample nearest-neighbour estimator of the KL divergence.

use std::f64::consts::PI;

use statrs::function::gamma::{digamma, ln_gamma};

use crate::data::copies::first_equal_rows;
use crate::data::{labels, ties};
use crate::error::Result;
use crate::matrix::{Columns, ColumnsMut, View};
use crate::monitor::Monitor;
use crate::neighbours::kth_squared_distances;
use crate::numeric::moments::mean_and_sd;
use crate::numeric::special::LN_TAU;
use crate::numeric::vector::dot;
use crate::random::Seed;

#[derive(Clone, Copy, Debug)]
pub enum NeighbourCount {
    Fixed(usize),
    /// The square root of the number of points, up to this limit.
    Adaptive(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Estimator {
    pub neighbours: NeighbourCount,
    /// Whether to add digamma(k) - log(k), which removes the bias of a fixed k.
    pub correct: bool,
}

impl Estimator {
    fn k(self, points: usize) -> usize {
        let wanted = match self.neighbours {
            NeighbourCount::Fixed(k) => k,
            NeighbourCount::Adaptive(limit) => points.isqrt().min(limit),
        };
        wanted.clamp(1, points - 1)
    }

    /// The mean log density of the points' own law at the points: minus its entropy.
    pub fn mean_log_density(self, points: View, monitor: &Monitor) -> Result<f64> {
        let (n, half_d, k) =
            (points.nrows() as f64, points.ncols() as f64 / 2.0, self.k(points.nrows()));
        let squared = kth_squared_distances(points, k, monitor)?;
        let log_squared: f64 = squared.iter().map(|r| r.max(f64::MIN_POSITIVE).ln()).sum();
        let log_ball = half_d * (PI.ln() + log_squared / n) - ln_gamma(half_d + 1.0);
        let log_k = if self.correct { digamma(k as f64) } else { (k as f64).ln() };
        Ok(log_k - (n - 1.0).ln() - log_ball)
    }

    /// The divergence of the points' law from N(0, I).
    pub fn against_standard_normal(self, noise: View, monitor: &Monitor) -> Result<f64> {
        Ok(self.mean_log_density(noise, monitor)? - mean_standard_log_density(noise))
    }

    /// [`Self::mean_log_density`] for a user's own points. They are left exactly as they are,
    /// unless copies of a row would put its k-th neighbour at distance zero.
    pub fn mean_log_density_with_ties(self, points: View, monitor: &Monitor) -> Result<f64> {
        let copies = labels::sizes(&first_equal_rows(points), points.nrows());
        if copies.into_iter().all(|count| count <= self.k(points.nrows())) {
            return self.mean_log_density(points, monitor);
        }
        let mut spread = points.to_owned();
        let mut rng = Seed(0).generator();
        for column in spread.column_slices_mut() {
            ties::spread(column, mean_and_sd(column).1, &mut rng);
        }
        self.mean_log_density(spread.view(), monitor)
    }
}

/// The mean log density of the rows under N(0, I).
pub fn mean_standard_log_density(noise: View) -> f64 {
    -0.5 * (dot(noise.values(), noise.values()) / noise.nrows() as f64
        + noise.ncols() as f64 * LN_TAU)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::ColumnsMut;
    use crate::testing::{assert_close, normal_sample};

    #[test]
    fn a_shifted_normal_has_the_closed_form() {
        let mut points = normal_sample(20_000, 2, 1);
        points.values_mut().iter_mut().for_each(|x| *x += 1.0);
        let estimator = Estimator { neighbours: NeighbourCount::Fixed(3), correct: true };
        let estimate = estimator.against_standard_normal(points.view(), &Monitor::default());
        assert_close(estimate.unwrap(), 1.0, 0.04);
    }
}
