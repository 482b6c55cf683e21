//! Repeats sweeps, each from a point extrapolated along the last step. These likelihoods have long,
//! flat ridges, which plain alternation climbs slowly.

use ndarray::Zip;

use super::rates::Rates;
use super::{Factors, Problem};
use crate::error::{Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::Matrix;

/// One small gain may only mean that the extrapolation overshot. This many in a row are
/// convergence.
const PATIENCE: usize = 4;

/// No entry falls below a quarter of its value, so all stay positive.
fn extrapolated(current: &Matrix, previous: &Matrix, momentum: f64) -> Matrix {
    Zip::from(current)
        .and(previous)
        .map_collect(|&now, &before| (now + momentum * (now - before)).max(0.25 * now))
}

/// The objective never falls: a sweep that would lower it is dropped.
pub fn run(problem: &dyn Problem, start: Factors, stopping: Stopping) -> Result<Fitted<Factors>> {
    let mut best =
        Fitted { model: start, log_likelihood: f64::NEG_INFINITY, iterations: 0, converged: false };
    let mut previous: Option<Factors> = None;
    let (mut momentum, mut stalled) = (0.5_f64, 0);
    while !best.converged && best.iterations < stopping.max_iterations {
        let mut trial = match previous.take().filter(|_| problem.extrapolates()) {
            Some(previous) => Factors {
                scores: extrapolated(&best.model.scores, &previous.scores, momentum),
                loadings: extrapolated(&best.model.loadings, &previous.loadings, momentum),
                rates: best.model.rates.as_ref().zip(previous.rates).map(|(now, before)| Rates {
                    by_group: extrapolated(&now.by_group, &before.by_group, momentum),
                    ..before
                }),
            },
            None => best.model.clone(),
        };
        let objective = problem.sweep(&mut trial, best.iterations)?;
        let gain = objective - best.log_likelihood;
        if gain > 0.0 {
            previous = Some(std::mem::replace(&mut best.model, trial));
            best.log_likelihood = objective;
            momentum = (1.08 * momentum).min(0.97);
        } else {
            momentum /= 1.4;
        }
        stalled = if gain > stopping.tolerance { 0 } else { stalled + 1 };
        best.iterations += 1;
        // In a large problem the gains shrink steadily, so one small gain is enough.
        let is_slight = gain > 0.0 && gain < stopping.tolerance / 2.0;
        best.converged = stalled >= PATIENCE || (is_slight && problem.is_large());
    }
    if best.log_likelihood.is_finite() {
        Ok(best)
    } else {
        Err(Error::Numerical("the likelihood is not finite".into()))
    }
}
