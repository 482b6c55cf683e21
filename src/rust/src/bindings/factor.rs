//! Entry points for factorisations. In R, `scores` is rows by K and `loadings` is features by K.

use extendr_api::{extendr, extendr_module, list, Robj};
use rayon::prelude::*;
use statrs::function::factorial::ln_factorial;

use super::convert::{matrix_view, r_attempt, r_fitted, r_list, r_matrix, unknown, Fields};
use super::input::Input;
use super::run::{guard, Run};
use crate::error::Result;
use crate::fit::factor::dispersion::Dispersion;
use crate::fit::factor::gaussian::LeastSquares;
use crate::fit::factor::line::Method;
use crate::fit::factor::poisson::Nmf;
use crate::fit::factor::residual::mean_squares;
use crate::fit::factor::robust::{Robust, Robustness};
use crate::fit::factor::starts::{refine, search, Link, Start};
use crate::fit::factor::{Factors, Problem};
use crate::monitor::Monitor;

#[derive(Clone, Copy)]
enum Kind {
    Poisson(Method, Option<Robustness>),
    Gaussian { sum_to_one: bool },
}

fn robustness(spec: Robj) -> Result<Robustness> {
    let spec = Fields::new(&spec)?;
    let dispersion = |terms: Robj| -> Result<Dispersion> {
        let terms = Fields::new(&terms)?;
        Ok(Dispersion {
            base: terms.number("base")?,
            by_total: terms.number("by_total")?,
            by_mean: terms.number("by_mean")?,
        })
    };
    Ok(Robustness {
        sparsity: spec.number("sparsity")?,
        knee: spec.number("knee")?,
        row_slack: spec.number("row_slack")?,
        most_total: spec.number("most_total")?,
        negative_binomial: spec.flag("negative_binomial")?,
        dispersion: spec.optional("dispersion").map(dispersion).transpose()?,
    })
}

impl Kind {
    fn new(spec: &Fields) -> Result<Self> {
        let robust = spec.optional("robustness").map(robustness).transpose()?;
        Ok(match spec.text("method")?.as_str() {
            "coordinate" => Self::Poisson(Method::CoordinateDescent, robust),
            "multiplicative" => Self::Poisson(Method::Multiplicative, robust),
            "squares" => Self::Gaussian { sum_to_one: spec.flag("sum_to_one")? },
            other => return Err(unknown("method", other)),
        })
    }

    fn problem<'a>(self, input: &'a Input, monitor: &'a Monitor) -> Result<Box<dyn Problem + 'a>> {
        Ok(match self {
            Self::Poisson(method, robustness) => {
                let plain = Nmf::new(input.sparse_columns()?, method, monitor);
                match robustness {
                    Some(settings) => Box::new(Robust::new(plain, settings)),
                    None => Box::new(plain),
                }
            }
            Self::Gaussian { sum_to_one } => {
                Box::new(LeastSquares::new(input.table(), sum_to_one, monitor))
            }
        })
    }
}

pub fn factors(fit: &Fields) -> Result<Factors> {
    Ok(Factors { scores: fit.matrix("scores")?, loadings: fit.matrix("loadings")? })
}

fn r_factors(fit: &Factors) -> Robj {
    list!(scores = r_matrix(&fit.scores), loadings = r_matrix(&fit.loadings)).into()
}

#[extendr]
fn rust_factor_starts(x: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let (kind, restarts) = (Kind::new(&spec)?, spec.count("restarts")?);
        let wanted: Vec<usize> = spec.numbers("k")?.into_iter().map(|k| k as usize).collect();
        let seed = run.seed.stage("starts");
        let link = |last: Robj| -> Result<Link> {
            let last = Fields::new(&last)?;
            Ok(Link { fit: factors(&last)?, is_surplus: last.flag("surplus")? })
        };
        let last = spec.optional("last").map(link).transpose()?;
        let found = Input::with(&x, |input| {
            run.execute(|monitor| {
                search(&*kind.problem(input, monitor)?, last, &wanted, restarts, seed, monitor)
            })
        })?;
        let convert = |start: &Start| {
            list!(parameters = list!(loadings = r_matrix(&start.loadings), hasty = start.is_hasty))
                .into()
        };
        let starts = r_list(found.starts.iter().map(|start| r_attempt(start, convert)));
        let r_link = |Link { fit, is_surplus }: Link| -> Robj {
            let (scores, loadings) = (r_matrix(&fit.scores), r_matrix(&fit.loadings));
            list!(scores = scores, loadings = loadings, surplus = is_surplus).into()
        };
        Ok(list!(starts = starts, last = found.last.map_or(().into(), r_link)).into())
    })
}

#[extendr]
fn rust_factor_refine(x: Robj, spec: Robj, starts: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let (kind, stopping) = (Kind::new(&spec)?, spec.stopping()?);
        let read = |start: &Fields| {
            let is_hasty = start.optional("hasty").is_some() && start.flag("hasty")?;
            Ok(Start { loadings: start.matrix("loadings")?, is_hasty })
        };
        let starts: Vec<Start> = Fields::each(&starts)?.iter().map(read).collect::<Result<_>>()?;
        let refine_all = |input: &Input, monitor: &Monitor| {
            monitor.plan(starts.iter().map(|start| start.loadings.cols).sum());
            let problem = &*kind.problem(input, monitor)?;
            let one = |start: &Start| {
                let fit = refine(problem, start, stopping);
                monitor.advance(start.loadings.cols);
                fit
            };
            Ok(starts.par_iter().with_max_len(1).map(one).collect::<Vec<_>>())
        };
        let fits = Input::with(&x, |input| run.execute(|monitor| refine_all(input, monitor)))?;
        Ok(r_list(
            fits.into_iter()
                .map(|attempt| r_attempt(&attempt, |fit| r_fitted(fit, r_factors(&fit.model)))),
        ))
    })
}

#[extendr]
fn rust_factor_project(x: Robj, spec: Robj, loadings: Robj, run: Robj) -> Robj {
    guard(|| {
        let (kind, run) = (Kind::new(&Fields::new(&spec)?)?, Run::new(&run)?);
        let loadings = matrix_view(&loadings)?.to_matrix();
        let scores = Input::with(&x, |input| {
            run.execute(|monitor| kind.problem(input, monitor)?.solve_scores(&loadings))
        })?;
        Ok(r_matrix(&scores))
    })
}

#[extendr]
fn rust_poisson_log_likelihoods(x: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let fits: Vec<Factors> = Fields::each(&fits)?.iter().map(factors).collect::<Result<_>>()?;
        let all = |input: &Input, monitor: &Monitor| -> Result<Vec<f64>> {
            let columns = input.sparse_columns()?;
            let base: f64 = columns.values.iter().map(|&count| ln_factorial(count as u64)).sum();
            let problem = Nmf::new(columns, Method::Multiplicative, monitor);
            fits.iter().map(|fit| Ok(problem.log_likelihood(fit)? - base)).collect()
        };
        Ok(Input::with(&x, |input| Run::new(&run)?.execute(|monitor| all(input, monitor)))?.into())
    })
}

#[extendr]
fn rust_row_divisors(x: Robj) -> Robj {
    guard(|| Input::with(&x, |input| Ok(input.sparse_columns()?.common_divisors().into())))
}

#[extendr]
fn rust_dispersions(x: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let fits: Vec<Factors> = Fields::each(&fits)?.iter().map(factors).collect::<Result<_>>()?;
        let all = |input: &Input| -> Result<Vec<Dispersion>> {
            let rows = input.sparse_columns()?.transposed();
            let totals = rows.totals();
            Ok(fits.par_iter().map(|fit| Dispersion::estimate(&rows, &totals, fit)).collect())
        };
        let found = Input::with(&x, |input| Run::new(&run)?.execute(|_| all(input)))?;
        let terms = |d: &Dispersion| {
            list!(base = d.base, by_total = d.by_total, by_mean = d.by_mean).into()
        };
        Ok(r_list(found.iter().map(terms)))
    })
}

#[extendr]
fn rust_mean_squares(x: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let with_centre = |fit: &Fields| Ok((factors(fit)?, fit.numbers("centre")?));
        let fits: Vec<_> = Fields::each(&fits)?.iter().map(with_centre).collect::<Result<_>>()?;
        let all = |input: &Input, monitor: &Monitor| -> Result<Vec<Vec<f64>>> {
            let table = input.table();
            fits.par_iter()
                .map(|(fit, centre)| mean_squares(&table, fit, centre, monitor))
                .collect()
        };
        let squares =
            Input::with(&x, |input| Run::new(&run)?.execute(|monitor| all(input, monitor)))?;
        Ok(r_list(squares.into_iter().map(Robj::from)))
    })
}

extendr_module! {
    mod factor;
    fn rust_factor_starts;
    fn rust_factor_refine;
    fn rust_factor_project;
    fn rust_poisson_log_likelihoods;
    fn rust_mean_squares;
    fn rust_row_divisors;
    fn rust_dispersions;
}
