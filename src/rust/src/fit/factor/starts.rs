//! Starts for non-negative factorisations. For each K, the fit of K - 1 with one more component
//! competes with restarts.

use rand::RngExt;
use rayon::prelude::*;

use super::proposals::{missing_pattern, neglected_row, tilted};
use super::{alternate, Factors, Problem};
use crate::data::Matrix;
use crate::error::{survivor, Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::monitor::Monitor;
use crate::numeric::moments::mean;
use crate::random::Seed;

const TRIAL: Stopping = Stopping { tolerance: 1e-5, max_iterations: 20 };
/// Enough to rank the starts, if the winner then settles. With 6, rare components are lost.
const SHORT_TRIAL: Stopping = Stopping { max_iterations: 10, ..TRIAL };
/// A penalised fit moves slowly, and the next K can only be as good as the one that it grows from.
const SETTLING: Stopping = Stopping { tolerance: 1e-5, max_iterations: 100 };
/// A costly fit goes on settling as the larger K grow from it.
const HASTY_SETTLING: Stopping = Stopping { tolerance: 1e-4, max_iterations: 25 };

/// A robust fit is costly if it is large, or from this many counts times components.
const LEAST_COSTLY: usize = 3_000_000;
/// It shows whether its K could win long before its faintest component has settled, so a hasty fit
/// stops at this many times the tolerance.
const HASTY_LOOSENESS: f64 = 1000.0;

/// A component that gains less than this for each of its parameters is no more than noise would give.
const NOISE_GAIN: f64 = 0.5;

/// Loadings to fit from.
#[derive(Clone)]
pub struct Start {
    pub loadings: Matrix,
    /// Whether its fit may stop early. The caller fits it again in full if its K wins.
    pub is_hasty: bool,
}

/// One fit in the chain from K = 1 upwards.
#[derive(Clone)]
pub struct Link {
    pub fit: Factors,
    /// Whether the problem is large, and the last component fitted only noise.
    pub is_surplus: bool,
}

fn is_costly(problem: &dyn Problem, k: usize) -> bool {
    problem.is_robust()
        && (problem.is_large() || problem.table().row_lines().values.len() * k >= LEAST_COSTLY)
}

/// Keeps every entry alive, since a multiplicative step cannot move a zero.
pub fn loosened(loadings: &Matrix) -> Matrix {
    let levels: Vec<f64> = loadings.view().columns().map(mean).collect();
    Matrix::from_fn(loadings.rows, loadings.cols, |i, j| loadings[(i, j)].max(1e-4 * levels[j]))
}

fn feature_means(one: &Factors) -> Vec<f64> {
    let level = mean(&one.scores.values);
    one.loadings.values.iter().map(|loading| loading * level).collect()
}

fn grown(
    problem: &dyn Problem,
    Link { fit: smaller, is_surplus: follows_surplus }: &Link,
    means: &[f64],
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Link> {
    let trial = if problem.is_robust() { SHORT_TRIAL } else { TRIAL };
    let settling = if is_costly(problem, smaller.k() + 1) { HASTY_SETTLING } else { SETTLING };
    let adapted = problem.adapted(smaller)?;
    let (learns, problem) = (problem.is_robust(), adapted.as_deref().unwrap_or(problem));
    let pattern = missing_pattern(problem, smaller, means, &mut seed.generator(), monitor)?;
    let start = |index: usize| {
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
        survivor(alternate::run(problem, Factors { scores, loadings }, trial))
    };
    let fits: Vec<_> = (0..2 + restarts).into_par_iter().map(start).collect::<Result<_>>()?;
    let winner = (fits.into_iter().flatten())
        .max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood))
        .ok_or_else(|| Error::Numerical("no start gave a finite likelihood".into()))?;
    let is_surplus = problem.is_large() && fits_only_noise(problem, smaller, &winner)?;
    // The first that seems surplus may be a faint component, which needs settling most.
    let settles = learns && !(is_surplus && *follows_surplus);
    let fit = if settles { alternate::run(problem, winner.model, settling)? } else { winner };
    Ok(Link { fit: fit.model, is_surplus })
}

fn fits_only_noise(
    problem: &dyn Problem,
    smaller: &Factors,
    larger: &Fitted<Factors>,
) -> Result<bool> {
    let (table, before) = (problem.table(), problem.sweep(&mut smaller.clone(), usize::MAX)?);
    let gain = (larger.log_likelihood - before) * table.row_lines().values.len() as f64;
    Ok(gain < NOISE_GAIN * (table.rows() + table.cols()) as f64)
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

pub struct Search {
    /// One for each K that was wanted.
    pub starts: Vec<Result<Start>>,
    /// From here a search for larger K finds what one search for all would have.
    pub last: Option<Link>,
}

/// `wanted` rises, and lies past any earlier search that ended at `last`.
pub fn search(
    problem: &dyn Problem,
    last: Option<Link>,
    wanted: &[usize],
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Search> {
    let first = last.as_ref().map_or(1, |last| last.fit.k());
    let sizes = first + 1..=wanted[wanted.len() - 1];
    monitor.plan(sizes.clone().sum());
    let one = one_component(problem);
    let means = one.as_ref().map(feature_means).unwrap_or_default();
    let mut chain = vec![last.map_or(one.map(|fit| Link { fit, is_surplus: false }), Ok)];
    for k in sizes {
        let smaller = chain[chain.len() - 1].as_ref().map_err(Clone::clone);
        let grow = |smaller| grown(problem, smaller, &means, restarts, seed.child(k), monitor);
        chain.push(smaller.and_then(grow));
        monitor.advance(k);
        monitor.check()?;
    }
    let is_surplus = |k: usize| matches!(chain.get(k - first), Some(Ok(link)) if link.is_surplus);
    let start = |&k: &usize| {
        // The K just before the first surplus component is the likely winner.
        let is_hasty = is_surplus(k) || (is_costly(problem, k) && !is_surplus(k + 1));
        chain[k - first].clone().map(|link| Start { loadings: link.fit.loadings, is_hasty })
    };
    let starts = wanted.iter().map(start).collect();
    Ok(Search { starts, last: chain.pop().and_then(Result::ok) })
}

/// Fits every row. The scores begin afresh, which frees any that a penalty had held at zero.
pub fn refine(
    problem: &dyn Problem,
    start: &Start,
    mut stopping: Stopping,
) -> Result<Fitted<Factors>> {
    let loadings = loosened(&start.loadings);
    let factors = Factors { scores: problem.project(&loadings)?, loadings };
    let adapted = problem.adapted(&factors)?;
    let problem = adapted.as_deref().unwrap_or(problem);
    if start.is_hasty {
        // A large problem then stops after two sweeps, which carry the start to all the rows.
        let loose = HASTY_LOOSENESS * stopping.tolerance;
        stopping.tolerance = if problem.is_large() { f64::INFINITY } else { loose };
    }
    alternate::run(problem, factors, stopping)
}
