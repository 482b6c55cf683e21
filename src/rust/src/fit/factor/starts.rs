//! Starts for non-negative factorisations. For each K, the fit of K - 1 with one more component
//! competes with restarts.

use rand::RngExt;
use rayon::prelude::*;

use super::residual::{visit_rows, Rows};
use super::{alternate, Factors, Problem};
use crate::data::Matrix;
use crate::error::{survivor, Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::monitor::Monitor;
use crate::numeric::moments::mean;
use crate::numeric::vector::{add_scaled, dot};
use crate::random::{normal, Generator, Seed};

const TRIAL: Stopping = Stopping { tolerance: 1e-5, max_iterations: 20 };
/// Enough to rank the starts, if the winner then settles.
const SHORT_TRIAL: Stopping = Stopping { max_iterations: 10, ..TRIAL };
/// A penalised fit moves slowly, and the next K can only be as good as the one that it grows from.
const SETTLING: Stopping = Stopping { tolerance: 1e-5, max_iterations: 100 };

/// Keeps every entry alive, since a multiplicative step cannot move a zero.
pub fn loosened(loadings: &Matrix) -> Matrix {
    let levels: Vec<f64> = loadings.view().columns().map(mean).collect();
    Matrix::from_fn(loadings.rows, loadings.cols, |i, j| loadings[(i, j)].max(1e-4 * levels[j]))
}

fn feature_means(one: &Factors) -> Vec<f64> {
    let level = mean(&one.scores.values);
    one.loadings.values.iter().map(|loading| loading * level).collect()
}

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
                *r = (x[i] - fitted[i]) / problem.deviation(Some(rows.start + i), fitted[i]);
            }
            visit(&residual, rows, i);
        }
    })
}

/// The strongest pattern in the residuals, by power iteration.
fn missing_pattern(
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
        let norm = dot(&next, &next).sqrt().max(f64::MIN_POSITIVE);
        pattern = next.into_iter().map(|value| value / norm).collect();
    }
    let in_units = |(value, &level): (&f64, &f64)| value * problem.deviation(None, level);
    Ok(pattern.iter().zip(means).map(in_units).collect())
}

/// A new component like a row with much unexplained, which is how a rare one shows. Chance has a
/// say, so that one hopeless row is not tried at every K.
fn neglected_row(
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
fn tilted(means: &[f64], pattern: impl Iterator<Item = f64>) -> Vec<f64> {
    let excess: Vec<f64> = pattern.map(|value| value.max(0.0)).collect();
    let scale = mean(means) / mean(&excess).max(f64::MIN_POSITIVE);
    excess.iter().zip(means).map(|(e, level)| 0.7 * scale * e + 0.3 * level).collect()
}

fn grown(
    problem: &dyn Problem,
    smaller: &Factors,
    means: &[f64],
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Factors> {
    let adapted = problem.adapted(smaller)?;
    let (learns, problem) = (adapted.is_some(), adapted.as_deref().unwrap_or(problem));
    let pattern = missing_pattern(problem, smaller, means, &mut seed.generator(), monitor)?;
    let attempt = |index: usize| {
        let mut rng = seed.child(index).generator();
        let with = |column: Vec<f64>| loosened(&smaller.loadings).with_column(&column);
        let loadings = match index {
            0 => with(tilted(means, pattern.iter().copied())),
            1 => with(tilted(means, pattern.iter().map(|p| -p))),
            2 if learns => with(neglected_row(problem, smaller, means, &mut rng, monitor)?),
            _ => Matrix::from_fn(means.len(), smaller.k() + 1, |i, _| {
                means[i] * rng.random_range(0.05..1.95)
            }),
        };
        let scores = loosened(&problem.project(&loadings)?);
        let trial = if learns { SHORT_TRIAL } else { TRIAL };
        survivor(alternate::run(problem, Factors { scores, loadings }, trial))
    };
    let fits: Vec<_> = (0..2 + restarts).into_par_iter().map(attempt).collect::<Result<_>>()?;
    let best = (fits.into_iter().flatten())
        .max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood))
        .ok_or_else(|| Error::Numerical("no start gave a finite likelihood".into()))?;
    Ok(if learns { alternate::run(problem, best.model, SETTLING)?.model } else { best.model })
}

fn one_component(problem: &dyn Problem) -> Result<Factors> {
    let loadings = Matrix::from_fn(problem.table().cols(), 1, |_, _| 1.0);
    let scores = Matrix::from_fn(problem.table().rows(), 1, |_, _| 1.0);
    let plain = alternate::run(problem, Factors { scores, loadings }, TRIAL)?.model;
    match problem.adapted(&plain)? {
        Some(adapted) => Ok(alternate::run(&*adapted, plain, TRIAL)?.model),
        None => Ok(plain),
    }
}

/// A start for each K up to `largest`: from 1, or from past an earlier search's last start. Both
/// ways give the same starts.
pub fn search(
    problem: &dyn Problem,
    last: Option<Factors>,
    largest: usize,
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Vec<Result<Factors>>> {
    let done = last.as_ref().map_or(0, Factors::k);
    monitor.plan((done.max(1) + 1..=largest).sum());
    let one = one_component(problem);
    let means = one.as_ref().map(feature_means).unwrap_or_default();
    let mut current = last.map_or(one, Ok);
    let mut starts = Vec::new();
    for k in done + 1..=largest {
        if k > 1 {
            current = current.and_then(|smaller| {
                grown(problem, &smaller, &means, restarts, seed.child(k), monitor)
            });
            monitor.advance(k);
        }
        monitor.check()?;
        starts.push(current.clone());
    }
    Ok(starts)
}

/// Fits every row. The scores begin afresh, which frees any that a penalty had held at zero.
pub fn refine(
    problem: &dyn Problem,
    start: &Matrix,
    stopping: Stopping,
) -> Result<Fitted<Factors>> {
    let loadings = loosened(start);
    let factors = Factors { scores: problem.project(&loadings)?, loadings };
    let adapted = problem.adapted(&factors)?;
    alternate::run(adapted.as_deref().unwrap_or(problem), factors, stopping)
}
