//! A matrix with each row's values together, for work that visits scattered rows.

use super::{Matrix, View};
use crate::numeric::vector::add_scaled;

pub struct Rows {
    values: Vec<f64>,
    pub cols: usize,
}

impl Rows {
    pub fn new(points: View) -> Self {
        let mut values = Vec::with_capacity(points.values.len());
        values.extend((0..points.rows).flat_map(|i| points.columns().map(move |x| x[i])));
        Self { values, cols: points.cols }
    }

    pub fn count(&self) -> usize {
        self.values.len() / self.cols
    }

    #[inline(always)]
    pub fn row(&self, i: u32) -> &[f64] {
        &self.values[i as usize * self.cols..][..self.cols]
    }

    pub fn mean(&self, rows: &[u32]) -> Vec<f64> {
        let mut mean = vec![0.0; self.cols];
        rows.iter().for_each(|&i| add_scaled(&mut mean, 1.0 / rows.len() as f64, self.row(i)));
        mean
    }

    /// The given rows, less `centre`.
    pub fn offsets(&self, rows: &[u32], centre: &[f64]) -> Matrix {
        Matrix::from_fn(rows.len(), self.cols, |i, j| self.row(rows[i])[j] - centre[j])
    }
}
