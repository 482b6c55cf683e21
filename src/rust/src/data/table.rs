//! Rows read a strip at a time, from a dense or a sparse matrix.

use super::sparse::Compressed;
use crate::matrix::{self, View};
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};

pub enum Table<'a> {
    /// The values by columns, and the shape. An ndarray view would tie a table to one exact
    /// lifetime, which [`crate::fit::factor::Problem::table`] cannot name.
    Dense(&'a [f64], (usize, usize)),
    SparseRows(Compressed<'a>),
}

impl<'a> Table<'a> {
    pub fn dense(view: View<'a>) -> Self {
        Self::Dense(view.reversed_axes().to_slice().expect("a column-major matrix"), view.dim())
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Dense(_, (rows, _)) => *rows,
            Self::SparseRows(lines) => lines.count(),
        }
    }

    pub fn cols(&self) -> usize {
        match self {
            Self::Dense(_, (_, cols)) => *cols,
            Self::SparseRows(lines) => lines.length,
        }
    }

    /// The sparse rows. Only for counts, which are never dense.
    pub fn row_lines(&self) -> &Compressed<'_> {
        match self {
            Self::SparseRows(lines) => lines,
            Self::Dense(..) => unreachable!("counts are always compressed"),
        }
    }

    pub fn copy_row(&self, row: usize, out: &mut [f64]) {
        match self {
            Self::Dense(values, (rows, _)) => out
                .iter_mut()
                .zip(values[row..].iter().step_by(*rows))
                .for_each(|(out, x)| *out = *x),
            Self::SparseRows(lines) => lines.copy_line(row, out),
        }
    }

    /// Like [`strip::load`]. Only these few rows are ever dense.
    pub fn load(&self, start: usize, block: &mut [Strip]) -> usize {
        match self {
            Self::Dense(values, (rows, cols)) => {
                strip::load(matrix::view_columns(values, *rows, *cols), start, block)
            }
            Self::SparseRows(lines) => {
                let len = WIDTH.min(lines.count() - start);
                block.fill(ZERO);
                for (i, row) in (start..start + len).enumerate() {
                    let (columns, values) = lines.line(row);
                    columns.iter().zip(values).for_each(|(&j, &x)| block[j as usize][i] = x);
                }
                len
            }
        }
    }
}
