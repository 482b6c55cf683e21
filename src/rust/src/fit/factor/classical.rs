//! Classical factor analysis, by maximum likelihood on the correlation matrix.

use ndarray::linalg::general_mat_mul;
use ndarray::{Array1, Array2, Axis};

use crate::data::Table;
use crate::error::{Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::{self, Matrix, View};
use crate::monitor::Monitor;
use crate::numeric::eigen::principal_axes;
use crate::numeric::linalg::{cholesky, invert_lower, log_determinant};
use crate::numeric::special::LN_TAU;
use crate::numeric::strip::{WIDTH, ZERO};
use crate::random::Generator;

/// A feature keeps at least this share of its variance as noise.
const LEAST_UNIQUENESS: f64 = 1e-7;

#[derive(Clone, Debug)]
pub struct Analysis {
    /// Features by K, on the scale of standardised features.
    pub loadings: Matrix,
    pub uniquenesses: Vec<f64>,
}

/// The mean product of each pair of features, after `centre` and `scale`.
pub fn correlation(
    table: &Table,
    centre: &[f64],
    scale: &[f64],
    monitor: &Monitor,
) -> Result<Matrix> {
    let d = table.cols();
    let (mut total, mut block) = (Array2::<f64>::zeros((d, d)), vec![ZERO; d]);
    for start in (0..table.rows()).step_by(WIDTH) {
        monitor.check()?;
        let len = table.load(start, &mut block);
        let rows = Array2::from_shape_fn((d, len), |(j, i)| (block[j][i] - centre[j]) / scale[j]);
        general_mat_mul(1.0 / table.rows() as f64, &rows, &rows.t(), 1.0, &mut total);
    }
    Ok(matrix::column_major(total.view()))
}

/// The inverse and log determinant of a positive definite matrix.
fn invert(matrix: View) -> (Array2<f64>, f64) {
    let lower = cholesky(&matrix::column_major(matrix), &vec![f64::MIN_POSITIVE; matrix.nrows()]);
    let inverse = invert_lower(&lower);

    (inverse.t().dot(&inverse), 2.0 * log_determinant(&lower))
}

/// EM from the principal axes. The log-likelihood is for one standardised row.
pub fn fit(
    correlation: View,
    k: usize,
    stopping: Stopping,
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Fitted<Analysis>> {
    let (s, d) = (correlation, correlation.nrows() as f64);
    let axes = principal_axes(correlation, k, rng)?;

    let mut loadings =
        &axes * &(&s.dot(&axes) * &axes).sum_axis(Axis(0)).mapv(|v| 0.9 * v.max(0.0).sqrt());
    let floored = |explained: Array1<f64>| explained.mapv(|v| (1.0 - v).max(LEAST_UNIQUENESS));
    let mut uniquenesses = floored((&loadings * &loadings).sum_axis(Axis(1)));
    let (mut previous, mut iterations) = (f64::NEG_INFINITY, 0);
    loop {
        monitor.check()?;
        let weighted = &loadings / &uniquenesses.view().insert_axis(Axis(1));
        let (posterior, log_volume) = invert((Array2::eye(k) + loadings.t().dot(&weighted)).view());
        let regression = weighted.dot(&posterior);
        let cross = s.dot(&regression);
        let trace = uniquenesses.mapv(f64::recip).sum() - (&cross * &weighted).sum();
        let log_likelihood =
            -0.5 * (d * LN_TAU + log_volume + uniquenesses.mapv(f64::ln).sum() + trace);
        if !log_likelihood.is_finite() {
            return Err(Error::Numerical("the likelihood is not finite".into()));
        }
        let converged = log_likelihood - previous <= stopping.tolerance * d;
        if converged || iterations == stopping.max_iterations {
            let model = Analysis {
                loadings: matrix::column_major(loadings.view()),
                uniquenesses: uniquenesses.to_vec(),
            };
            return Ok(Fitted { model, log_likelihood, iterations, converged });
        }
        let second_moment = posterior + regression.t().dot(&cross);
        loadings = cross.dot(&invert(second_moment.view()).0);
        uniquenesses = floored((&loadings * &cross).sum_axis(Axis(1)));
        // Absorbing the factors' own covariance (parameter expansion) speeds EM up greatly.
        let root =
            cholesky(&matrix::column_major(second_moment.view()), &vec![f64::MIN_POSITIVE; k]);
        loadings = loadings.dot(&root);
        (previous, iterations) = (log_likelihood, iterations + 1);
    }
}
