//! A dense matrix or a `dgCMatrix`, read in place.

use extendr_api::{Attributes, Robj};

use super::convert::matrix_view;
use crate::data::{Lines, Table, View};
use crate::error::{Error, Result};

pub enum Input<'a> {
    Dense(View<'a>),
    SparseColumns(Lines<'a>),
}

fn not_sparse() -> Error {
    Error::Internal("expected a dgCMatrix".into())
}

impl Input<'_> {
    pub fn with<T>(x: &Robj, work: impl FnOnce(&Input) -> Result<T>) -> Result<T> {
        if let Ok(view) = matrix_view(x) {
            return work(&Input::Dense(view));
        }
        let slot = |name: &str| x.get_attrib(name).ok_or_else(not_sparse);
        let (starts, indices, values, shape) = (slot("p")?, slot("i")?, slot("x")?, slot("Dim")?);
        work(&Input::SparseColumns(Lines {
            starts: starts.as_integer_slice().ok_or_else(not_sparse)?.into(),
            indices: indices.as_integer_slice().ok_or_else(not_sparse)?.into(),
            values: values.as_real_slice().ok_or_else(not_sparse)?.into(),
            length: shape.as_integer_slice().ok_or_else(not_sparse)?[0] as usize,
        }))
    }

    pub fn shape(&self) -> (usize, usize) {
        match self {
            Self::Dense(view) => (view.rows, view.cols),
            Self::SparseColumns(columns) => (columns.length, columns.count()),
        }
    }

    /// A column's values, which may leave out zeros.
    pub fn stored_column(&self, j: usize) -> &[f64] {
        match self {
            Self::Dense(view) => view.column(j),
            Self::SparseColumns(columns) => columns.line(j).1,
        }
    }

    pub fn table(&self) -> Table<'_> {
        match self {
            Self::Dense(view) => Table::Dense(*view),
            Self::SparseColumns(columns) => Table::SparseRows(columns.transposed()),
        }
    }

    /// Borrows R's own vectors.
    pub fn sparse_columns(&self) -> Result<Lines<'_>> {
        match self {
            Self::Dense(_) => Err(not_sparse()),
            Self::SparseColumns(columns) => Ok(columns.clone()),
        }
    }
}
