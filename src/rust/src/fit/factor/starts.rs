//! Starts for non-negative factorisations. For each K, the fit of K - 1 with a proposed component
//! competes with random restarts.

use rand::RngExt;

use super::proposals::{like_worst_row, missing_pattern, tilted};
use super::rates::Rates;
use super::{alternate, Basis, Factors, Problem};
use crate::error::{unless_failed, Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::{self, Columns, Matrix};
use crate::monitor::Monitor;
use crate::numeric::moments::mean;
use crate::parallel;
use crate::random::Seed;

const TRIAL: Stopping = Stopping { tolerance: 1e-5, max_iterations: 20 };
/// Enough to rank the starts, if the winner then settles. With 6, rare components are lost.
const SHORT_TRIAL: Stopping = Stopping { max_iterations: 10, ..TRIAL };
/// The winner is fitted further before the next K grows from it, since a penalised fit converges
/// slowly.
const SETTLING: Stopping = Stopping { tolerance: 1e-5, max_iterations: 100 };
/// Less is spent on a costly fit, which goes on converging as larger K grow from it.
const BRIEF_SETTLING: Stopping = Stopping { tolerance: 1e-4, max_iterations: 25 };

/// A robust fit is costly if it is large, or from this many non-zero cells times components.
const LEAST_COSTLY: usize = 3_000_000;
/// A rough fit stops at this multiple of the tolerance. Whether its K could win shows long before
/// its faintest component has converged.
const ROUGH_TOLERANCE: f64 = 1000.0;

/// Fitting noise gains about this much log-likelihood for each parameter.
const NOISE_GAIN: f64 = 0.5;

/// Loadings to fit from.
#[derive(Clone)]
pub struct Start {
    pub basis: Basis,
    /// Whether its fit may stop early. R fits it again in full if its K wins.
    pub is_rough: bool,
}

/// The fit at one K, from which the next is grown.
#[derive(Clone)]
pub struct Growth {
    pub fit: Factors,
    /// Whether the problem is large, and the last component fitted only noise.
    pub is_surplus: bool,
}

/// Where a search begins.
pub enum Origin {
    /// At one component, with these first rates.
    Scratch(Option<Rates>),
    /// At the last fit of an earlier search. It then gives what one search for all would have.
    Earlier(Growth),
}

/// How hard each K is searched.
#[derive(Clone, Copy)]
pub struct Effort {
    pub restarts: usize,
    /// Whether every fit settles as briefly as a costly one.
    pub is_brief: bool,
}

fn is_costly(problem: &dyn Problem, k: usize) -> bool {
    problem.is_robust()
        && (problem.is_large() || problem.table().row_lines().values.len() * k >= LEAST_COSTLY)
}

/// Raises zeros slightly, since a multiplicative step cannot move one.
pub fn without_zeros(loadings: &Matrix) -> Matrix {
    let levels: Vec<f64> = loadings.column_slices().map(mean).collect();
    matrix::from_fn(loadings.nrows(), loadings.ncols(), |i, j| {
        loadings[(i, j)].max(1e-4 * levels[j])
    })
}

fn feature_means(one: &Factors) -> Vec<f64> {
    let level = mean(one.scores.values());
    one.loadings.values().iter().map(|loading| loading * level).collect()
}

/// The best fit with one more component. `means` are the features' means.
fn grown(
    problem: &dyn Problem,
    Growth { fit: smaller, is_surplus: follows_surplus }: &Growth,
    means: &[f64],
    effort: Effort,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Growth> {
    let trial = if problem.is_robust() { SHORT_TRIAL } else { TRIAL };
    let is_brief = effort.is_brief || is_costly(problem, smaller.k() + 1);
    let settling = if is_brief { BRIEF_SETTLING } else { SETTLING };
    let adapted = problem.adapted(smaller)?;
    let (is_robust, problem) = (problem.is_robust(), adapted.as_deref().unwrap_or(problem));
    let pattern = missing_pattern(problem, smaller, means, &mut seed.generator(), monitor)?;
    let start = |index: usize| {
        let mut rng = seed.child(index).generator();
        let with =
            |column: Vec<f64>| matrix::with_column(&without_zeros(&smaller.loadings), &column);
        let loadings = match index {
            0 => with(tilted(means, pattern.iter().copied())),
            1 => with(tilted(means, pattern.iter().map(|p| -p))),
            2 if is_robust => with(like_worst_row(problem, smaller, means, &mut rng, monitor)?),
            _ => matrix::from_fn(means.len(), smaller.k() + 1, |i, _| {
                means[i] * rng.random_range(0.05..1.95)
            }),
        };
        let mut start = problem.project(Basis { loadings, rates: smaller.rates.clone() })?;
        start.scores = without_zeros(&start.scores);
        unless_failed(alternate::run(problem, start, trial))
    };
    let fits: Vec<_> = parallel::try_map(0..2 + effort.restarts, start)?;
    let winner = (fits.into_iter().flatten())
        .max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood))
        .ok_or_else(|| Error::Numerical("no start gave a finite likelihood".into()))?;
    let is_surplus = problem.is_large() && fits_only_noise(problem, smaller, &winner)?;
    // The first component that seems surplus may be a faint real one, so it is still fitted
    // further.
    let settles = is_robust && !(is_surplus && *follows_surplus);
    let fit = if settles { alternate::run(problem, winner.model, settling)? } else { winner };
    Ok(Growth { fit: fit.model, is_surplus })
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

fn one_component(problem: &dyn Problem, rates: Option<Rates>) -> Result<Factors> {
    let loadings = matrix::from_fn(problem.table().cols(), 1, |_, _| 1.0);
    let scores = matrix::from_fn(problem.table().rows(), 1, |_, _| 1.0);
    let plain = alternate::run(problem, Factors { scores, loadings, rates }, TRIAL)?.model;
    match problem.adapted(&plain)? {
        Some(adapted) => Ok(alternate::run(&*adapted, plain, TRIAL)?.model),
        None => Ok(plain),
    }
}

pub struct Starts {
    /// One for each K that was wanted.
    pub starts: Vec<Result<Start>>,
    pub last: Option<Growth>,
}

/// The fit at each K, from that of the `origin` to the `largest`.
pub fn grow_chain(
    problem: &dyn Problem,
    origin: Origin,
    largest: usize,
    effort: Effort,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Vec<Result<Growth>>> {
    let (rates, last) = match origin {
        Origin::Scratch(rates) => (rates, None),
        Origin::Earlier(last) => (last.fit.rates.as_ref().map(Rates::even), Some(last)),
    };
    let one = one_component(problem, rates);
    let means = one.as_ref().map(feature_means).unwrap_or_default();
    let sizes = last.as_ref().map_or(1, |last| last.fit.k()) + 1..=largest;
    let mut chain = vec![last.map_or(one.map(|fit| Growth { fit, is_surplus: false }), Ok)];
    for k in sizes {
        let smaller = chain[chain.len() - 1].as_ref().map_err(Clone::clone);
        let grow = |smaller| grown(problem, smaller, &means, effort, seed.child(k), monitor);
        chain.push(smaller.and_then(grow));
        monitor.advance(k);
        monitor.check()?;
    }
    Ok(chain)
}

impl Origin {
    pub fn k(&self) -> usize {
        match self {
            Self::Scratch(_) => 1,
            Self::Earlier(last) => last.fit.k(),
        }
    }

    /// How far a monitor advances on the way to the `largest` K.
    pub fn work_until(&self, largest: usize) -> usize {
        (self.k() + 1..=largest).sum()
    }
}

/// A start for each K in `wanted`, which is increasing and lies past any earlier search.
pub fn search(
    problem: &dyn Problem,
    origin: Origin,
    wanted: &[usize],
    restarts: usize,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Starts> {
    let (first, largest) = (origin.k(), wanted[wanted.len() - 1]);
    monitor.plan(origin.work_until(largest));
    let effort = Effort { restarts, is_brief: false };
    let mut chain = grow_chain(problem, origin, largest, effort, seed, monitor)?;
    let is_surplus = |k: usize| matches!(chain.get(k - first), Some(Ok(link)) if link.is_surplus);
    let start = |&k: &usize| {
        // The K just before the first surplus component is the likely winner.
        let is_rough = is_surplus(k) || (is_costly(problem, k) && !is_surplus(k + 1));
        chain[k - first].clone().map(|link| Start { basis: link.fit.basis(), is_rough })
    };
    let starts = wanted.iter().map(start).collect();
    Ok(Starts { starts, last: chain.pop().and_then(Result::ok) })
}

/// Fits every row. The scores begin afresh, which frees any that a penalty had held at zero.
pub fn refine(
    problem: &dyn Problem,
    start: &Start,
    mut stopping: Stopping,
) -> Result<Fitted<Factors>> {
    let loadings = without_zeros(&start.basis.loadings);
    let factors = problem.project(Basis { loadings, rates: start.basis.rates.clone() })?;
    let adapted = problem.adapted(&factors)?;
    let problem = adapted.as_deref().unwrap_or(problem);
    if start.is_rough {
        // A large problem then stops after two sweeps, which carry the start to all the rows.
        let loose = ROUGH_TOLERANCE * stopping.tolerance;
        stopping.tolerance = if problem.is_large() { f64::INFINITY } else { loose };
    }
    alternate::run(problem, factors, stopping)
}
