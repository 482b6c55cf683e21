//! A matrix with each row's values together, for work that visits scattered rows.

use super::{Matrix, View};
use crate::numeric::vector::add_scaled;

pub struct Rows {
    pub values: Vec<f64>,
    pub cols: usize,
}

/// Afterwards, chunk `i` is the one that was chunk `order[i]`. It needs no second copy.
pub fn permute_chunks<T: Copy>(values: &mut [T], width: usize, order: &[u32]) {
    let (mut placed, mut first) = (vec![false; order.len()], Vec::new());
    for start in 0..order.len() {
        if placed[start] {
            continue;
        }
        first.clear();
        first.extend_from_slice(&values[start * width..][..width]);
        let mut to = start;
        while order[to] as usize != start {
            let from = order[to] as usize;
            values.copy_within(from * width..(from + 1) * width, to * width);
            (placed[to], to) = (true, from);
        }
        values[to * width..][..width].copy_from_slice(&first);
        placed[to] = true;
    }
}

impl Rows {
    pub fn new(points: View) -> Self {
        let mut values = Vec::with_capacity(points.values.len());
        values.extend((0..points.rows).flat_map(|i| points.columns().map(move |x| x[i])));
        Self { values, cols: points.cols }
    }

    pub fn from_values(values: Vec<f64>, cols: usize) -> Self {
        Self { values, cols }
    }

    pub fn select(&self, rows: impl ExactSizeIterator<Item = u32>) -> Self {
        let mut values = Vec::with_capacity(rows.len() * self.cols);
        rows.for_each(|row| values.extend_from_slice(self.row(row)));
        Self { values, cols: self.cols }
    }

    pub fn count(&self) -> usize {
        self.values.len() / self.cols
    }

    #[inline(always)]
    pub fn row(&self, i: u32) -> &[f64] {
        &self.values[i as usize * self.cols..][..self.cols]
    }

    pub fn mean(&self, rows: &[u32]) -> Vec<f64> {
        let (mut mean, share) = (vec![0.0; self.cols], 1.0 / rows.len() as f64);
        rows.iter().for_each(|&i| add_scaled(&mut mean, share, self.row(i)));
        mean
    }

    /// The given rows, less `centre`.
    pub fn offsets(&self, rows: &[u32], centre: &[f64]) -> Matrix {
        let mut offsets = Matrix::zeros(rows.len(), self.cols);
        for (i, &row) in rows.iter().enumerate() {
            for ((column, x), middle) in offsets.columns_mut().zip(self.row(row)).zip(centre) {
                column[i] = x - middle;
            }
        }
        offsets
    }

    /// Puts the rows in `order`, and keeps only the first `kept`.
    pub fn reorder(&mut self, order: &[u32], kept: usize) {
        permute_chunks(&mut self.values, self.cols, order);
        self.values.truncate(kept * self.cols);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_are_permuted_in_place() {
        let order = [3, 1, 0, 2, 5, 4];
        let mut values: Vec<u32> = (0..12).collect();
        permute_chunks(&mut values, 2, &order);
        assert_eq!(values, order.iter().flat_map(|i| [2 * i, 2 * i + 1]).collect::<Vec<u32>>());
    }
}
