//! Starts for non-negative factorisations. For each K, the fit of K - 1 with one more component
//! competes with random restarts.

use rand::RngExt;
use rayon::prelude::*;

use super::residual::visit_rows;
use super::{alternate, Factors, Problem};
use crate::data::Matrix;
use crate::error::{survivor, Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::monitor::Monitor;
use crate::numeric::moments::mean;
use crate::numeric::vector::{add_scaled, dot};
use crate::random::{normal, Generator, Seed};

const TRIAL: Stopping = Stopping { tolerance: 1e-5, max_iterations: 20 };

/// Keeps every entry alive, since a multiplicative step cannot move a zero.
pub fn loosened(loadings: &Matrix) -> Matrix {
    let levels: Vec<f64> = loadings.view().columns().map(mean).collect();
    Matrix::from_fn(loadings.rows, loadings.cols, |i, j| loadings[(i, j)].max(1e-4 * levels[j]))
}

fn feature_means(one: &Factors) -> Vec<f64> {
    let level = mean(&one.scores.values);
    one.loadings.values.iter().map(|loading| loading * level).collect()
}

/// The strongest pattern in the positive residuals, by power iteration.
fn missing_pattern(
    problem: &dyn Problem,
    fit: &Factors,
    means: &[f64],
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut pattern: Vec<f64> = means.iter().map(|_| normal(rng)).collect();
    let mut residual = vec![0.0; means.len()];
    for _ in 0..3 {
        let mut next = vec![0.0; means.len()];
        visit_rows(problem.table(), fit, monitor, |rows| {
            for i in 0..rows.len {
                for (r, (x, fitted)) in
                    residual.iter_mut().zip(rows.observed.iter().zip(&rows.fitted))
                {
                    *r = (x[i] - fitted[i]) / problem.deviation(fitted[i]);
                }
                add_scaled(&mut next, dot(&residual, &pattern), &residual);
            }
        })?;
        let norm = dot(&next, &next).sqrt().max(f64::MIN_POSITIVE);
        pattern = next.into_iter().map(|value| value / norm).collect();
    }
    Ok(pattern.iter().zip(means).map(|(value, &level)| value * problem.deviation(level)).collect())
}

/// A new component like the data's mean, but tilted towards `pattern`.
fn tilted(means: &[f64], pattern: impl Iterator<Item = f64>) -> Vec<f64> {
    let excess: Vec<f64> = pattern.map(|value| value.max(0.0)).collect();
    let scale = mean(means) / mean(&excess).max(f64::MIN_POSITIVE);
    excess.iter().zip(means).map(|(e, level)| 0.7 * scale * e + 0.3 * level).collect()
}

fn best_start(
    problem: &dyn Problem,
    smaller: &Factors,
    means: &[f64],
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Fitted<Factors>> {
    let pattern = missing_pattern(problem, smaller, means, &mut seed.generator(), monitor)?;
    let attempt = |index: usize| {
        let mut rng = seed.child(index).generator();
        let loadings = match [1.0, -1.0].get(index) {
            Some(sign) => loosened(&smaller.loadings)
                .with_column(&tilted(means, pattern.iter().map(|p| sign * p))),
            None => Matrix::from_fn(means.len(), smaller.k() + 1, |i, _| {
                means[i] * rng.random_range(0.05..1.95)
            }),
        };
        let scores = loosened(&problem.project(&loadings)?);
        survivor(alternate::run(problem, Factors { scores, loadings }, TRIAL))
    };
    let fits: Vec<_> = (0..2 + restarts).into_par_iter().map(attempt).collect::<Result<_>>()?;
    (fits.into_iter().flatten())
        .max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood))
        .ok_or_else(|| Error::Numerical("no start gave a finite likelihood".into()))
}

/// Loadings for each K from 1 to `largest`.
pub fn search(
    problem: &dyn Problem,
    largest: usize,
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Vec<Result<Matrix>>> {
    monitor.plan((2..=largest).sum());
    let loadings = Matrix::from_fn(problem.table().cols(), 1, |_, _| 1.0);
    let scores = Matrix::from_fn(problem.table().rows(), 1, |_, _| 1.0);
    let mut current =
        alternate::run(problem, Factors { scores, loadings }, TRIAL).map(|fit| fit.model);
    let means = current.as_ref().map(feature_means).unwrap_or_default();
    let mut starts = Vec::new();
    for k in 1..=largest {
        if k > 1 {
            current = current.and_then(|smaller| {
                Ok(best_start(problem, &smaller, &means, restarts, seed.child(k), monitor)?.model)
            });
            monitor.advance(k);
        }
        monitor.check()?;
        starts.push(current.as_ref().map(|fit| fit.loadings.clone()).map_err(Clone::clone));
    }
    Ok(starts)
}
