//! Alternating sweeps with extrapolation, which crosses the long flat valleys of these fits.

use super::{Factors, Problem};
use crate::data::Matrix;
use crate::error::{Error, Result};
use crate::fit::{Fitted, Stopping};

/// One small gain may be a setback of the extrapolation. This many in a row are convergence.
const PATIENCE: usize = 4;

fn beyond(current: &Matrix, previous: &Matrix, momentum: f64) -> Matrix {
    let step = |(&now, &before): (&f64, &f64)| (now + momentum * (now - before)).max(0.25 * now);
    Matrix::new(
        current.values.iter().zip(&previous.values).map(step).collect(),
        current.rows,
        current.cols,
    )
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
                scores: beyond(&best.model.scores, &previous.scores, momentum),
                loadings: beyond(&best.model.loadings, &previous.loadings, momentum),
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
        // In a large problem gains shrink steadily, so a slight one is no setback.
        let is_slight = gain > 0.0 && gain < stopping.tolerance / 2.0;
        best.converged = stalled >= PATIENCE || (is_slight && problem.is_large());
    }
    if best.log_likelihood.is_finite() {
        Ok(best)
    } else {
        Err(Error::Numerical("the likelihood is not finite".into()))
    }
}
