//! The noise level of a Gaussian factor model.

use super::classical::{self, Analysis};
use crate::error::{unless_failed, Result};
use crate::fit::Stopping;
use crate::matrix::{self, Columns, Matrix, View};
use crate::monitor::Monitor;
use crate::numeric::linalg::{product, solve_symmetric};
use crate::numeric::vector::dot;
use crate::parallel;
use crate::random::Seed;

const ROUGH: Stopping = Stopping { tolerance: 1e-5, max_iterations: 200 };
/// Analyses are fitted this many at a time.
const BATCH: usize = 4;

fn mean_squared_residual_correlation(correlation: View, fit: &Analysis) -> f64 {
    let (d, loadings) = (correlation.nrows(), fit.loadings.view());
    let explained = loadings.dot(&loadings.t());
    let squared = |i: usize, j: usize| {
        (correlation[(i, j)] - explained[(i, j)]).powi(2)
            / fit.uniquenesses[i]
            / fit.uniquenesses[j]
    };
    let total: f64 = (0..d).flat_map(|i| (0..i).map(move |j| squared(i, j))).sum();
    total / (d * (d - 1) / 2).max(1) as f64
}

/// Each feature's uniqueness, from the smallest factor analysis whose residuals are uncorrelated:
/// their mean squared correlation is within `limit`. If there is none, it is from the largest that
/// could be fitted, and the flag is false.
pub fn noise_shares(
    correlation: View,
    most: usize,
    limit: f64,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Option<(Vec<f64>, bool)>> {
    let mut last = None;
    for sizes in (1..=most).collect::<Vec<usize>>().chunks(BATCH) {
        let fit = |&k: &usize| {
            unless_failed(classical::fit(
                correlation,
                k,
                ROUGH,
                &mut seed.child(k).generator(),
                monitor,
            ))
        };
        for fit in parallel::try_map(sizes, fit)?.into_iter().flatten() {
            if mean_squared_residual_correlation(correlation, &fit.model) <= limit {
                return Ok(Some((fit.model.uniquenesses, true)));
            }
            last = Some((fit.model.uniquenesses, false));
        }
    }
    Ok(last)
}

/// The matrix, features by K, that takes rows to their weighted least-squares scores.
pub fn scoring_matrix(loadings: View, variances: &[f64]) -> Matrix {
    let (d, k) = (loadings.nrows(), loadings.ncols());
    let weighted = matrix::from_fn(d, k, |i, j| loadings[(i, j)] / variances[i]);
    let information = |a: usize, b: usize| dot(weighted.column_slice(a), loadings.column_slice(b));
    // Scaled to a unit diagonal, so that the ridge is slight for every component.
    let sizes: Vec<f64> = (0..k).map(|j| information(j, j).max(1e-300).sqrt()).collect();
    let scaled = matrix::from_fn(k, k, |a, b| information(a, b) / sizes[a] / sizes[b]);
    let solve = |j: usize| {
        solve_symmetric(&scaled, 1e-10, &(0..k).map(|i| f64::from(i == j)).collect::<Vec<f64>>())
    };
    let inverse = matrix::from_columns((0..k).flat_map(solve).collect(), k, k);
    let left = matrix::from_fn(d, k, |i, j| weighted[(i, j)] / sizes[j]);
    let scoring = product(left.view(), inverse.view());
    matrix::from_fn(d, k, |i, j| scoring[(i, j)] / sizes[j])
}

/// The standard deviation that residuals would have if only noise were left. Fitting each row's
/// scores absorbs some of the noise, most of all in features with large loadings.
pub fn residual_level(loadings: View, noise: &[f64], weighted: bool) -> Vec<f64> {
    let (d, k) = (loadings.nrows(), loadings.ncols());
    let scoring = scoring_matrix(loadings, &if weighted { noise.to_vec() } else { vec![1.0; d] });
    let noisy = matrix::from_fn(d, k, |i, j| noise[i] * scoring[(i, j)]);
    let in_scores =
        matrix::from_fn(k, k, |a, b| dot(scoring.column_slice(a), noisy.column_slice(b)));
    let spread = product(loadings, in_scores.view());
    let level = |i: usize| {
        let own = loadings.row(i).to_vec();
        let kept = noise[i] * (1.0 - 2.0 * dot(&own, &scoring.row(i).to_vec()));
        (kept + dot(&own, &spread.row(i).to_vec())).max(0.01 * noise[i]).sqrt()
    };
    (0..d).map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix;
    use crate::testing::assert_close;

    #[test]
    fn residuals_about_a_mean_keep_all_but_one_part_of_the_noise() {
        for level in residual_level(matrix::view_columns(&[3.0; 5], 5, 1), &[4.0; 5], true) {
            assert_close(level, (4.0_f64 * 4.0 / 5.0).sqrt(), 1e-8);
        }
    }
}
