//! Rows read a strip at a time, from a dense or a sparse matrix.

use ndarray::aview_mut1;

use super::sparse::Compressed;
use crate::matrix::View;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};

pub enum Table<'a> {
    Dense(View<'a>),
    SparseRows(Compressed<'a>),
}

impl Table<'_> {
    /// The same rows, without a copy.
    pub fn borrowed(&self) -> Table<'_> {
        match self {
            Self::Dense(view) => Table::Dense(view.view()),
            Self::SparseRows(lines) => Table::SparseRows(lines.borrowed()),
        }
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Dense(view) => view.nrows(),
            Self::SparseRows(lines) => lines.count(),
        }
    }

    pub fn cols(&self) -> usize {
        match self {
            Self::Dense(view) => view.ncols(),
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
            Self::Dense(view) => aview_mut1(out).assign(&view.row(row)),
            Self::SparseRows(lines) => lines.copy_line(row, out),
        }
    }

    /// Like [`strip::load`]. Only these few rows are ever dense.
    pub fn load(&self, start: usize, block: &mut [Strip]) -> usize {
        match self {
            Self::Dense(view) => strip::load(view.view(), start, block),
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
