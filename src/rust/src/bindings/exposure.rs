//! Entry points that fit the exposures of known signatures.

use extendr_api::{extendr, extendr_module, list, Robj};

use super::convert::{from_list, r_indices, r_list, r_matrix};
use super::factor::{r_dispersion, r_rates};
use super::input::Input;
use super::run::{guard, Run};
use crate::fit::exposure::cohort::{Cohort, ExposureTuning};
use crate::fit::exposure::prune::{candidates, Candidate};
use crate::fit::factor::dispersion::Dispersion;
use crate::fit::factor::Basis;

from_list!(ExposureTuning { present, absent, share_spread, row_slack, toll, rounds });

// The candidates, smallest first.
#[extendr]
fn rust_exposure_candidates(x: Input, catalogue: Basis, tuning: ExposureTuning, run: Run) -> Robj {
    guard(|| {
        let (found, noise) = run.execute(|monitor| {
            let mut cohort =
                Cohort::new(x.sparse()?.transposed(), catalogue, None, tuning, monitor);
            cohort.settle()?;
            Ok((candidates(&mut cohort)?, cohort.noise))
        })?;
        Ok(r_list(&found, |Candidate { signatures, fit, misfits, weakest }| {
            list!(
                signatures = r_indices(signatures),
                scores = r_matrix(&fit.scores),
                rates = r_rates(&fit.rates),
                dispersion = r_dispersion(&noise),
                misfits = misfits,
                weakest = weakest.map(|own| own.0 as i32 + 1),
                strength = weakest.map(|own| own.1)
            )
        }))
    })
}

// The exposures of new tumours, if each signature has so many `users` among the `fitted` ones.
#[extendr]
fn rust_exposures(
    x: Input,
    signatures: Basis,
    dispersion: Dispersion,
    users: &[f64],
    fitted: f64,
    tuning: ExposureTuning,
    run: Run,
) -> Robj {
    guard(|| {
        let prices: Vec<f64> = users.iter().map(|&users| tuning.price(users, fitted)).collect();
        let fit = run.execute(|monitor| {
            let rows = x.sparse()?.transposed();
            let mut cohort = Cohort::new(rows, signatures, Some(dispersion), tuning, monitor);
            cohort.refit(Some(&prices), true)?;
            cohort.reweigh(false)?;
            cohort.refit(Some(&prices), true)?;
            Ok(cohort.factors(&(0..prices.len()).collect::<Vec<_>>()))
        })?;
        Ok(r_matrix(&fit.scores))
    })
}

extendr_module! {
    mod exposure;
    fn rust_exposure_candidates;
    fn rust_exposures;
}
