//! Matrix factorisations: the data is near `scores * loadings'`.

pub mod alternate;
pub mod classical;
pub mod gaussian;
pub mod level;
pub mod noise;
pub mod poisson;
pub mod residual;
pub mod starts;
#[cfg(test)]
mod tests;

use crate::data::{Matrix, Table};
use crate::error::Result;

#[derive(Clone, Debug)]
pub struct Factors {
    /// Rows by K.
    pub scores: Matrix,
    /// Features by K.
    pub loadings: Matrix,
}

impl Factors {
    pub fn k(&self) -> usize {
        self.loadings.cols
    }
}

/// A non-negative factorisation, fitted by improving each side in turn.
pub trait Problem: Sync {
    fn table(&self) -> &Table<'_>;

    /// Scores good enough to start from, for fixed loadings.
    fn project(&self, loadings: &Matrix) -> Result<Matrix>;

    /// The best scores for fixed loadings.
    fn solve_scores(&self, loadings: &Matrix) -> Result<Matrix>;

    /// Improves the scores and then the loadings, and returns the objective, which is a
    /// log-likelihood for each cell up to a constant. `iteration` counts from 0.
    fn sweep(&self, factors: &mut Factors, iteration: usize) -> Result<f64>;

    /// Whether a sweep may start from a point beyond the last one.
    fn extrapolates(&self) -> bool {
        true
    }

    /// The standard deviation of a value with this mean, up to a common factor.
    fn deviation(&self, _mean: f64) -> f64 {
        1.0
    }
}
