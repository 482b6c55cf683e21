//! Means, covariances and the transformations that remove them.

use super::linalg::{cholesky, invert_lower, product};
use super::order::sort;
use super::vector::add_scaled;
use crate::matrix::{self, Columns, ColumnsMut, Matrix, View};

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The SD has the maximum-likelihood divisor, n.
pub fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|x| (x - centre).powi(2)).sum();
    (centre, (squares / values.len() as f64).sqrt())
}

/// Two-means on a line. Returns the share of the variance that the best cut explains, and the
/// largest value below that cut.
pub fn best_threshold(mut values: Vec<f64>) -> (f64, f64) {
    sort(&mut values);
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
    let means: Vec<f64> = points.column_slices().map(mean).collect();
    matrix::from_fn(points.nrows(), points.ncols(), |i, j| points[(i, j)] - means[j])
}

/// Each column with mean 0 and variance 1.
pub fn standardised(points: View) -> Matrix {
    let moments: Vec<(f64, f64)> = points.column_slices().map(mean_and_sd).collect();
    matrix::from_fn(points.nrows(), points.ncols(), |i, j| {
        (points[(i, j)] - moments[j].0) / moments[j].1.max(f64::MIN_POSITIVE)
    })
}

pub fn covariance(centred: View) -> Matrix {
    product(centred.t(), centred) / centred.nrows() as f64
}

/// The pooled within-group covariance, from the cross-product of all rows, and each group's size
/// and sum as a column.
pub fn within_covariance(products: &Matrix, sums: View, sizes: &[f64]) -> Matrix {
    let mut within = products.clone();
    for (sum, size) in sums.column_slices().zip(sizes) {
        for (column, x) in within.column_slices_mut().zip(sum) {
            add_scaled(column, -x / size, sum);
        }
    }
    within / sizes.iter().sum::<f64>()
}

/// The points with mean 0 and identity covariance.
pub fn whitened(points: View) -> Matrix {
    let centred = centred(points);
    let floor = vec![f64::MIN_POSITIVE; points.ncols()];
    let inverse = invert_lower(&cholesky(&covariance(centred.view()), &floor));
    product(centred.view(), inverse.t())
}

/// Each row at length 1. A row of zeros has no direction, and stays as it is.
pub fn unit_rows(points: View) -> Matrix {
    let length = |i: usize| points.column_slices().map(|x| x[i] * x[i]).sum::<f64>().sqrt();
    let lengths: Vec<f64> = (0..points.nrows()).map(|i| length(i).max(f64::MIN_POSITIVE)).collect();
    matrix::from_fn(points.nrows(), points.ncols(), |i, j| points[(i, j)] / lengths[i])
}
