//! Mixing weights that depend on covariates, by multinomial logistic regression.
//! The covariates are the data's last columns, and are on a standard scale.

use crate::matrix::{self, packed, Columns, ColumnsMut, Matrix};
use crate::numeric::linalg::solve_symmetric;
use crate::numeric::strip::{self, Strip, Sum, WIDTH};
use crate::numeric::vector::add_scaled;

/// Newton's method overshoots from far away, so no coefficient moves more than this at once.
const LARGEST_STEP: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct Gate {
    /// Covariates by components.
    pub coefficients: Matrix,
}

impl Gate {
    fn covariates<'a>(&self, columns: &'a [Strip]) -> &'a [Strip] {
        &columns[columns.len() - self.coefficients.nrows()..]
    }

    /// Each component's weight at each of the first `len` rows, and 0 after them.
    pub fn weights(&self, columns: &[Strip], len: usize) -> Vec<Strip> {
        let linear = |coefficients| strip::combine(coefficients, self.covariates(columns));
        let mut weights: Vec<Strip> = self.coefficients.column_slices().map(linear).collect();
        strip::softmax(&mut weights, &vec![0.0; self.coefficients.ncols()], len);
        weights
    }

    pub fn add_log_weights(&self, columns: &[Strip], log_densities: &mut [Strip]) {
        for (density, weight) in log_densities.iter_mut().zip(self.weights(columns, WIDTH)) {
            *density = strip::zip(density, &weight, |d, w| d + w.max(1e-44).ln());
        }
    }

    pub fn sum_count(&self) -> usize {
        let size = self.coefficients.len();
        size + packed(size, 0)
    }

    /// Adds the gradient and the information of the weights' log-likelihood, given the
    /// responsibilities.
    pub fn accumulate(
        &self,
        columns: &[Strip],
        responsibilities: &[Strip],
        len: usize,
        sums: &mut [Sum],
    ) {
        let (covariates, weights) = (self.covariates(columns), self.weights(columns, len));
        let (g, size) = (covariates.len(), self.coefficients.len());
        let (gradient, information) = sums.split_at_mut(size);
        for a in 0..size {
            let (k, x) = (a / g, &covariates[a % g]);
            strip::add_dot(
                &mut gradient[a],
                &strip::zip(&responsibilities[k], &weights[k], |r, w| r - w),
                x,
            );
            let weighted = strip::zip(&weights[k], x, |w, x| w * x);
            for b in 0..=a {
                let other = strip::zip(&weights[b / g], &covariates[b % g], |w, x| {
                    (f64::from(b / g == k) - w) * x
                });
                strip::add_dot(&mut information[packed(a, b)], &weighted, &other);
            }
        }
    }

    /// One damped Newton step, from the totals of [`Self::accumulate`].
    pub fn improved(&self, sums: &[f64], rows: usize) -> Self {
        let size = self.coefficients.len();
        let information = matrix::from_fn(size, size, |a, b| sums[size + packed(a, b)]);
        // The ridge fixes the level, which adding one vector to every component would not change.
        let step = solve_symmetric(&information, 1e-6 * rows as f64, &sums[..size]);
        let damping = (LARGEST_STEP / step.iter().fold(0.0, |most, s| s.abs().max(most))).min(1.0);
        let mut coefficients = self.coefficients.clone();
        add_scaled(coefficients.values_mut(), damping, &step);
        Self { coefficients }
    }
}
