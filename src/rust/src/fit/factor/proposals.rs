//! Components that a fit may lack.

use rand::RngExt;

use super::residual::{visit_rows, Rows};
use super::{Factors, Problem};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::moments::mean;
use crate::numeric::vector::{add_scaled, dot, normalise};
use crate::random::{normal, Generator};

/// Visits each row's standardised residuals, with its place in the strip that holds it.
fn visit_residuals(
    problem: &dyn Problem,
    fit: &Factors,
    monitor: &Monitor,
    mut visit: impl FnMut(&[f64], &Rows, usize),
) -> Result<()> {
    let mut residual = vec![0.0; fit.loadings.rows];
    visit_rows(problem.table(), fit, monitor, |rows| {
        for i in 0..rows.len {
            for (r, (x, fitted)) in residual.iter_mut().zip(rows.observed.iter().zip(&rows.fitted))
            {
                *r = problem.residual(rows.start + i, x[i], fitted[i]);
            }
            visit(&residual, rows, i);
        }
    })
}

/// The strongest pattern in the residuals, by power iteration.
pub fn missing_pattern(
    problem: &dyn Problem,
    fit: &Factors,
    means: &[f64],
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut pattern: Vec<f64> = means.iter().map(|_| normal(rng)).collect();
    for _ in 0..3 {
        let mut next = vec![0.0; means.len()];
        visit_residuals(problem, fit, monitor, |residual, _, _| {
            add_scaled(&mut next, dot(residual, &pattern), residual)
        })?;
        normalise(&mut next);
        pattern = next;
    }
    let in_units = |(value, &level): (&f64, &f64)| value * problem.deviation(None, level);
    Ok(pattern.iter().zip(means).map(in_units).collect())
}

/// A new component like a row with much unexplained, which is how a rare one shows. Chance has a
/// say, so that one hopeless row is not tried at every K.
pub fn neglected_row(
    problem: &dyn Problem,
    fit: &Factors,
    means: &[f64],
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let (mut most, mut component) = (0.0, means.to_vec());
    visit_residuals(problem, fit, monitor, |residual, rows, i| {
        let unexplained: f64 = residual.iter().map(|r| r.max(0.0).powi(2)).sum();
        let merit = unexplained * rng.random_range(0.7..1.0);
        if merit > most {
            let observed = || rows.observed.iter().map(|x| x[i]);
            component = tilted(means, observed().zip(&rows.fitted).map(|(x, f)| x - f[i]));
            add_scaled(&mut component, 1.0, &tilted(means, observed()));
            most = merit;
        }
    })?;
    Ok(component)
}

/// A new component like the data's mean, but tilted towards `pattern`.
pub fn tilted(means: &[f64], pattern: impl Iterator<Item = f64>) -> Vec<f64> {
    let excess: Vec<f64> = pattern.map(|value| value.max(0.0)).collect();
    let scale = mean(means) / mean(&excess).max(f64::MIN_POSITIVE);
    excess.iter().zip(means).map(|(e, level)| 0.7 * scale * e + 0.3 * level).collect()
}
