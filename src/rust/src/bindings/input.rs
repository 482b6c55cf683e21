//! The data argument: a dense matrix or a `dgCMatrix`, read in place.

use extendr_api::{Attributes, GetSexp, Length, Rinternals, Robj};

use super::convert::expected;
use crate::data::{Compressed, Table};
use crate::error::Result;
use crate::matrix::{self, Columns, View};

pub enum Input<'a> {
    Dense(View<'a>),
    SparseColumns(Compressed<'a>),
}

extern "C" {
    fn REAL_RO(vector: *mut std::ffi::c_void) -> *const f64;
}

/// extendr's own view asks R for a writable pointer. R then copies any matrix that it has wrapped
/// to give it new names, which would double the memory of a large input.
fn dense<'a>(x: &Robj) -> Option<View<'a>> {
    let values = match x.len() {
        _ if !x.is_real() || !x.is_matrix() => return None,
        0 => &[],
        // SAFETY: this is a vector of `len` doubles. As an argument of `.Call()`, R protects it
        // until the entry point returns, and only R's own thread converts arguments.
        len => unsafe { std::slice::from_raw_parts(REAL_RO(x.get().cast()), len) },
    };
    Some(matrix::view_columns(values, x.nrows(), x.ncols()))
}

fn sparse<'a>(x: &Robj) -> Option<Compressed<'a>> {
    let integers = |slot: &str| x.get_attrib(slot)?.as_integer_slice();
    Some(Compressed {
        starts: integers("p")?.into(),
        indices: integers("i")?.into(),
        values: <&[f64]>::try_from(&x.get_attrib("x")?).ok()?.into(),
        length: *integers("Dim")?.first()? as usize,
    })
}

impl TryFrom<&Robj> for Input<'_> {
    type Error = &'static str;

    fn try_from(x: &Robj) -> std::result::Result<Self, Self::Error> {
        let input = dense(x).map(Self::Dense).or_else(|| sparse(x).map(Self::SparseColumns));
        input.ok_or("expected a matrix of doubles or a dgCMatrix")
    }
}

impl Input<'_> {
    pub fn dim(&self) -> (usize, usize) {
        match self {
            Self::Dense(view) => view.dim(),
            Self::SparseColumns(columns) => (columns.length, columns.count()),
        }
    }

    /// A column's values, which may leave out zeros.
    pub fn stored_column(&self, j: usize) -> &[f64] {
        match self {
            Self::Dense(view) => view.column_slice(j),
            Self::SparseColumns(columns) => columns.line(j).1,
        }
    }

    /// Sparse input is transposed, which copies it.
    pub fn table(&self) -> Table<'_> {
        match self {
            Self::Dense(view) => Table::Dense(view.view()),
            Self::SparseColumns(columns) => Table::SparseRows(columns.transposed()),
        }
    }

    pub fn dense(&self) -> Result<View<'_>> {
        match self {
            Self::Dense(view) => Ok(view.view()),
            Self::SparseColumns(_) => Err(expected("a dense matrix")),
        }
    }

    pub fn sparse(&self) -> Result<Compressed<'_>> {
        match self {
            Self::Dense(_) => Err(expected("a dgCMatrix")),
            Self::SparseColumns(columns) => Ok(columns.borrowed()),
        }
    }
}
