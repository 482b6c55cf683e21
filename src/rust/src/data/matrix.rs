//! Column-major matrices: R's own layout, so that its input is read in place.

use std::ops::{Index, IndexMut};

use ndarray::{ArrayView2, ShapeBuilder};

#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub values: &'a [f64],
    pub rows: usize,
    pub cols: usize,
}

impl<'a> View<'a> {
    pub fn new(values: &'a [f64], rows: usize, cols: usize) -> Self {
        assert_eq!(values.len(), rows * cols, "matrix shape");
        Self { values, rows, cols }
    }

    #[inline(always)]
    pub fn column(self, j: usize) -> &'a [f64] {
        &self.values[j * self.rows..(j + 1) * self.rows]
    }

    pub fn columns(self) -> impl Iterator<Item = &'a [f64]> + Clone {
        (0..self.cols).map(move |j| self.column(j))
    }

    #[inline(always)]
    pub fn at(self, i: usize, j: usize) -> f64 {
        self.values[j * self.rows + i]
    }

    pub fn row(self, i: usize) -> Vec<f64> {
        (0..self.cols).map(|j| self.at(i, j)).collect()
    }

    pub fn select_rows(self, rows: &[usize]) -> Matrix {
        Matrix::from_fn(rows.len(), self.cols, |i, j| self.at(rows[i], j))
    }

    pub fn to_matrix(self) -> Matrix {
        Matrix::new(self.values.to_vec(), self.rows, self.cols)
    }

    pub fn array(self) -> ArrayView2<'a, f64> {
        ArrayView2::from_shape((self.rows, self.cols).f(), self.values)
            .expect("the shape was checked on construction")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub values: Vec<f64>,
    pub rows: usize,
    pub cols: usize,
}

impl Matrix {
    pub fn new(values: Vec<f64>, rows: usize, cols: usize) -> Self {
        assert_eq!(values.len(), rows * cols, "matrix shape");
        Self { values, rows, cols }
    }

    pub fn zeros(rows: usize, cols: usize) -> Self {
        Self::new(vec![0.0; rows * cols], rows, cols)
    }

    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(rows * cols);
        for j in 0..cols {
            values.extend((0..rows).map(|i| entry(i, j)));
        }
        Self::new(values, rows, cols)
    }

    pub fn with_column(&self, column: &[f64]) -> Self {
        Self::new([&self.values, column].concat(), self.rows, self.cols + 1)
    }

    pub fn from_array(array: ArrayView2<f64>) -> Self {
        Self::from_fn(array.nrows(), array.ncols(), |i, j| array[(i, j)])
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View { values: &self.values, rows: self.rows, cols: self.cols }
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> &[f64] {
        self.view().column(j)
    }

    #[inline(always)]
    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        &mut self.values[j * self.rows..(j + 1) * self.rows]
    }

    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.values.chunks_exact_mut(self.rows.max(1))
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.values[j * self.rows + i]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        &mut self.values[j * self.rows + i]
    }
}
