//! What a factorisation leaves unexplained, a strip of rows at a time.

use multiversion::multiversion;

use super::Factors;
use crate::data::Table;
use crate::error::Result;
use crate::matrix::{self, Columns, Matrix};
use crate::monitor::Monitor;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};

/// Up to 32 rows of the data, with their fit.
pub struct FittedRows {
    pub start: usize,
    pub len: usize,
    /// One strip a feature.
    pub observed: Vec<Strip>,
    pub fitted: Vec<Strip>,
    /// One strip a component.
    pub scores: Vec<Strip>,
}

impl FittedRows {
    /// The components with a score in row `i`, or without `skip_unused`, all.
    pub fn components_used(&self, i: usize, skip_unused: bool) -> Vec<usize> {
        (0..self.scores.len()).filter(|&c| !skip_unused || self.scores[c][i] != 0.0).collect()
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn fill_fitted(by_feature: &Matrix, rows: &mut FittedRows) {
    for (j, fitted) in rows.fitted.iter_mut().enumerate() {
        *fitted = strip::combine(by_feature.column_slice(j), &rows.scores);
    }
}

/// Calls `visit` on each strip of rows, in order.
pub fn visit_rows(
    table: &Table,
    factors: &Factors,
    monitor: &Monitor,
    mut visit: impl FnMut(&FittedRows),
) -> Result<()> {
    let (d, k) = (table.cols(), factors.k());
    let by_feature = matrix::column_major(factors.loadings.t());
    let mut rows = FittedRows {
        start: 0,
        len: 0,
        observed: vec![ZERO; d],
        fitted: vec![ZERO; d],
        scores: vec![ZERO; k],
    };
    for start in (0..table.rows()).step_by(WIDTH) {
        monitor.check()?;
        rows.start = start;
        rows.len = table.load(start, &mut rows.observed);
        strip::load(factors.scores.view(), start, &mut rows.scores);
        fill_fitted(&by_feature, &mut rows);
        visit(&rows);
    }
    Ok(())
}

/// Each feature's mean squared residual, after its `centre`.
pub fn mean_squares(
    table: &Table,
    factors: &Factors,
    centre: &[f64],
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut totals = vec![0.0; table.cols()];
    visit_rows(table, factors, monitor, |rows| {
        for (j, total) in totals.iter_mut().enumerate() {
            let (x, fitted) = (&rows.observed[j], &rows.fitted[j]);
            *total += (0..rows.len).map(|i| (x[i] - centre[j] - fitted[i]).powi(2)).sum::<f64>();
        }
    })?;
    Ok(totals.into_iter().map(|total| total / table.rows() as f64).collect())
}
