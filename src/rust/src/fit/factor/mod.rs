//! Matrix factorisations: the data is near `scores * loadings'`.
//!
//! A non-negative factorisation is a [`Problem`]: [`poisson`] for counts, or [`least_squares`] for
//! spectra. A sweep improves the scores and then the loadings, and [`alternate`] repeats sweeps
//! with extrapolation. For counts, each row or column is a small problem that [`coordinate`]
//! descent solves. The [`robust`] fit, which is the default, first learns the counts'
//! [`dispersion`], weighs the rows by it, and penalises rows that use many components. [`starts`]
//! grows each K from the fit of K - 1 and a few `proposals` for the missing component. Groups of
//! rows may see the features at [`rates`] of their own.
//!
//! With signed loadings, the model is [`classical`] factor analysis, fitted by EM to the
//! correlations. It also gives spectra their [`noise_level`].
//!
//! A fit is scored from its [`residual`]s. The default looks for [`patterns`] in them. The paper's
//! method draws each component's [`noise`], with its own [`variances`] if it is Gaussian, and
//! compares that with the distribution that it should have.

pub mod alternate;
pub mod classical;
pub mod coordinate;
pub mod dispersion;
mod gather;
pub mod least_squares;
mod margin;
pub mod noise;
pub mod noise_level;
pub mod patterns;
pub mod poisson;
mod proposals;
pub mod rates;
pub mod residual;
pub mod robust;
pub mod starts;
#[cfg(test)]
mod tests;
pub mod variances;

use crate::data::{Compressed, Table};
use crate::error::Result;
use crate::matrix::{Columns, Matrix};
use crate::numeric::vector::add_scaled;
use rates::Rates;

#[derive(Clone, Debug)]
pub struct Factors {
    /// Rows by K.
    pub scores: Matrix,
    /// Features by K.
    pub loadings: Matrix,
    /// Only counts can have these.
    pub rates: Option<Rates>,
}

impl Factors {
    #[inline(always)]
    pub fn rates_of_row(&self, row: usize) -> Option<&[f64]> {
        self.rates.as_ref().map(|rates| rates.of_row(row))
    }

    pub fn k(&self) -> usize {
        self.loadings.ncols()
    }

    /// Writes the fitted values of a row.
    #[inline(always)]
    pub fn fitted_row(&self, row: usize, means: &mut [f64]) {
        means.fill(0.0);
        for (c, loadings) in self.loadings.column_slices().enumerate() {
            add_scaled(means, self.scores[(row, c)], loadings);
        }
        if let Some(rates) = self.rates_of_row(row) {
            means.iter_mut().zip(rates).for_each(|(mean, rate)| *mean *= rate);
        }
    }

    /// The fitted values of some `features` of a row.
    pub fn fitted_at(&self, row: usize, features: &[i32], means: &mut Vec<f64>) {
        means.clear();
        means.resize(features.len(), 0.0);
        for (c, loadings) in self.loadings.column_slices().enumerate() {
            let score = self.scores[(row, c)];
            means
                .iter_mut()
                .zip(features)
                .for_each(|(mean, &j)| *mean += score * loadings[j as usize]);
        }
        if let Some(rates) = self.rates_of_row(row) {
            means.iter_mut().zip(features).for_each(|(mean, &j)| *mean *= rates[j as usize]);
        }
    }

    pub fn fitted(&self, row: usize, feature: usize) -> f64 {
        let parts = (0..self.k()).map(|c| self.scores[(row, c)] * self.loadings[(feature, c)]);
        parts.sum::<f64>() * self.rates_of_row(row).map_or(1.0, |rates| rates[feature])
    }

    /// One step of [`Rates::improve`], if there are any.
    pub fn improve_rates(&mut self, rows: &Compressed, weights: &[f64], overdispersion: f64) {
        if let Some(mut rates) = self.rates.take() {
            rates.improve(&|row, means| self.fitted_row(row, means), rows, weights, overdispersion);
            self.rates = Some(rates);
        }
    }

    pub fn basis(&self) -> Basis {
        Basis { loadings: self.loadings.clone(), rates: self.rates.clone() }
    }
}

/// A factorisation without its scores.
#[derive(Clone)]
pub struct Basis {
    pub loadings: Matrix,
    pub rates: Option<Rates>,
}

impl Basis {
    pub fn with_scores(self, scores: Matrix) -> Factors {
        Factors { scores, loadings: self.loadings, rates: self.rates }
    }
}

/// A non-negative factorisation, fitted by improving each side in turn.
pub trait Problem: Sync {
    fn table(&self) -> Table<'_>;

    /// Adds scores that are good enough to start from.
    fn project(&self, basis: Basis) -> Result<Factors>;

    /// The best scores for fixed loadings.
    fn solve_scores(&self, basis: Basis) -> Result<Matrix>;

    /// Improves the scores and then the loadings, and returns the objective, which is the mean
    /// log-likelihood of a cell (for counts, of a non-zero one), up to a constant. `iteration`
    /// counts from 0.
    fn sweep(&self, factors: &mut Factors, iteration: usize) -> Result<f64>;

    /// Whether sweeps are costly enough that the search should save every one that it can.
    fn is_large(&self) -> bool {
        false
    }

    /// Whether it is a robust fit of counts, which learns their noise.
    fn is_robust(&self) -> bool {
        false
    }

    /// Whether a sweep may start from a point beyond the last one.
    fn extrapolates(&self) -> bool {
        true
    }

    /// The standard deviation of a typical row's value with this mean, up to a common factor.
    fn noise_sd(&self, _mean: f64) -> f64 {
        1.0
    }

    /// Turns a row's values into standardised residuals, from which a missing component is
    /// proposed.
    fn standardise(&self, _row: usize, values: &mut [f64], means: &[f64]) {
        values.iter_mut().zip(means).for_each(|(x, &mean)| *x = (*x - mean) / self.noise_sd(mean));
    }

    /// The problem with its noise estimated from the residuals of `fit`, if it is robust.
    fn adapted(&self, _fit: &Factors) -> Result<Option<Box<dyn Problem + '_>>> {
        Ok(None)
    }
}
