//! Gaussians that share one covariance, in which a row's log density is linear in the row.

use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::numeric::linalg::{cholesky, solve_factored};
use crate::numeric::moments::within_covariance;
use crate::numeric::vector::{add_scaled, dot};

/// Each group's number of rows, and their sum as a column.
#[derive(Clone)]
pub struct Totals {
    pub sizes: Vec<f64>,
    pub sums: Matrix,
}

impl Totals {
    pub fn empty(columns: usize, groups: usize) -> Self {
        Self { sizes: vec![0.0; groups], sums: matrix::zeros(columns, groups) }
    }

    #[inline(always)]
    pub fn add_row(&mut self, group: usize, responsibility: f64, row: &[f64]) {
        self.sizes[group] += responsibility;
        add_scaled(self.sums.column_slice_mut(group), responsibility, row);
    }

    pub fn add(&mut self, other: &Self) {
        add_scaled(&mut self.sizes, 1.0, &other.sizes);
        self.sums += &other.sums;
    }
}

/// Each matrix has a column for each group.
pub struct Discriminants {
    pub means: Matrix,
    /// The Cholesky factor of the shared covariance.
    pub lower: Matrix,
    pub slopes: Matrix,
    pub constants: Vec<f64>,
}

impl Discriminants {
    /// `products` holds the rows' sums of squares and products.
    pub fn new(totals: &Totals, products: &Matrix) -> Self {
        let d = products.nrows();
        let sizes: Vec<f64> = totals.sizes.iter().map(|size| size.max(1e-9)).collect();
        let means = matrix::from_fn(d, sizes.len(), |j, g| totals.sums[(j, g)] / sizes[g]);
        let within = within_covariance(products, totals.sums.view(), &sizes);
        let lower = cholesky(&within, &vec![1e-12; d]);
        let slopes = means.column_slices().flat_map(|mean| solve_factored(&lower, mean));
        let slopes = matrix::from_columns(slopes.collect(), d, sizes.len());
        let constant =
            |g: usize| sizes[g].ln() - dot(slopes.column_slice(g), means.column_slice(g)) / 2.0;
        Self { constants: (0..sizes.len()).map(constant).collect(), means, lower, slopes }
    }

    /// A row's log density in a group, times the group's size, up to a term that all groups share.
    #[inline(always)]
    pub fn score(&self, group: usize, row: &[f64]) -> f64 {
        dot(row, self.slopes.column_slice(group)) + self.constants[group]
    }

    /// The Mahalanobis distance between two groups' means.
    pub fn gap(&self, a: usize, b: usize) -> f64 {
        let product = |a, b| dot(self.slopes.column_slice(a), self.means.column_slice(b));
        (product(a, a) + product(b, b) - 2.0 * product(a, b)).max(0.0).sqrt()
    }
}
