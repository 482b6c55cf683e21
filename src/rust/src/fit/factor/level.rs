//! The noise level of a Gaussian factor model.

use rayon::prelude::*;

use super::classical::{self, Analysis};
use crate::data::{Matrix, View};
use crate::error::{survivor, Result};
use crate::fit::Stopping;
use crate::monitor::Monitor;
use crate::numeric::linalg::{product, solve_symmetric};
use crate::numeric::vector::dot;
use crate::random::Seed;

const ROUGH: Stopping = Stopping { tolerance: 1e-5, max_iterations: 200 };
/// Analyses are fitted this many at a time.
const BATCH: usize = 4;

fn mean_squared_residual_correlation(correlation: View, fit: &Analysis) -> f64 {
    let (d, loadings) = (correlation.rows, fit.loadings.view().array());
    let explained = loadings.dot(&loadings.t());
    let squared = |i: usize, j: usize| {
        (correlation.at(i, j) - explained[(i, j)]).powi(2)
            / fit.uniquenesses[i]
            / fit.uniquenesses[j]
    };
    let total: f64 = (0..d).flat_map(|i| (0..i).map(move |j| squared(i, j))).sum();
    total / (d * (d - 1) / 2).max(1) as f64
}

/// Each feature's share of noise, from the first analysis whose residuals have a mean squared
/// correlation within `bar`, and true; or else from the last that could be fitted, and false.
pub fn first_white(
    correlation: View,
    most: usize,
    bar: f64,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Option<(Vec<f64>, bool)>> {
    let mut last = None;
    for sizes in (1..=most).collect::<Vec<usize>>().chunks(BATCH) {
        let fit = |&k: &usize| {
            survivor(classical::fit(correlation, k, ROUGH, &mut seed.child(k).generator(), monitor))
        };
        for fit in sizes.par_iter().map(fit).collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            if mean_squared_residual_correlation(correlation, &fit.model) <= bar {
                return Ok(Some((fit.model.uniquenesses, true)));
            }
            last = Some((fit.model.uniquenesses, false));
        }
    }
    Ok(last)
}

/// The matrix, features by K, that takes rows to their weighted least-squares scores.
pub fn scoring_matrix(loadings: View, variances: &[f64]) -> Matrix {
    let (d, k) = (loadings.rows, loadings.cols);
    let weighted = Matrix::from_fn(d, k, |i, j| loadings.at(i, j) / variances[i]);
    let information = |a: usize, b: usize| dot(weighted.column(a), loadings.column(b));
    // Scaled to a unit diagonal, so that the ridge is slight for every component.
    let sizes: Vec<f64> = (0..k).map(|j| information(j, j).max(1e-300).sqrt()).collect();
    let scaled = Matrix::from_fn(k, k, |a, b| information(a, b) / sizes[a] / sizes[b]);
    let solve = |j: usize| {
        solve_symmetric(&scaled, 1e-10, &(0..k).map(|i| f64::from(i == j)).collect::<Vec<f64>>())
    };
    let inverse = Matrix::new((0..k).flat_map(solve).collect(), k, k);
    let left = Matrix::from_fn(d, k, |i, j| weighted[(i, j)] / sizes[j]);
    let scoring = product(left.view(), inverse.view());
    Matrix::from_fn(d, k, |i, j| scoring[(i, j)] / sizes[j])
}

/// The standard deviation that residuals would have if only noise were left. Fitting each row's
/// scores absorbs some of the noise, most of all in features with large loadings.
pub fn residual_level(loadings: View, noise: &[f64], weighted: bool) -> Vec<f64> {
    let (d, k) = (loadings.rows, loadings.cols);
    let scoring = scoring_matrix(loadings, &if weighted { noise.to_vec() } else { vec![1.0; d] });
    let noisy = Matrix::from_fn(d, k, |i, j| noise[i] * scoring[(i, j)]);
    let in_scores = Matrix::from_fn(k, k, |a, b| dot(scoring.column(a), noisy.column(b)));
    let spread = product(loadings, in_scores.view());
    let level = |i: usize| {
        let own = loadings.row(i);
        let kept = noise[i] * (1.0 - 2.0 * dot(&own, &scoring.view().row(i)));
        (kept + dot(&own, &spread.view().row(i))).max(0.01 * noise[i]).sqrt()
    };
    (0..d).map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn residuals_about_a_mean_keep_all_but_one_part_of_the_noise() {
        for level in residual_level(View::new(&[3.0; 5], 5, 1), &[4.0; 5], true) {
            assert_close(level, (4.0_f64 * 4.0 / 5.0).sqrt(), 1e-8);
        }
    }
}
