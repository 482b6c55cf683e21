//! Cholesky factors, triangular solves and products of small dense matrices.

use multiversion::multiversion;
use ndarray::linalg::general_mat_mul;

use super::strip::{self, WIDTH, ZERO};
use super::vector::{add_scaled, dot, Real};
use crate::matrix::{self, Columns, ColumnsMut, Matrix, View};

/// A pivot below this share of its diagonal entry is rounding error.
const PIVOT_PRECISION: f64 = 1e-12;

/// The lower Cholesky factor, from the lower triangle of `symmetric`.
/// Pivot j, the variance of column j given the earlier ones, is raised to `floor[j]`.
pub fn cholesky(symmetric: &Matrix, floor: &[f64]) -> Matrix {
    let d = symmetric.nrows();
    let mut lower = matrix::zeros(d, d);
    for j in 0..d {
        let mut column = symmetric.column_slice(j)[j..].to_vec();
        for earlier in 0..j {
            add_scaled(&mut column, -lower[(j, earlier)], &lower.column_slice(earlier)[j..]);
        }
        let least = floor[j].max(PIVOT_PRECISION * symmetric[(j, j)]);
        column[0] = column[0].max(least);
        let root = column[0].sqrt();
        for (target, value) in lower.column_slice_mut(j)[j..].iter_mut().zip(column) {
            *target = value / root;
        }
    }
    lower
}

/// Overwrites `b` with the solution of `lower x = b`.
pub fn solve_lower(lower: &Matrix, b: &mut [f64]) {
    for j in 0..lower.nrows() {
        b[j] /= lower[(j, j)];
        let solved = b[j];
        if solved != 0.0 {
            add_scaled(&mut b[j + 1..], -solved, &lower.column_slice(j)[j + 1..]);
        }
    }
}

/// Each row's squared Mahalanobis length, under the covariance whose Cholesky factor is `lower`.
#[multiversion(targets("x86_64+avx2"))]
pub fn whitened_squares(lower: &Matrix, rows: View) -> Vec<f64> {
    let (mut white, mut squares) = (vec![ZERO; rows.ncols()], Vec::with_capacity(rows.nrows()));
    for start in (0..rows.nrows()).step_by(WIDTH) {
        let (len, mut total) = (strip::load(rows, start, &mut white), ZERO);
        for i in 0..rows.ncols() {
            let mut rest = white[i];
            for (j, earlier) in white[..i].iter().enumerate() {
                let weight = lower[(i, j)];
                rest = strip::zip(&rest, earlier, |rest, z| rest - weight * z);
            }
            let inverse = 1.0 / lower[(i, i)];
            white[i] = strip::map(&rest, |rest| rest * inverse);
            total = strip::zip(&total, &white[i], |total, z| total + z * z);
        }
        squares.extend(&total[..len]);
    }
    squares
}

/// The log determinant of a triangular matrix.
pub fn log_determinant(lower: &Matrix) -> f64 {
    lower.diag().iter().map(|pivot| pivot.ln()).sum()
}

/// The inverse of `lower`, packed by rows. It whitens data whose Cholesky factor is `lower`.
pub fn packed_inverse(lower: &Matrix) -> Vec<f64> {
    let inverse = &invert_lower(lower);
    (0..lower.nrows()).flat_map(|i| (0..=i).map(move |j| inverse[(i, j)])).collect()
}

pub fn invert_lower(lower: &Matrix) -> Matrix {
    let mut inverse = matrix::from_fn(lower.nrows(), lower.nrows(), |i, j| f64::from(i == j));
    for column in inverse.column_slices_mut() {
        solve_lower(lower, column);
    }
    inverse
}

/// The solution of `(symmetric + ridge I) x = b`.
pub fn solve_symmetric(symmetric: &Matrix, ridge: f64, b: &[f64]) -> Vec<f64> {
    let d = symmetric.nrows();
    let ridged = matrix::from_fn(d, d, |i, j| symmetric[(i, j)] + ridge * f64::from(i == j));
    solve_factored(&cholesky(&ridged, &vec![ridge; d]), b)
}

/// The solution of `lower lower' x = b`.
pub fn solve_factored(lower: &Matrix, b: &[f64]) -> Vec<f64> {
    let mut x = b.to_vec();
    solve_lower(lower, &mut x);
    for j in (0..lower.nrows()).rev() {
        x[j] = (x[j] - dot(&lower.column_slice(j)[j + 1..], &x[j + 1..])) / lower[(j, j)];
    }
    x
}

/// The cross-product `x' x`. For a few long columns it is faster than a general product.
#[multiversion(targets("x86_64+avx2"))]
pub fn gram(columns: View) -> Matrix {
    let mut result = matrix::zeros(columns.ncols(), columns.ncols());
    for i in 0..columns.ncols() {
        for j in 0..=i {
            let product = dot(columns.column_slice(i), columns.column_slice(j));
            (result[(i, j)], result[(j, i)]) = (product, product);
        }
    }
    result
}

/// Gram-Schmidt in place, on columns of this many `rows`. A column in the span of the earlier ones
/// becomes zero.
#[multiversion(targets("x86_64+avx2"))]
pub fn orthonormalise<T: Real>(axes: &mut [T], rows: usize) {
    for j in 0..axes.len() / rows {
        let (done, rest) = axes.split_at_mut(j * rows);
        let axis = &mut rest[..rows];
        let before = dot(axis, axis).sqrt();
        for earlier in done.chunks_exact(rows) {
            let overlap = dot(axis, earlier);
            add_scaled(axis, -overlap, earlier);
        }
        let norm = dot(axis, axis).sqrt();
        let factor =
            if norm > T::flushed(500.0) * T::epsilon() * before { norm.recip() } else { T::zero() };
        axis.iter_mut().for_each(|value| *value *= factor);
    }
}

/// The matrix product, column-major whatever the layout of the two.
pub fn product(a: View, b: View) -> Matrix {
    let mut result = matrix::zeros(a.nrows(), b.ncols());
    general_mat_mul(1.0, &a, &b, 0.0, &mut result);
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::{self, Columns};
    use crate::numeric::moments::{covariance, whitened};
    use crate::testing::{assert_close, normal_sample};

    #[test]
    fn whitening_gives_the_identity() {
        let mixed = product(normal_sample(50, 4, 1).view(), normal_sample(4, 4, 2).view());
        let result = covariance(whitened(mixed.view()).view());
        for (i, j) in (0..16).map(|n| (n / 4, n % 4)) {
            assert_close(result[(i, j)], f64::from(i == j), 1e-9);
        }
    }

    #[test]
    fn a_singular_matrix_gets_the_floor() {
        let lower = cholesky(&matrix::from_columns(vec![4.0; 4], 2, 2), &[0.25, 0.25]);
        assert_eq!(lower.values(), [2.0, 2.0, 0.0, 0.5]);
    }
}
