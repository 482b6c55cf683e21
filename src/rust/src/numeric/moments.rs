//! Means, covariances and the transformations that remove them.

use super::linalg::{cholesky, invert_lower};
use crate::data::{Matrix, View};

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// With the maximum-likelihood divisor, n.
pub fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|x| (x - centre).powi(2)).sum();
    (centre, (squares / values.len() as f64).sqrt())
}

/// The best cut of a line in two: the share of the variance that it explains, and the last value
/// below it.
pub fn best_threshold(mut values: Vec<f64>) -> (f64, f64) {
    values.sort_unstable_by(f64::total_cmp);
    let (n, (centre, sd)) = (values.len() as f64, mean_and_sd(&values));
    let (mut best, mut below) = ((0.0, centre), 0.0);
    for (count, &value) in (1..values.len()).map(|count| count as f64).zip(&values) {
        below += (value - centre) / sd;
        let explained = below * below / (count * (n - count));
        if explained > best.0 {
            best = (explained, value);
        }
    }
    best
}

pub fn centred(points: View) -> Matrix {
    let means: Vec<f64> = points.columns().map(mean).collect();
    Matrix::from_fn(points.rows, points.cols, |i, j| points.at(i, j) - means[j])
}

/// Each column with mean 0 and variance 1.
pub fn standardised(points: View) -> Matrix {
    let moments: Vec<(f64, f64)> = points.columns().map(mean_and_sd).collect();
    Matrix::from_fn(points.rows, points.cols, |i, j| {
        (points.at(i, j) - moments[j].0) / moments[j].1.max(f64::MIN_POSITIVE)
    })
}

pub fn covariance(centred: View) -> Matrix {
    let array = centred.array();
    Matrix::from_array((array.t().dot(&array) / centred.rows as f64).view())
}

/// The points with mean 0 and identity covariance.
pub fn whitened(points: View) -> Matrix {
    let centred = centred(points);
    let floor = vec![f64::MIN_POSITIVE; points.cols];
    let inverse = invert_lower(&cholesky(&covariance(centred.view()), &floor));
    Matrix::from_array(centred.view().array().dot(&inverse.view().array().t()).view())
}

/// Each row at length 1. A row of zeros has no direction, and stays as it is.
pub fn unit_rows(points: View) -> Matrix {
    let length = |i: usize| points.columns().map(|x| x[i] * x[i]).sum::<f64>().sqrt();
    let lengths: Vec<f64> = (0..points.rows).map(|i| length(i).max(f64::MIN_POSITIVE)).collect();
    Matrix::from_fn(points.rows, points.cols, |i, j| points.at(i, j) / lengths[i])
}
