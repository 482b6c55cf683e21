//! Entry points for mixtures. In R, `location` and `spread` have a row for each component.

use extendr_api::{extendr, extendr_module, list, List, Robj};

use super::convert::{
    field, find, from_list, from_zero, integers, r_assignments, r_attempts, r_column, r_fits,
    r_list, r_matrix, r_matrix_from, unknown, FromR,
};
use super::discrepancy::r_scores;
use super::input::Input;
use super::run::{guard, Run};
use crate::data::labels;
use crate::discrepancy::Scorer;
use crate::error::Result;
use crate::fit::mixture::coarsened::Chain;
use crate::fit::mixture::em::Em;
use crate::fit::mixture::gate::Gate;
use crate::fit::mixture::gaussian::{Covariance, Gaussian};
use crate::fit::mixture::piles::LoweredFloor;
use crate::fit::mixture::poisson::Poisson;
use crate::fit::mixture::regression::Regression;
use crate::fit::mixture::score::score;
use crate::fit::mixture::starts::{search, StartSearch};
use crate::fit::mixture::{Component, Family, Mixture};
use crate::fit::{Fitted, Stopping};
use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::numeric::order::descending;
use crate::parallel;

/// Any family, and the same again as a [`Gaussian`] if it is one.
struct AnyFamily {
    family: Box<dyn Family>,
    gaussian: Option<Gaussian>,
}

from_list!(AnyFamily, |list| {
    let name: String = field(list, "name")?;
    let family: Box<dyn Family> = match name.as_str() {
        "gaussian" => Box::new(Gaussian::from_r(list)?),
        "poisson" => Box::new(Poisson::from_r(list)?),
        "regression" => Box::new(Regression::from_r(list)?),
        other => return Err(unknown("family", other)),
    };
    Self { family, gaussian: (name == "gaussian").then(|| Gaussian::from_r(list)).transpose()? }
});
from_list!(Gaussian { covariance, centre, scale, floor });
from_list!(Poisson { dimension });
from_list!(Regression { predictors, floor, start_df });
from_list!(StartSearch { restarts, start_rows });
from_list!(Chain { components, sweeps, least_share, variance_share });

impl FromR for Covariance {
    fn from_r(name: &Robj) -> Result<Self> {
        Ok(match String::from_r(name)?.as_str() {
            "diagonal" => Self::Diagonal,
            "spherical" => Self::Spherical,
            "full" => Self::Full,
            "shared" => Self::Shared,
            other => return Err(unknown("covariance", other)),
        })
    }
}

impl AnyFamily {
    fn em<'a>(&'a self, x: &'a Input, monitor: &'a Monitor) -> Result<Em<'a>> {
        Ok(Em { family: &*self.family, data: x.dense()?, monitor })
    }

    fn mixture(&self, parameters: &Robj) -> Result<Mixture> {
        let (location, spread): (Matrix, Matrix) =
            (field(parameters, "location")?, field(parameters, "spread")?);
        let component =
            |j: usize| self.family.component(location.row(j).to_vec(), spread.row(j).to_vec());
        Ok(Mixture {
            weights: field(parameters, "weights")?,
            components: (0..location.nrows()).map(component).collect(),
            gate: field::<Option<Matrix>>(parameters, "gate")?
                .map(|coefficients| Gate { coefficients }),
        })
    }

    fn mixtures(&self, fits: &List) -> Result<Vec<Mixture>> {
        fits.values().map(|parameters| self.mixture(&parameters)).collect()
    }
}

fn r_mixture(mixture: &Mixture) -> List {
    let by_rows = |part: fn(&Component) -> &Vec<f64>| {
        let cols = part(&mixture.components[0]).len();
        r_matrix_from(mixture.k(), cols, |i, j| part(&mixture.components[i])[j])
    };
    list!(
        weights = &mixture.weights,
        location = by_rows(|component| &component.location),
        spread = by_rows(|component| &component.spread),
        gate = mixture.gate.as_ref().map_or(().into(), |gate| r_matrix(&gate.coefficients))
    )
}

/// Numbers the components from the heaviest down, so that labels are comparable between runs.
fn r_by_weight(mixture: &Mixture) -> List {
    r_mixture(&mixture.reordered(&descending(mixture.weights.iter().copied())))
}

// A start for each K from 1 to `largest`.
#[extendr]
fn rust_mixture_starts(
    x: Input,
    family: AnyFamily,
    largest: usize,
    settings: StartSearch,
    run: Run,
) -> Robj {
    guard(|| {
        let seed = run.seed.stage("starts");
        let starts =
            run.execute(|monitor| search(family.em(&x, monitor)?, largest, settings, seed))?;
        Ok(r_attempts(&starts, |start| list!(parameters = r_mixture(start))))
    })
}

// `lower_floor` is NULL, or a variance floor under which Gaussian fits are tried again.
#[extendr]
fn rust_mixture_refine(
    x: Input,
    family: AnyFamily,
    starts: List,
    stopping: Stopping,
    lower_floor: Robj,
    run: Run,
) -> Robj {
    guard(|| {
        let (data, starts) = (x.dense()?, family.mixtures(&starts)?);
        let lowered = (family.gaussian.as_ref().zip(Option::from_r(&lower_floor)?))
            .and_then(|(own, floor)| LoweredFloor::new(own, floor, data, run.seed.stage("piles")));
        let fits = run.execute(|monitor| {
            monitor.plan(starts.iter().map(Mixture::k).sum());
            let (em, base) = (family.em(&x, monitor)?, family.family.log_base_measure(data));
            Ok(parallel::map(starts, |start| {
                let mut fit = em.run(start, stopping)?;
                if let Some(lowered) = &lowered {
                    fit = lowered.refit(fit, stopping, monitor)?;
                }
                monitor.advance(fit.model.k());
                Ok(Fitted { log_likelihood: fit.log_likelihood + base, ..fit })
            }))
        })?;
        Ok(r_fits(&fits, r_by_weight))
    })
}

// The mixture whose components fit the clusters of each labeling.
#[extendr]
fn rust_partition_fit(x: Input, family: AnyFamily, labelings: List, run: Run) -> Robj {
    guard(|| {
        let labelings: Vec<Robj> = labelings.values().collect();
        let labelings: Vec<&[i32]> = labelings.iter().map(integers).collect::<Result<_>>()?;
        let fits = run.execute(|monitor| {
            let em = family.em(&x, monitor)?;
            let base = em.family.log_base_measure(em.data);
            Ok(parallel::map(labelings, |labels| {
                let labels = from_zero(labels);
                let start = em.fit_labels(&labels, labels::count(&labels))?;
                let fit = em.run(start, Stopping { tolerance: 0.0, max_iterations: 0 })?;
                Ok(Fitted { log_likelihood: fit.log_likelihood + base, ..fit })
            }))
        })?;
        Ok(r_fits(&fits, r_mixture))
    })
}

// A component's members are the rows that a fit's `labels` give it, if it has any. Otherwise they
// are `drawn` from the posterior, or are the rows for which it is the most probable.
#[extendr]
fn rust_mixture_score(
    x: Input,
    family: AnyFamily,
    fits: List,
    scorer: Scorer,
    drawn: bool,
    run: Run,
) -> Robj {
    guard(|| {
        let given: Vec<Robj> =
            fits.values().map(|fit| find(&fit, "labels")).collect::<Result<_>>()?;
        let given: Vec<Option<&[i32]>> = given.iter().map(Robj::as_integer_slice).collect();
        let (fits, seed) = (family.mixtures(&fits)?, run.seed.stage("score"));
        let scores = run.execute(|monitor| {
            monitor.plan(fits.iter().map(Mixture::k).sum());
            let em = family.em(&x, monitor)?;
            parallel::try_map(fits.iter().zip(given), |(fit, given)| {
                let (posterior, seed) = (em.posterior(fit), seed.child(fit.k()));
                let labels = match given {
                    Some(labels) => from_zero(labels),
                    None if drawn => posterior.drawn_labels(seed.stage("members"))?,
                    None => posterior.labels()?,
                };
                score(posterior, &labels, &scorer, seed)
            })
        })?;
        Ok(r_scores(&scores))
    })
}

#[extendr]
fn rust_mixture_predict(
    x: Input,
    family: AnyFamily,
    parameters: Robj,
    probabilities: bool,
    run: Run,
) -> Robj {
    guard(|| {
        let fit = &family.mixture(&parameters)?;
        if probabilities {
            let all = run.execute(|monitor| family.em(&x, monitor)?.posterior(fit).probabilities());
            return Ok(r_matrix(&all?));
        }
        let rows =
            run.execute(|monitor| family.em(&x, monitor)?.posterior(fit).labels_and_confidence());
        Ok(r_assignments(&rows?))
    })
}

// Samples the coarsened posterior at each `alpha`.
#[extendr]
fn rust_coarsened_draws(
    x: Input,
    family: AnyFamily,
    chain: Chain,
    alpha: &[f64],
    run: Run,
) -> Robj {
    guard(|| {
        let seed = run.seed.stage("coarsened");
        let chains = run.execute(|monitor| {
            chain.run_each(family.em(&x, monitor)?, family.gaussian.clone(), alpha, seed)
        })?;
        let base = family.family.log_base_measure(x.dense()?);
        Ok(r_list(&chains, |draws| {
            list!(
                loglik = draws.log_likelihoods.iter().map(|own| own + base).collect::<Vec<f64>>(),
                clusters = r_column(&draws.clusters, |&count| count as i32),
                k = draws.mode.0 as i32,
                parameters = r_by_weight(&draws.mode.1)
            )
        }))
    })
}

extendr_module! {
    mod mixture;
    fn rust_mixture_starts;
    fn rust_mixture_refine;
    fn rust_partition_fit;
    fn rust_mixture_score;
    fn rust_mixture_predict;
    fn rust_coarsened_draws;
}
