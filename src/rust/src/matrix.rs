//! The crate's matrices, which are ndarray's.
//!
//! They are column-major, as R's are, so input is read in place and a column is a slice. The
//! compiler vectorises loops over slices, which makes them 3.6 times as fast as over ndarray's
//! strided iterators. `examples/bench.rs` measures this, and each of the crate's own layouts.
//!
//! ndarray's own constructors are row-major, so build a matrix with the functions here.

use ndarray::{Array2, ArrayBase, ArrayView2, Data, Ix2, ShapeBuilder};

pub type Matrix = Array2<f64>;
pub type View<'a> = ArrayView2<'a, f64>;

const NOT_COLUMN_MAJOR: &str = "a matrix should be column-major";

/// `values` holds one column after another.
pub fn from_columns(values: Vec<f64>, rows: usize, cols: usize) -> Matrix {
    Matrix::from_shape_vec((rows, cols).f(), values).expect("the values should fill the matrix")
}

/// Like [`from_columns`], without a copy.
pub fn view_columns(values: &[f64], rows: usize, cols: usize) -> View<'_> {
    View::from_shape((rows, cols).f(), values).expect("the values should fill the matrix")
}

pub fn zeros(rows: usize, cols: usize) -> Matrix {
    from_columns(vec![0.0; rows * cols], rows, cols)
}

/// Calls `entry` with each row and column, going down one column after another.
pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    let mut values = Vec::with_capacity(rows * cols);
    for j in 0..cols {
        values.extend((0..rows).map(|i| entry(i, j)));
    }
    from_columns(values, rows, cols)
}

/// A column-major copy of a matrix in any layout, such as a transpose or a product.
pub fn column_major(any: View) -> Matrix {
    from_fn(any.nrows(), any.ncols(), |i, j| any[(i, j)])
}

/// Unlike ndarray's `select()`, it stays column-major, and it is 1.4 times as fast.
pub fn select_rows(matrix: View, rows: &[usize]) -> Matrix {
    from_fn(rows.len(), matrix.ncols(), |i, j| matrix[(rows[i], j)])
}

pub fn with_column(matrix: &Matrix, column: &[f64]) -> Matrix {
    from_columns([matrix.values(), column].concat(), matrix.nrows(), matrix.ncols() + 1)
}

/// The place of a symmetric matrix's entry when its lower triangle is packed by rows.
pub fn packed(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

/// The storage of a column-major matrix, as slices.
pub trait Columns {
    /// One column after another.
    fn values(&self) -> &[f64];
    fn column_slice(&self, j: usize) -> &[f64];
    fn column_slices(&self) -> impl Iterator<Item = &[f64]> + Clone;
}

impl<S: Data<Elem = f64>> Columns for ArrayBase<S, Ix2> {
    #[inline(always)]
    fn values(&self) -> &[f64] {
        self.t().to_slice().expect(NOT_COLUMN_MAJOR)
    }

    #[inline(always)]
    fn column_slice(&self, j: usize) -> &[f64] {
        self.column(j).to_slice().expect(NOT_COLUMN_MAJOR)
    }

    #[inline(always)]
    fn column_slices(&self) -> impl Iterator<Item = &[f64]> + Clone {
        let (values, rows) = (self.values(), self.nrows());
        (0..self.ncols()).map(move |j| &values[j * rows..][..rows])
    }
}

/// [`Columns`], for writing.
pub trait ColumnsMut {
    fn values_mut(&mut self) -> &mut [f64];
    fn column_slice_mut(&mut self, j: usize) -> &mut [f64];
    fn column_slices_mut(&mut self) -> impl Iterator<Item = &mut [f64]>;
}

impl ColumnsMut for Matrix {
    #[inline(always)]
    fn values_mut(&mut self) -> &mut [f64] {
        self.view_mut().reversed_axes().into_slice().expect(NOT_COLUMN_MAJOR)
    }

    #[inline(always)]
    fn column_slice_mut(&mut self, j: usize) -> &mut [f64] {
        self.column_mut(j).into_slice().expect(NOT_COLUMN_MAJOR)
    }

    #[inline(always)]
    fn column_slices_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let rows = self.nrows().max(1);
        self.values_mut().chunks_exact_mut(rows)
    }
}
