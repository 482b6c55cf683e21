//! Entry points for scaling features, and for classical factor analysis.

use extendr_api::{extendr, extendr_module, list, Robj};
use rayon::prelude::*;

use super::convert::{
    matrix_view, numbers, r_attempt, r_fitted, r_list, r_matrix, r_matrix_from, Fields,
};
use super::input::Input;
use super::run::{guard, Run};
use crate::data::profile::Moments;
use crate::fit::factor::classical;
use crate::fit::factor::level::{first_white, residual_level, scoring_matrix};
use crate::numeric::lanczos::leading_eigenvector;
use crate::numeric::vector::add_scaled;
use crate::random::{normal, Seed};

#[extendr]
fn rust_column_moments(x: Robj, run: Robj) -> Robj {
    guard(|| {
        let run = Run::new(&run)?;
        let moments: Vec<Moments> = Input::with(&x, |input| {
            let (rows, cols) = input.shape();
            run.execute(|monitor| {
                let one =
                    |j: usize| monitor.check().map(|()| Moments::new(input.stored_column(j), rows));
                (0..cols).into_par_iter().map(one).collect()
            })
        })?;
        let field = |read: fn(&Moments) -> f64| moments.iter().map(read).collect::<Vec<f64>>();
        let shares = moments.iter().filter_map(|column| column.negative_share);
        let negative_share = shares.clone().sum::<f64>() / shares.count().max(1) as f64;
        Ok(list!(mean = field(|m| m.mean), sd = field(|m| m.sd), negative_share = negative_share)
            .into())
    })
}

#[extendr]
fn rust_scale_columns(x: Robj, scale: Robj) -> Robj {
    guard(|| {
        let (x, scale) = (matrix_view(&x)?, numbers(&scale)?);
        Ok(r_matrix_from(x.rows, x.cols, |i, j| x.at(i, j) / scale[j]))
    })
}

#[extendr]
fn rust_correlation(x: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (spec, run) = (Fields::new(&spec)?, Run::new(&run)?);
        let (centre, scale) = (spec.numbers("centre")?, spec.numbers("scale")?);
        let matrix = Input::with(&x, |input| {
            run.execute(|monitor| classical::correlation(&input.table(), &centre, &scale, monitor))
        })?;
        Ok(r_matrix(&matrix))
    })
}

#[extendr]
fn rust_factor_analyses(correlation: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (correlation, spec, run) =
            (matrix_view(&correlation)?, Fields::new(&spec)?, Run::new(&run)?);
        let (sizes, stopping, seed) =
            (spec.numbers("k")?, spec.stopping()?, run.seed.stage("analysis"));
        let fits: Vec<_> = run.execute(|monitor| {
            let fit = |&k: &f64| {
                classical::fit(
                    correlation,
                    k as usize,
                    stopping,
                    &mut seed.child(k as usize).generator(),
                    monitor,
                )
            };
            Ok(sizes.par_iter().map(fit).collect())
        })?;
        let parameters = |fit: &classical::Analysis| {
            list!(loadings = r_matrix(&fit.loadings), uniquenesses = fit.uniquenesses.clone())
                .into()
        };
        Ok(r_list(
            fits.iter()
                .map(|attempt| r_attempt(attempt, |fit| r_fitted(fit, parameters(&fit.model)))),
        ))
    })
}

// The uniquenesses of the first analysis that leaves uncorrelated residuals, or else of the last.
#[extendr]
fn rust_noise_shares(correlation: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (correlation, spec, run) =
            (matrix_view(&correlation)?, Fields::new(&spec)?, Run::new(&run)?);
        let (most, rows, excess) =
            (spec.count("most")?, spec.number("rows")?, spec.number("excess")?);
        let seed = run.seed.stage("analysis");
        let found =
            run.execute(|monitor| first_white(correlation, most, excess / rows, seed, monitor))?;
        Ok(found.map_or(().into(), |(shares, white)| list!(shares = shares, white = white).into()))
    })
}

#[extendr]
fn rust_residual_level(loadings: Robj, noise: Robj, weighted: Robj) -> Robj {
    guard(|| {
        let weighted = weighted.as_bool() == Some(true);
        Ok(residual_level(matrix_view(&loadings)?, &numbers(&noise)?, weighted).into())
    })
}

#[extendr]
fn rust_scoring_matrix(loadings: Robj, variances: Robj) -> Robj {
    guard(|| Ok(r_matrix(&scoring_matrix(matrix_view(&loadings)?, &numbers(&variances)?))))
}

// Of a symmetric matrix with no negative eigenvalue.
#[extendr]
fn rust_leading_eigenvector(matrix: Robj) -> Robj {
    guard(|| {
        let (matrix, mut rng) = (matrix_view(&matrix)?, Seed(0).generator());
        let start = (0..matrix.rows).map(|_| normal(&mut rng)).collect();
        let apply = |vector: &[f64], out: &mut [f64]| {
            matrix.columns().zip(vector).for_each(|(column, &v)| add_scaled(out, v, column));
        };
        Ok(leading_eigenvector(start, apply).into())
    })
}

extendr_module! {
    mod analysis;
    fn rust_column_moments;
    fn rust_scale_columns;
    fn rust_correlation;
    fn rust_factor_analyses;
    fn rust_noise_shares;
    fn rust_residual_level;
    fn rust_scoring_matrix;
    fn rust_leading_eigenvector;
}
