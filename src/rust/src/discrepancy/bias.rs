//! The bias of the nearest-neighbour KL estimator, found by simulating standard normal noise.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::knn::Estimator;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::moments::{standardised, whitened};
use crate::random::{normal_matrix, Seed};

/// Enough simulated points to put the bias's own error well below that of an estimate.
const SIMULATED_POINTS: usize = 2000;
/// Up to this size the bias changes too fast to interpolate.
const EXACT_UP_TO: usize = 36;

/// A sample's shape, and whether its correlations were fitted along with its means and variances.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SampleShape {
    pub rows: usize,
    pub cols: usize,
    pub decorrelated: bool,
}

pub struct Bias {
    estimator: Estimator,
    /// The size of the largest samples, which is the commonest and so is simulated exactly.
    max_points: usize,
    known: Mutex<BTreeMap<SampleShape, f64>>,
}

impl Bias {
    pub fn new(estimator: Estimator, max_points: usize) -> Self {
        Self { estimator, max_points, known: Mutex::default() }
    }

    /// The bias is smooth in log n, so it is simulated at a few sizes and interpolated.
    pub fn at(&self, shape: SampleShape, monitor: &Monitor) -> Result<f64> {
        let near_singular = shape.decorrelated && shape.rows < 4 * shape.cols;
        if shape.rows <= EXACT_UP_TO || shape.rows >= self.max_points || near_singular {
            return self.simulated(shape, monitor);
        }
        let mut root = EXACT_UP_TO.isqrt();
        while (root * 3 / 2).pow(2) <= shape.rows {
            root = root * 3 / 2;
        }
        let (below, above) = (root.pow(2), (root * 3 / 2).pow(2).min(self.max_points));
        let along = (shape.rows as f64 / below as f64).ln() / (above as f64 / below as f64).ln();
        let at_size = |rows: usize| self.simulated(SampleShape { rows, ..shape }, monitor);
        Ok((1.0 - along) * at_size(below)? + along * at_size(above)?)
    }

    fn simulated(&self, shape: SampleShape, monitor: &Monitor) -> Result<f64> {
        // The lock is not held while simulating: this thread may pick up another task that needs
        // it.
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&bias) = known().get(&shape) {
            return Ok(bias);
        }
        let bias = self.simulate(shape, monitor)?;
        known().insert(shape, bias);
        Ok(bias)
    }

    // The seed is fixed because the bias is a constant of the estimator, not of the data.
    fn simulate(&self, shape: SampleShape, monitor: &Monitor) -> Result<f64> {
        let mut rng = Seed(0).child(shape.rows).child(shape.cols).generator();
        // One column gets more draws. They are cheap, and their error would recur in every column
        // of the data.
        let points = if shape.cols == 1 { 25 * SIMULATED_POINTS } else { SIMULATED_POINTS };
        let draws = points.div_ceil(shape.rows);
        let mut total = 0.0;
        for _ in 0..draws {
            let raw = normal_matrix(shape.rows, shape.cols, &mut rng);
            let refit = if shape.decorrelated { whitened } else { standardised };
            total += self.estimator.against_standard_normal(refit(raw.view()).view(), monitor)?;
        }
        Ok(total / draws as f64)
    }
}
