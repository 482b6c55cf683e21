//! Entry points that fit non-negative factorisations. In R, `scores` is rows by K and `loadings` is
//! features by K.

use extendr_api::{extendr, extendr_module, list, List, Robj};
use statrs::function::factorial::ln_factorial;

use super::convert::{
    each, field, from_list, r_attempts, r_fits, r_list, r_matrix, unknown, FromR,
};
use super::input::Input;
use super::run::{guard, Run};
use crate::error::Result;
use crate::fit::factor::coordinate::Method;
use crate::fit::factor::dispersion::Dispersion;
use crate::fit::factor::least_squares::LeastSquares;
use crate::fit::factor::poisson::Nmf;
use crate::fit::factor::robust::{Robust, Robustness};
use crate::fit::factor::starts::{refine, search, Growth, Start};
use crate::fit::factor::{Factors, Problem};
use crate::fit::Stopping;
use crate::matrix::View;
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
from_list!(Factors { scores, loadings });
from_list!(Growth, |list| Self {
    fit: Factors::from_r(list)?,
    is_surplus: field(list, "surplus")?
});
from_list!(Start, |list| Self {
    loadings: field(list, "loadings")?,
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

// `last` is NULL, or what an earlier search for smaller K returned under that name.
#[extendr]
fn rust_factor_starts(
    x: Input,
    model: FactorModel,
    k: &[i32],
    restarts: usize,
    last: Robj,
    run: Run,
) -> Robj {
    guard(|| {
        let (last, seed) = (Option::<Growth>::from_r(&last)?, run.seed.stage("starts"));
        let wanted: Vec<usize> = k.iter().map(|&k| k as usize).collect();
        let found = run.execute(|monitor| {
            search(&*model.problem(&x, monitor)?, last, &wanted, restarts, seed, monitor)
        })?;
        let starts = r_attempts(&found.starts, |start| {
            list!(parameters = list!(loadings = r_matrix(&start.loadings), rough = start.is_rough))
        });
        let last = found.last.map_or(Robj::from(()), |Growth { fit, is_surplus }| {
            let (scores, loadings) = (r_matrix(&fit.scores), r_matrix(&fit.loadings));
            list!(scores = scores, loadings = loadings, surplus = is_surplus).into()
        });
        Ok(list!(starts = starts, last = last))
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
            monitor.plan(starts.iter().map(|start| start.loadings.ncols()).sum());
            let problem = &*model.problem(&x, monitor)?;
            Ok(parallel::map(&starts, |start| {
                let fit = refine(problem, start, stopping);
                monitor.advance(start.loadings.ncols());
                fit
            }))
        })?;
        Ok(r_fits(&fits, |fit| {
            list!(scores = r_matrix(&fit.scores), loadings = r_matrix(&fit.loadings))
        }))
    })
}

// The scores of the rows, for fixed loadings.
#[extendr]
fn rust_factor_project(x: Input, model: FactorModel, loadings: View, run: Run) -> Robj {
    guard(|| {
        let loadings = loadings.to_owned();
        Ok(r_matrix(&run.execute(|monitor| model.problem(&x, monitor)?.solve_scores(&loadings))?))
    })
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
        Ok(r_list(&found, |d| list!(base = d.base, by_total = d.by_total, by_mean = d.by_mean)))
    })
}

extendr_module! {
    mod factor;
    fn rust_factor_starts;
    fn rust_factor_refine;
    fn rust_factor_project;
    fn rust_poisson_log_likelihoods;
    fn rust_dispersions;
}
