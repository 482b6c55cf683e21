//! Matrix factorisations: the data is near `scores * loadings'`.

pub mod alternate;
pub mod classical;
pub mod dispersion;
mod gather;
pub mod gaussian;
pub mod leftover;
pub mod level;
pub mod line;
pub mod noise;
pub mod poisson;
mod proposals;
pub mod residual;
pub mod robust;
pub mod starts;
#[cfg(test)]
mod tests;
pub mod variances;

use crate::data::{Matrix, Table};
use crate::error::Result;
use crate::numeric::vector::add_scaled;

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

    #[inline(always)]
    pub fn fitted_row(&self, row: usize, means: &mut [f64]) {
        means.fill(0.0);
        for (c, loadings) in self.loadings.view().columns().enumerate() {
            add_scaled(means, self.scores[(row, c)], loadings);
        }
    }

    /// The fitted values of some `features` of a row.
    pub fn fitted_at(&self, row: usize, features: &[i32], means: &mut Vec<f64>) {
        means.clear();
        means.resize(features.len(), 0.0);
        for (c, loadings) in self.loadings.view().columns().enumerate() {
            let score = self.scores[(row, c)];
            means
                .iter_mut()
                .zip(features)
                .for_each(|(mean, &j)| *mean += score * loadings[j as usize]);
        }
    }

    pub fn fitted(&self, row: usize, feature: usize) -> f64 {
        (0..self.k()).map(|c| self.scores[(row, c)] * self.loadings[(feature, c)]).sum()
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

    /// Whether sweeps cost enough that none should be spent in vain.
    fn is_large(&self) -> bool {
        false
    }

    /// Whether it holds counts, and learns their noise.
    fn is_robust(&self) -> bool {
        false
    }

    /// Whether a sweep may start from a point beyond the last one.
    fn extrapolates(&self) -> bool {
        true
    }

    /// The standard deviation of a typical row's value with this mean, up to a common factor.
    fn deviation(&self, _mean: f64) -> f64 {
        1.0
    }

    /// Turns a row's values into their distances from their means, as a guide to what a fit lacks.
    fn standardise(&self, _row: usize, values: &mut [f64], means: &[f64]) {
        values.iter_mut().zip(means).for_each(|(x, &mean)| *x = (*x - mean) / self.deviation(mean));
    }

    /// The problem under the noise that `fit` leaves, if it learns its noise.
    fn adapted(&self, _fit: &Factors) -> Result<Option<Box<dyn Problem + '_>>> {
        Ok(None)
    }
}
