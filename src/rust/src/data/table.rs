//! Rows read a strip at a time, from a dense or a sparse matrix.

use std::ops::Range;

use rayon::prelude::*;

use super::sparse::Lines;
use super::View;
use crate::error::Result;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};

pub enum Table<'a> {
    Dense(View<'a>),
    SparseRows(Lines<'a>),
}

impl Table<'_> {
    pub fn rows(&self) -> usize {
        match self {
            Self::Dense(view) => view.rows,
            Self::SparseRows(lines) => lines.count(),
        }
    }

    pub fn cols(&self) -> usize {
        match self {
            Self::Dense(view) => view.cols,
            Self::SparseRows(lines) => lines.length,
        }
    }

    /// For counts, which are always compressed.
    pub fn row_lines(&self) -> &Lines<'_> {
        match self {
            Self::SparseRows(lines) => lines,
            Self::Dense(_) => unreachable!("counts are always compressed"),
        }
    }

    pub fn copy_row(&self, row: usize, out: &mut [f64]) {
        match self {
            Self::Dense(view) => out.iter_mut().zip(view.columns()).for_each(|(x, c)| *x = c[row]),
            Self::SparseRows(lines) => lines.spread(row, out),
        }
    }

    /// Like [`strip::load`]. Only these few rows are ever dense.
    pub fn load(&self, start: usize, block: &mut [Strip]) -> usize {
        match self {
            Self::Dense(view) => strip::load(*view, start, block),
            Self::SparseRows(lines) => {
                let len = WIDTH.min(lines.count() - start);
                block.fill(ZERO);
                for (i, (columns, values)) in
                    (start..start + len).map(|row| lines.line(row)).enumerate()
                {
                    columns
                        .iter()
                        .zip(values)
                        .for_each(|(&j, &value)| block[j as usize][i] = value);
                }
                len
            }
        }
    }
}

/// Runs `work` in parallel on ranges of at least `least` rows, and returns the results in order.
/// The ranges depend on the data alone, so sums come out the same on any number of threads.
pub fn map_chunks<T: Send>(
    rows: usize,
    least: usize,
    work: impl Fn(Range<usize>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let size = rows.div_ceil(32).max(least).next_multiple_of(WIDTH);
    (0..rows.div_ceil(size))
        .into_par_iter()
        .map(|chunk| work(chunk * size..rows.min((chunk + 1) * size)))
        .collect()
}
