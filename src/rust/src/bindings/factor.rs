//! Entry points that fit non-negative factorisations. In R, `scores` is rows by K and `loadings` is
//! features by K.

use extendr_api::{extendr, extendr_module, list, List, Robj};
use statrs::function::factorial::ln_factorial;

use super::convert::{
    each, expected, field, find, from_list, r_attempts, r_fits, r_list, r_matrix, unknown, Indices,
};
use super::input::Input;
use super::run::{guard, Run};
use crate::error::Result;
use crate::fit::factor::coordinate::Method;
use crate::fit::factor::dispersion::Dispersion;
use crate::fit::factor::least_squares::LeastSquares;
use crate::fit::factor::poisson::Nmf;
use crate::fit::factor::rates::Rates;
use crate::fit::factor::robust::{Robust, Robustness};
use crate::fit::factor::starts::{grow_chain, refine, search, Effort, Growth, Origin, Start};
use crate::fit::factor::{Basis, Factors, Problem};
use crate::fit::Stopping;
use crate::monitor::Monitor;
use crate::parallel;

/// What is fitted, and how.
#[derive(Clone, Copy)]
enum FactorModel {
    Poisson(Method, Option<Robustness>),
    LeastSquares { sum_to_one: bool },
}

from_list!(FactorModel, |list| match field::<String>(list, "method")?.as_str() {
    "coordinate" => Self::Poisson(Method::CoordinateDescent, field(list, "robustness")?),
    "multiplicative" => Self::Poisson(Method::Multiplicative, field(list, "robustness")?),
    "squares" => Self::LeastSquares { sum_to_one: field(list, "sum_to_one")? },
    other => return Err(unknown("method", other)),
});
from_list!(Robustness { sparsity, knee, row_slack, most_total, negative_binomial, dispersion });
from_list!(Dispersion { base, by_total, by_mean });
from_list!(Factors { scores, loadings, rates });
from_list!(Basis { loadings, rates });
from_list!(Rates, |list| Self {
    groups: field::<Indices>(list, "groups")?.0.into(),
    by_group: field(list, "by_group")?,
});
from_list!(Origin, |list| match field::<Option<bool>>(list, "surplus")? {
    Some(is_surplus) => Self::Earlier(Growth { fit: Factors::from_r(list)?, is_surplus }),
    None => Self::Scratch(field(list, "rates")?),
});
from_list!(Start, |list| Self {
    basis: Basis::from_r(list)?,
    is_rough: field::<Option<bool>>(list, "rough")? == Some(true),
});

impl FactorModel {
    fn problem<'a>(self, x: &'a Input, monitor: &'a Monitor) -> Result<Box<dyn Problem + 'a>> {
        Ok(match self {
            Self::Poisson(method, None) => Box::new(Nmf::new(x.sparse()?, method, monitor)),
            Self::Poisson(method, Some(settings)) => {
                Box::new(Robust::new(Nmf::new(x.sparse()?, method, monitor), settings))
            }
            Self::LeastSquares { sum_to_one } => {
                Box::new(LeastSquares::new(x.table(), sum_to_one, monitor))
            }
        })
    }
}

/// R knows the groups already, so only their rates go back.
pub fn r_rates(rates: &Option<Rates>) -> Robj {
    rates.as_ref().map_or(().into(), |rates| r_matrix(&rates.by_group))
}

pub fn r_dispersion(&Dispersion { base, by_total, by_mean }: &Dispersion) -> List {
    list!(base = base, by_total = by_total, by_mean = by_mean)
}

fn r_growth(Growth { fit, is_surplus }: &Growth) -> List {
    let (scores, loadings) = (r_matrix(&fit.scores), r_matrix(&fit.loadings));
    list!(scores = scores, loadings = loadings, rates = r_rates(&fit.rates), surplus = is_surplus)
}

// The `origin` has any first `rates`, or is the `last` that a search for smaller K returned.
#[extendr]
fn rust_factor_starts(
    x: Input,
    model: FactorModel,
    k: &[i32],
    restarts: usize,
    origin: Origin,
    run: Run,
) -> Robj {
    guard(|| {
        let seed = run.seed.stage("starts");
        let wanted: Vec<usize> = k.iter().map(|&k| k as usize).collect();
        let found = run.execute(|monitor| {
            search(&*model.problem(&x, monitor)?, origin, &wanted, restarts, seed, monitor)
        })?;
        let starts = r_attempts(&found.starts, |Start { basis, is_rough }| {
            let (loadings, rates) = (r_matrix(&basis.loadings), r_rates(&basis.rates));
            list!(parameters = list!(loadings = loadings, rates = rates, rough = is_rough))
        });
        let last = found.last.map_or(Robj::from(()), |last| r_growth(&last).into());
        Ok(list!(starts = starts, last = last))
    })
}

// Grows several searches side by side. Each of the `reruns` has its own `x` and `origin`, and gets
// its fit at every K from there to the `largest`.
#[extendr]
fn rust_factor_reruns(
    reruns: List,
    model: FactorModel,
    largest: usize,
    restarts: usize,
    run: Run,
) -> Robj {
    guard(|| {
        let read = |rerun: Robj| {
            let x = Input::try_from(&find(&rerun, "x")?).map_err(|_| expected("counts"))?;
            Ok((x, field::<Origin>(&rerun, "origin")?))
        };
        let (reruns, seed) = (reruns.values().map(read).collect::<Result<Vec<_>>>()?, run.seed);
        let effort = Effort { restarts, is_brief: true };
        let chains = run.execute(|monitor| {
            monitor.plan(reruns.iter().map(|rerun| rerun.1.work_until(largest)).sum());
            parallel::try_map(reruns.into_iter().enumerate(), |(number, (x, origin))| {
                let seed = seed.stage("reruns").child(number);
                grow_chain(&*model.problem(&x, monitor)?, origin, largest, effort, seed, monitor)
            })
        })?;
        Ok(r_list(&chains, |chain| r_attempts(chain, |link| list!(parameters = r_growth(link)))))
    })
}

#[extendr]
fn rust_factor_refine(
    x: Input,
    model: FactorModel,
    starts: List,
    stopping: Stopping,
    run: Run,
) -> Robj {
    guard(|| {
        let starts: Vec<Start> = each(&starts)?;
        let fits = run.execute(|monitor| {
            monitor.plan(starts.iter().map(|start| start.basis.loadings.ncols()).sum());
            let problem = &*model.problem(&x, monitor)?;
            Ok(parallel::map(&starts, |start| {
                let fit = refine(problem, start, stopping);
                monitor.advance(start.basis.loadings.ncols());
                fit
            }))
        })?;
        Ok(r_fits(&fits, |fit| {
            let (scores, loadings) = (r_matrix(&fit.scores), r_matrix(&fit.loadings));
            list!(scores = scores, loadings = loadings, rates = r_rates(&fit.rates))
        }))
    })
}

// The scores of the rows, for fixed loadings.
#[extendr]
fn rust_factor_project(x: Input, model: FactorModel, basis: Basis, run: Run) -> Robj {
    guard(|| Ok(r_matrix(&run.execute(|monitor| model.problem(&x, monitor)?.solve_scores(basis))?)))
}

#[extendr]
fn rust_poisson_log_likelihoods(x: Input, fits: List, run: Run) -> Robj {
    guard(|| {
        let (fits, counts) = (each::<Factors>(&fits)?, x.sparse()?);
        run.execute(|monitor| -> Result<Vec<f64>> {
            let base: f64 = counts.values.iter().map(|&count| ln_factorial(count as u64)).sum();
            let problem = Nmf::new(counts, Method::Multiplicative, monitor);
            fits.iter().map(|fit| Ok(problem.log_likelihood(fit)? - base)).collect()
        })
    })
}

#[extendr]
fn rust_dispersions(x: Input, fits: List, run: Run) -> Robj {
    guard(|| {
        let fits: Vec<Factors> = each(&fits)?;
        let found = run.execute(|_| {
            let rows = x.sparse()?.transposed();
            let totals = rows.totals();
            Ok(parallel::map(&fits, |fit| Dispersion::estimate(&rows, &totals, fit)))
        })?;
        Ok(r_list(&found, r_dispersion))
    })
}

extendr_module! {
    mod factor;
    fn rust_factor_starts;
    fn rust_factor_reruns;
    fn rust_factor_refine;
    fn rust_factor_project;
    fn rust_poisson_log_likelihoods;
    fn rust_dispersions;
}
