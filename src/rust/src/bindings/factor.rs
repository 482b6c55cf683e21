//! Entry points for factorisations. In R, `scores` is rows by K and `loadings` is features by K.

use extendr_api::{extendr, extendr_module, list, Robj};
use rayon::prelude::*;
use statrs::function::factorial::ln_factorial;

use super::convert::{matrix_view, r_attempt, r_fitted, r_list, r_matrix, unknown, Fields};
use super::discrepancy::r_scores;
use super::input::Input;
use super::run::{guard, Run};
use crate::data::Matrix;
use crate::error::Result;
use crate::fit::factor::gaussian::LeastSquares;
use crate::fit::factor::noise::{score, Noise, Sampling};
use crate::fit::factor::poisson::{Method, Nmf};
use crate::fit::factor::residual::mean_squares;
use crate::fit::factor::starts::{loosened, search};
use crate::fit::factor::{alternate, Factors, Problem};
use crate::monitor::Monitor;

#[derive(Clone, Copy)]
enum Kind {
    Poisson(Method),
    Gaussian { sum_to_one: bool },
}

impl Kind {
    fn new(spec: &Fields) -> Result<Self> {
        Ok(match spec.text("method")?.as_str() {
            "coordinate" => Self::Poisson(Method::CoordinateDescent),
            "multiplicative" => Self::Poisson(Method::Multiplicative),
            "squares" => Self::Gaussian { sum_to_one: spec.flag("sum_to_one")? },
            other => return Err(unknown("method", other)),
        })
    }

    fn problem<'a>(self, input: &'a Input, monitor: &'a Monitor) -> Result<Box<dyn Problem + 'a>> {
        Ok(match self {
            Self::Poisson(method) => Box::new(Nmf::new(input.sparse_columns()?, method, monitor)),
            Self::Gaussian { sum_to_one } => {
                Box::new(LeastSquares::new(input.table(), sum_to_one, monitor))
            }
        })
    }
}

fn factors(fit: &Fields) -> Result<Factors> {
    Ok(Factors { scores: fit.matrix("scores")?, loadings: fit.matrix("loadings")? })
}

#[extendr]
fn rust_factor_starts(x: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let (kind, largest, restarts) =
            (Kind::new(&spec)?, spec.count("largest")?, spec.count("restarts")?);
        let seed = run.seed.stage("starts");
        let starts = Input::with(&x, |input| {
            run.execute(|monitor| {
                search(&*kind.problem(input, monitor)?, largest, restarts, seed, monitor)
            })
        })?;
        let convert =
            |loadings: &Matrix| list!(parameters = list!(loadings = r_matrix(loadings))).into();
        Ok(r_list(starts.iter().map(|start| r_attempt(start, convert))))
    })
}

#[extendr]
fn rust_factor_refine(x: Robj, spec: Robj, starts: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let (kind, stopping) = (Kind::new(&spec)?, spec.stopping()?);
        let starts: Vec<Matrix> = Fields::each(&starts)?
            .iter()
            .map(|start| start.matrix("loadings"))
            .collect::<Result<_>>()?;
        let refine_all = |input: &Input, monitor: &Monitor| {
            monitor.plan(starts.iter().map(|start| start.cols).sum());
            let problem = &*kind.problem(input, monitor)?;
            let refine = |start: &Matrix| {
                let loadings = loosened(start);
                let fit = alternate::run(
                    problem,
                    Factors { scores: problem.project(&loadings)?, loadings },
                    stopping,
                );
                monitor.advance(start.cols);
                fit
            };
            Ok(starts.par_iter().with_max_len(1).map(refine).collect::<Vec<_>>())
        };
        let fits = Input::with(&x, |input| run.execute(|monitor| refine_all(input, monitor)))?;
        let parameters = |fit: &Factors| {
            list!(scores = r_matrix(&fit.scores), loadings = r_matrix(&fit.loadings)).into()
        };
        Ok(r_list(
            fits.into_iter()
                .map(|attempt| r_attempt(&attempt, |fit| r_fitted(fit, parameters(&fit.model)))),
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

#[extendr]
fn rust_factor_score(x: Robj, spec: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let sampling = Sampling {
            bins: spec.count("bins")?,
            draws: spec.count("draws")?,
            debias: spec.flag("debias")?,
            skip_unused: spec.flag("skip_unused")?,
        };
        let with_noise = |fit: &Fields| {
            let noise = match fit.optional("sd") {
                Some(_) => {
                    Noise::Gaussian { centre: fit.numbers("centre")?, sd: fit.numbers("sd")? }
                }
                None => Noise::Poisson,
            };
            Ok((factors(fit)?, noise))
        };
        let fits: Vec<(Factors, Noise)> =
            Fields::each(&fits)?.iter().map(with_noise).collect::<Result<_>>()?;
        let seed = run.seed.stage("noise");
        let score_all = |input: &Input, monitor: &Monitor| -> Result<Vec<_>> {
            monitor.plan(fits.iter().map(|fit| fit.0.k()).sum());
            let table = input.table();
            let one = |(factors, noise): &(Factors, Noise)| {
                let scores = score(
                    &table,
                    factors,
                    noise,
                    &sampling,
                    &mut seed.child(factors.k()).generator(),
                    monitor,
                );
                monitor.advance(factors.k());
                scores
            };
            fits.par_iter().with_max_len(1).map(one).collect()
        };
        let scores = Input::with(&x, |input| run.execute(|monitor| score_all(input, monitor)))?;
        Ok(r_list(scores.iter().map(|one| r_scores(one))))
    })
}

extendr_module! {
    mod factor;
    fn rust_factor_starts;
    fn rust_factor_refine;
    fn rust_factor_project;
    fn rust_poisson_log_likelihoods;
    fn rust_mean_squares;
    fn rust_factor_score;
}
