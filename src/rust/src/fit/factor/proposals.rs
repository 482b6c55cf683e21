//! Proposals for the loadings of a component that a fit lacks.

use rand::RngExt;

use super::{Factors, Problem};
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut};
use crate::monitor::Monitor;
use crate::numeric::eigen::subspace_iteration;
use crate::numeric::moments::mean;
use crate::numeric::order::arg_max;
use crate::numeric::vector::{add_scaled, dot};
use crate::parallel;
use crate::random::{normal_matrix, Generator};

/// Folds `visit` over each row's standardised residuals, a chunk of rows at a time.
fn fold_residuals<T: Send>(
    problem: &dyn Problem,
    fit: &Factors,
    monitor: &Monitor,
    start: impl Fn() -> T + Sync,
    visit: impl Fn(&mut T, &[f64]) + Sync,
) -> Result<Vec<T>> {
    let table = problem.table();
    parallel::map_chunks(table.rows(), 50_000 / table.cols(), |rows| {
        let (mut found, mut values, mut means) =
            (start(), vec![0.0; table.cols()], vec![0.0; table.cols()]);
        for row in rows {
            monitor.check()?;
            table.copy_row(row, &mut values);
            fit.fitted_row(row, &mut means);
            problem.standardise(row, &mut values, &means);
            visit(&mut found, &values);
        }
        Ok(found)
    })
}

/// Roughly, the residuals' leading principal axis, in the data's units. `means` are the features'
/// means.
pub fn missing_pattern(
    problem: &dyn Problem,
    fit: &Factors,
    means: &[f64],
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let d = means.len();
    let pattern = subspace_iteration(normal_matrix(d, 1, rng), 3, &|pattern| {
        let add = |sum: &mut Vec<f64>, residual: &[f64]| {
            add_scaled(sum, dot(residual, pattern.values()), residual)
        };
        let mut next = matrix::zeros(d, 1);
        for part in fold_residuals(problem, fit, monitor, || vec![0.0; d], add)? {
            add_scaled(next.values_mut(), 1.0, &part);
        }
        Ok(next)
    })?;
    let in_units = |(value, &level): (&f64, &f64)| value * problem.noise_sd(level);
    Ok(pattern.iter().zip(means).map(in_units).collect())
}

/// A component like a badly fitted row, which is how a rare component shows. The choice of row is
/// partly random, so that one outlier is not tried at every K.
pub fn like_worst_row(
    problem: &dyn Problem,
    fit: &Factors,
    means: &[f64],
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let unexplained = |found: &mut Vec<f64>, residual: &[f64]| {
        found.push(residual.iter().map(|r| r.max(0.0).powi(2)).sum())
    };
    let unexplained = fold_residuals(problem, fit, monitor, Vec::new, unexplained)?.concat();
    let row = arg_max(unexplained.iter().map(|own| own * rng.random_range(0.7..1.0)));
    let (mut observed, mut fitted) = (vec![0.0; means.len()], vec![0.0; means.len()]);
    problem.table().copy_row(row, &mut observed);
    fit.fitted_row(row, &mut fitted);
    let mut component = tilted(means, observed.iter().zip(fitted).map(|(x, fitted)| x - fitted));
    add_scaled(&mut component, 1.0, &tilted(means, observed.into_iter()));
    Ok(component)
}

/// A new component like the data's mean, but tilted towards `pattern`.
pub fn tilted(means: &[f64], pattern: impl Iterator<Item = f64>) -> Vec<f64> {
    let excess: Vec<f64> = pattern.map(|value| value.max(0.0)).collect();
    let scale = mean(means) / mean(&excess).max(f64::MIN_POSITIVE);
    excess.iter().zip(means).map(|(e, level)| 0.7 * scale * e + 0.3 * level).collect()
}
