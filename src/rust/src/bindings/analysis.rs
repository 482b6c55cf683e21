//! Entry points for classical factor analysis.

use extendr_api::{extendr, extendr_module, list, Robj};

use super::convert::{r_fits, r_matrix};
use super::input::Input;
use super::run::{guard, Run};
use crate::fit::factor::classical;
use crate::fit::factor::noise_level::{noise_shares, residual_level, scoring_matrix};
use crate::fit::Stopping;
use crate::matrix::{Columns, View};
use crate::numeric::eigen::leading_eigenvector;
use crate::numeric::vector::add_scaled;
use crate::parallel;
use crate::random::{normal_matrix, Seed};

#[extendr]
fn rust_correlation(x: Input, centre: &[f64], scale: &[f64], run: Run) -> Robj {
    guard(|| {
        Ok(r_matrix(
            &run.execute(|monitor| classical::correlation(&x.table(), centre, scale, monitor))?,
        ))
    })
}

#[extendr]
fn rust_factor_analyses(correlation: View, k: &[i32], stopping: Stopping, run: Run) -> Robj {
    guard(|| {
        let seed = run.seed.stage("analysis");
        let fits = run.execute(|monitor| {
            Ok(parallel::map(k.iter().map(|&k| k as usize), |k| {
                classical::fit(correlation, k, stopping, &mut seed.child(k).generator(), monitor)
            }))
        })?;
        Ok(r_fits(&fits, |fit| {
            list!(loadings = r_matrix(&fit.loadings), uniquenesses = &fit.uniquenesses)
        }))
    })
}

// `white` says whether the residuals are uncorrelated. NULL if no analysis could be fitted.
#[extendr]
fn rust_noise_shares(correlation: View, most: usize, limit: f64, run: Run) -> Robj {
    guard(|| {
        let seed = run.seed.stage("analysis");
        let found = run.execute(|monitor| noise_shares(correlation, most, limit, seed, monitor))?;
        Ok(found
            .map_or(Robj::from(()), |(shares, white)| list!(shares = shares, white = white).into()))
    })
}

#[extendr]
fn rust_residual_level(loadings: View, noise: &[f64], weighted: bool) -> Robj {
    guard(|| Ok(residual_level(loadings, noise, weighted)))
}

#[extendr]
fn rust_scoring_matrix(loadings: View, variances: &[f64]) -> Robj {
    guard(|| Ok(r_matrix(&scoring_matrix(loadings, variances))))
}

// The matrix must have no negative eigenvalue.
#[extendr]
fn rust_leading_eigenvector(symmetric: View) -> Robj {
    guard(|| {
        let start = normal_matrix(symmetric.nrows(), 1, &mut Seed(0).generator());
        Ok(leading_eigenvector(start.values().to_vec(), |vector, out| {
            symmetric
                .column_slices()
                .zip(vector)
                .for_each(|(column, &v)| add_scaled(out, v, column));
        }))
    })
}

extendr_module! {
    mod analysis;
    fn rust_correlation;
    fn rust_factor_analyses;
    fn rust_noise_shares;
    fn rust_residual_level;
    fn rust_scoring_matrix;
    fn rust_leading_eigenvector;
}
