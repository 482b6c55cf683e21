//! Entry points that read a factorisation's residuals.

use extendr_api::{extendr, extendr_module, list, List, Robj};

use super::convert::{each, expected, from_list, r_list, r_matrix};
use super::discrepancy::r_scores;
use super::input::Input;
use super::run::{guard, Run};
use crate::data::Table;
use crate::error::Result;
use crate::fit::factor::noise::{score, Noise, Sampling};
use crate::fit::factor::patterns::{CountSearch, SpectraSearch};
use crate::fit::factor::residual::mean_squares;
use crate::fit::factor::variances::component_variances;
use crate::fit::factor::Factors;
use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::parallel;
use crate::random::Generator;

/// A fit, with what R knows of its Gaussian noise. Counts have none of that.
struct NoisyFit {
    factors: Factors,
    centre: Option<Vec<f64>>,
    sd: Option<Vec<f64>>,
    variances: Option<Matrix>,
}

from_list!(NoisyFit { factors: Factors::from_r, centre, sd, variances });
from_list!(Sampling { bins, draws, debias, skip_unused });
from_list!(CountSearch { mean_offset, clip, one_in, least_searched });
from_list!(SpectraSearch { white_noise, slight_share, least_share, symmetric_weight });

impl NoisyFit {
    fn centre(&self) -> Result<&[f64]> {
        self.centre.as_deref().ok_or_else(|| expected("a centre"))
    }
}

/// Runs `work` on each fit, with a stream of random numbers of its own.
fn map_fits<T: Send>(
    x: &Input,
    fits: &List,
    run: &Run,
    work: impl Fn(&Table, &NoisyFit, &mut Generator, &Monitor) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let (fits, seed) = (each::<NoisyFit>(fits)?, run.seed.stage("noise"));
    run.execute(|monitor| {
        monitor.plan(fits.iter().map(|fit| fit.factors.k()).sum());
        let table = x.table();
        parallel::try_map(&fits, |fit| {
            let value = work(&table, fit, &mut seed.child(fit.factors.k()).generator(), monitor);
            monitor.advance(fit.factors.k());
            value
        })
    })
}

// The paper's discrepancy.
#[extendr]
fn rust_factor_score(x: Input, fits: List, sampling: Sampling, run: Run) -> Robj {
    guard(|| {
        let scores = map_fits(&x, &fits, &run, |table, fit, rng, monitor| {
            let noise = match &fit.sd {
                Some(sd) => {
                    Noise::Gaussian { centre: fit.centre()?, sd, variances: fit.variances.as_ref() }
                }
                None => Noise::Poisson,
            };
            score(table, &fit.factors, &noise, &sampling, rng, monitor)
        })?;
        Ok(r_scores(&scores))
    })
}

// The default discrepancy.
#[extendr]
fn rust_factor_patterns(
    x: Input,
    fits: List,
    counts: CountSearch,
    spectra: SpectraSearch,
    run: Run,
) -> Robj {
    guard(|| {
        let misfits = map_fits(&x, &fits, &run, |table, fit, rng, monitor| match &fit.sd {
            Some(sd) => spectra.misfit(table, &fit.factors, sd, rng, monitor),
            None => counts.misfit(table, &fit.factors, rng, monitor),
        })?;
        Ok(r_list(&misfits, |misfit| list!(ratio = misfit.ratio, parts = &misfit.parts)))
    })
}

#[extendr]
fn rust_mean_squares(x: Input, fits: List, run: Run) -> Robj {
    guard(|| {
        let squares = map_fits(&x, &fits, &run, |table, fit, _, monitor| {
            mean_squares(table, &fit.factors, fit.centre()?, monitor)
        })?;
        Ok(r_list(&squares, Vec::clone))
    })
}

#[extendr]
fn rust_component_variances(x: Input, fits: List, skip_unused: bool, run: Run) -> Robj {
    guard(|| {
        let variances = map_fits(&x, &fits, &run, |table, fit, _, monitor| {
            component_variances(table, &fit.factors, fit.centre()?, skip_unused, monitor)
        })?;
        Ok(r_list(&variances, r_matrix))
    })
}

extendr_module! {
    mod factor_score;
    fn rust_factor_score;
    fn rust_factor_patterns;
    fn rust_mean_squares;
    fn rust_component_variances;
}
