//! Observations in a row-major matrix, for work that visits scattered rows.

use ndarray::Array2;

use crate::matrix::{self, ColumnsMut, Matrix, View};
use crate::numeric::vector::add_scaled;

/// One observation a row, with each row's values together in memory.
pub type Points = Array2<f64>;

pub const ROW_MAJOR: &str = "the array should be row-major";

/// `values` holds one row after another.
pub fn from_rows<T>(values: Vec<T>, cols: usize) -> Array2<T> {
    Array2::from_shape_vec((values.len() / cols, cols), values).expect("rows should be whole")
}

pub fn row_major(matrix: View) -> Points {
    from_rows(matrix::column_major(matrix.t()).into_raw_vec_and_offset().0, matrix.ncols())
}

/// Access to [`Points`] by row numbers, which are `u32` to halve the size of neighbour lists.
pub trait PointRows {
    fn point(&self, row: u32) -> &[f64];
    /// Four times as fast as ndarray's `select()`.
    fn subset(&self, rows: &[u32]) -> Points;
    fn centroid(&self, rows: &[u32]) -> Vec<f64>;
    /// The given rows minus `centre`, as a column-major matrix.
    fn offsets(&self, rows: &[u32], centre: &[f64]) -> Matrix;
}

impl PointRows for Points {
    #[inline(always)]
    fn point(&self, row: u32) -> &[f64] {
        self.row(row as usize).to_slice().expect(ROW_MAJOR)
    }

    fn subset(&self, rows: &[u32]) -> Points {
        let mut values = Vec::with_capacity(rows.len() * self.ncols());
        rows.iter().for_each(|&row| values.extend_from_slice(self.point(row)));
        from_rows(values, self.ncols())
    }

    fn centroid(&self, rows: &[u32]) -> Vec<f64> {
        let (mut mean, weight) = (vec![0.0; self.ncols()], 1.0 / rows.len() as f64);
        rows.iter().for_each(|&row| add_scaled(&mut mean, weight, self.point(row)));
        mean
    }

    fn offsets(&self, rows: &[u32], centre: &[f64]) -> Matrix {
        let mut offsets = matrix::zeros(rows.len(), self.ncols());
        for (i, &row) in rows.iter().enumerate() {
            for ((column, x), mean) in offsets.column_slices_mut().zip(self.point(row)).zip(centre)
            {
                column[i] = x - mean;
            }
        }
        offsets
    }
}

/// The first `kept` rows in `order`. It follows the cycles of the permutation, so unlike ndarray's
/// `select()` it needs no second copy.
pub fn reordered<T: Copy>(rows: Array2<T>, order: &[u32], kept: usize) -> Array2<T> {
    let (width, mut values) = (rows.ncols(), rows.into_raw_vec_and_offset().0);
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
    values.truncate(kept * width);
    from_rows(values, width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_reordered_in_place() {
        let rows = reordered(from_rows((0..12).collect(), 2), &[3, 1, 0, 2, 5, 4], 5);
        assert_eq!(rows, from_rows(vec![6, 7, 2, 3, 0, 1, 4, 5, 10, 11], 2));
    }
}
