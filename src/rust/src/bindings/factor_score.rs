//! Entry points that score factorisations.

use extendr_api::{extendr, extendr_module, Robj};
use rayon::prelude::*;

use super::convert::{r_list, r_matrix, Fields};
use super::discrepancy::r_scores;
use super::factor::factors;
use super::input::Input;
use super::run::{guard, Run};
use crate::data::Table;
use crate::error::Result;
use crate::fit::factor::leftover::{in_counts, Measurements};
use crate::fit::factor::noise::{score, Noise, Sampling};
use crate::fit::factor::variances::component_variances;
use crate::fit::factor::Factors;
use crate::monitor::Monitor;
use crate::random::Generator;

/// Scores each fit on its own stream of random numbers.
fn score_each<Law: Sync, Scores: Send>(
    x: &Robj,
    fits: &[(Factors, Law)],
    run: &Run,
    score: impl Fn(&Table, &Factors, &Law, &mut Generator, &Monitor) -> Result<Scores> + Sync,
) -> Result<Vec<Scores>> {
    let seed = run.seed.stage("noise");
    let all = |input: &Input, monitor: &Monitor| {
        monitor.plan(fits.iter().map(|fit| fit.0.k()).sum());
        let table = input.table();
        let one = |(fit, noise): &(Factors, Law)| {
            let scores = score(&table, fit, noise, &mut seed.child(fit.k()).generator(), monitor);
            monitor.advance(fit.k());
            scores
        };
        fits.par_iter().with_max_len(1).map(one).collect()
    };
    Input::with(x, |input| run.execute(|monitor| all(input, monitor)))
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
                Some(_) => Noise::Gaussian {
                    centre: fit.numbers("centre")?,
                    sd: fit.numbers("sd")?,
                    variances: fit
                        .optional("variances")
                        .map(|_| fit.matrix("variances"))
                        .transpose()?,
                },
                None => Noise::Poisson,
            };
            Ok((factors(fit)?, noise))
        };
        let fits: Vec<(Factors, Noise)> =
            Fields::each(&fits)?.iter().map(with_noise).collect::<Result<_>>()?;
        let scores = score_each(&x, &fits, &run, |table, fit, noise, rng, monitor| {
            score(table, fit, noise, &sampling, rng, monitor)
        })?;
        Ok(r_list(scores.iter().map(|one| r_scores(one))))
    })
}

#[extendr]
fn rust_factor_patterns(x: Robj, spec: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let measurements = |fit: &Fields| -> Result<Measurements> {
            Ok(Measurements {
                sd: fit.numbers("sd")?,
                white_noise: spec.number("white_noise")?,
                least_share: spec.number("least_share")?,
                slight_share: spec.number("slight_share")?,
                symmetric_weight: spec.number("symmetric_weight")?,
            })
        };
        let with_noise = |fit: &Fields| {
            Ok((factors(fit)?, fit.optional("sd").map(|_| measurements(fit)).transpose()?))
        };
        let fits: Vec<_> = Fields::each(&fits)?.iter().map(with_noise).collect::<Result<_>>()?;
        let scores = score_each(&x, &fits, &run, |table, fit, noise, rng, monitor| match noise {
            Some(measurements) => measurements.discrepancies(table, fit, rng, monitor),
            None => in_counts(table, fit, rng, monitor),
        })?;
        Ok(r_list(scores.into_iter().map(Robj::from)))
    })
}

#[extendr]
fn rust_component_variances(x: Robj, spec: Robj, fits: Robj, run: Robj) -> Robj {
    guard(|| {
        let (skip_unused, run) = (Fields::new(&spec)?.flag("skip_unused")?, Run::new(&run)?);
        let with_centre = |fit: &Fields| Ok((factors(fit)?, fit.numbers("centre")?));
        let fits: Vec<_> = Fields::each(&fits)?.iter().map(with_centre).collect::<Result<_>>()?;
        let variances = score_each(&x, &fits, &run, |table, fit, centre, _, monitor| {
            component_variances(table, fit, centre, skip_unused, monitor)
        })?;
        Ok(r_list(variances.iter().map(r_matrix)))
    })
}

extendr_module! {
    mod factor_score;
    fn rust_factor_score;
    fn rust_factor_patterns;
    fn rust_component_variances;
}
