//! Entry points for mixtures.

use extendr_api::{extendr, extendr_module, list, Robj};
use rayon::prelude::*;

use super::convert::{
    matrix_view, numbers, r_assignments, r_attempt, r_fitted, r_list, r_matrix, unknown, Fields,
};
use super::discrepancy::{r_scores, scorer};
use super::run::{guard, Run};
use crate::data::Matrix;
use crate::error::Result;
use crate::fit::mixture::em::Em;
use crate::fit::mixture::gate::Gate;
use crate::fit::mixture::gaussian::{Covariance, Gaussian};
use crate::fit::mixture::piles::Lift;
use crate::fit::mixture::poisson::Poisson;
use crate::fit::mixture::regression::Regression;
use crate::fit::mixture::score::{score, Membership};
use crate::fit::mixture::starts::{search, Search};
use crate::fit::mixture::{Component, Family, Mixture};

pub fn gaussian(spec: &Fields) -> Result<Gaussian> {
    Ok(Gaussian {
        covariance: match spec.text("covariance")?.as_str() {
            "diagonal" => Covariance::Diagonal,
            "spherical" => Covariance::Spherical,
            "full" => Covariance::Full,
            "shared" => Covariance::Shared,
            other => return Err(unknown("covariance", other)),
        },
        centre: spec.numbers("centre")?,
        scale: spec.numbers("scale")?,
        floor: spec.numbers("floor")?,
    })
}

pub fn read_family(spec: &Robj) -> Result<Box<dyn Family>> {
    let spec = &Fields::new(spec)?;
    Ok(match spec.text("name")?.as_str() {
        "gaussian" => Box::new(gaussian(spec)?),
        "poisson" => Box::new(Poisson { dimension: spec.count("dimension")? }),
        "regression" => Box::new(Regression {
            predictors: spec.count("predictors")?,
            floor: spec.numbers("floor")?,
            start_df: spec.optional_number("start_df")?,
        }),
        other => return Err(unknown("family", other)),
    })
}

/// In R, `location` and `spread` have one row a component.
fn mixture(family: &dyn Family, parameters: &Fields) -> Result<Mixture> {
    let (location, spread) = (parameters.get("location")?, parameters.get("spread")?);
    let (location, spread) = (matrix_view(&location)?, matrix_view(&spread)?);
    Ok(Mixture {
        weights: parameters.numbers("weights")?,
        gate: match parameters.optional("gate") {
            Some(_) => Some(Gate { coefficients: parameters.matrix("gate")? }),
            None => None,
        },
        components: (0..location.rows)
            .map(|j| family.component(location.row(j), spread.row(j)))
            .collect(),
    })
}

pub fn mixtures(family: &dyn Family, parameters: &Robj) -> Result<Vec<Mixture>> {
    Fields::each(parameters)?.iter().map(|one| mixture(family, one)).collect()
}

pub fn r_mixture(mixture: &Mixture) -> Robj {
    let by_rows = |part: fn(&Component) -> &Vec<f64>| {
        let cols = part(&mixture.components[0]).len();
        r_matrix(&Matrix::from_fn(mixture.k(), cols, |i, j| part(&mixture.components[i])[j]))
    };
    list!(
        weights = mixture.weights.clone(),
        location = by_rows(|component| &component.location),
        spread = by_rows(|component| &component.spread),
        gate = mixture.gate.as_ref().map_or(().into(), |gate| r_matrix(&gate.coefficients))
    )
    .into()
}

/// Numbers the components from the heaviest down, so that labels are comparable between runs.
pub fn by_weight(mixture: &Mixture) -> Mixture {
    let mut order: Vec<usize> = (0..mixture.k()).collect();
    order.sort_by(|&a, &b| mixture.weights[b].total_cmp(&mixture.weights[a]));
    mixture.reordered(&order)
}

#[extendr]
fn rust_mixture_starts(x: Robj, family: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let (family, seed) = (&*read_family(&family)?, run.seed.stage("starts"));
        let settings =
            Search { restarts: spec.count("restarts")?, sample_size: spec.count("start_rows")? };
        let largest = spec.count("largest")?;
        let starts =
            run.execute(|monitor| search(Em { family, data, monitor }, largest, settings, seed))?;
        Ok(r_list(starts.iter().map(|start| {
            r_attempt(start, |mixture| list!(parameters = r_mixture(mixture)).into())
        })))
    })
}

#[extendr]
fn rust_mixture_refine(x: Robj, family: Robj, spec: Robj, starts: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let lift = match spec.optional("lifted_floor") {
            Some(floor) => {
                let own = gaussian(&Fields::new(&family)?)?;
                Lift::new(&own, numbers(&floor)?, data, run.seed.stage("piles"))
            }
            None => None,
        };
        let (family, stopping) = (&*read_family(&family)?, spec.stopping()?);
        let starts = mixtures(family, &starts)?;
        let fits: Vec<Result<_>> = run.execute(|monitor| {
            monitor.plan(starts.iter().map(Mixture::k).sum());
            let base = family.log_base_measure(data);
            let refine = |start: Mixture| {
                let mut fit = Em { family, data, monitor }.run(start, stopping)?;
                if let Some(lift) = &lift {
                    fit = lift.refit(fit, stopping, monitor)?;
                }
                fit.log_likelihood += base;
                monitor.advance(fit.model.k());
                Ok(fit)
            };
            Ok(starts.into_par_iter().with_max_len(1).map(refine).collect())
        })?;
        Ok(r_list(fits.iter().map(|attempt| {
            r_attempt(attempt, |fit| r_fitted(fit, r_mixture(&by_weight(&fit.model))))
        })))
    })
}

#[extendr]
fn rust_mixture_score(x: Robj, family: Robj, spec: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let (family, seed) = (&*read_family(&family)?, run.seed.stage("score"));
        let (fits, scorer) = (mixtures(family, &fits)?, scorer(&spec.get("discrepancy")?)?);
        let membership = match spec.text("membership")?.as_str() {
            "probable" => Membership::MostProbable,
            "drawn" => Membership::Drawn,
            other => return Err(unknown("membership", other)),
        };
        let scores: Vec<_> = run.execute(|monitor| {
            monitor.plan(fits.iter().map(Mixture::k).sum());
            let em = Em { family, data, monitor };
            (fits.par_iter().with_max_len(1))
                .map(|fit| score(em.posterior(fit), membership, &scorer, seed.child(fit.k())))
                .collect()
        })?;
        Ok(r_list(scores.iter().map(|one| r_scores(one))))
    })
}

#[extendr]
fn rust_mixture_predict(x: Robj, family: Robj, spec: Robj, parameters: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let family = &*read_family(&family)?;
        let fit = &mixture(family, &Fields::new(&parameters)?)?;
        if spec.flag("probabilities")? {
            let all =
                run.execute(|monitor| Em { family, data, monitor }.posterior(fit).probabilities());
            return Ok(r_matrix(&all?));
        }
        let rows = run.execute(|monitor| {
            Em { family, data, monitor }.posterior(fit).labels_and_confidence()
        })?;
        Ok(r_assignments(&rows))
    })
}

extendr_module! {
    mod mixture;
    fn rust_mixture_starts;
    fn rust_mixture_refine;
    fn rust_mixture_score;
    fn rust_mixture_predict;
}
