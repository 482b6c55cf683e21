//! Factorisations of small dense matrices.

use multiversion::multiversion;

use super::strip::{self, WIDTH, ZERO};
use super::vector::{add_scaled, dot, Real};
use crate::data::{Matrix, View};
use crate::random::{normal_matrix, Generator};

/// A pivot below this share of its diagonal entry is rounding error.
const PIVOT_PRECISION: f64 = 1e-12;

/// The lower Cholesky factor, from the lower triangle of `symmetric`.
/// Pivot j, the variance of column j given the earlier ones, is raised to `floor[j]`.
pub fn cholesky(symmetric: &Matrix, floor: &[f64]) -> Matrix {
    let d = symmetric.rows;
    let mut lower = Matrix::zeros(d, d);
    for j in 0..d {
        let mut column = symmetric.column(j)[j..].to_vec();
        for earlier in 0..j {
            add_scaled(&mut column, -lower[(j, earlier)], &lower.column(earlier)[j..]);
        }
        let least = floor[j].max(PIVOT_PRECISION * symmetric[(j, j)]);
        column[0] = column[0].max(least);
        let root = column[0].sqrt();
        for (target, value) in lower.column_mut(j)[j..].iter_mut().zip(column) {
            *target = value / root;
        }
    }
    lower
}

/// Overwrites `b` with the solution of `lower x = b`.
pub fn solve_lower(lower: &Matrix, b: &mut [f64]) {
    for j in 0..lower.rows {
        b[j] /= lower[(j, j)];
        let solved = b[j];
        if solved != 0.0 {
            add_scaled(&mut b[j + 1..], -solved, &lower.column(j)[j + 1..]);
        }
    }
}

/// For each row, the squared length of the solution of `lower x = row`.
#[multiversion(targets("x86_64+avx2"))]
pub fn whitened_squares(lower: &Matrix, rows: View) -> Vec<f64> {
    let (mut white, mut squares) = (vec![ZERO; rows.cols], Vec::with_capacity(rows.rows));
    for start in (0..rows.rows).step_by(WIDTH) {
        let (len, mut total) = (strip::load(rows, start, &mut white), ZERO);
        for i in 0..rows.cols {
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

pub fn invert_lower(lower: &Matrix) -> Matrix {
    let mut inverse = Matrix::from_fn(lower.rows, lower.rows, |i, j| f64::from(i == j));
    for column in inverse.columns_mut() {
        solve_lower(lower, column);
    }
    inverse
}

/// The solution of `(symmetric + ridge I) x = b`.
pub fn solve_symmetric(symmetric: &Matrix, ridge: f64, b: &[f64]) -> Vec<f64> {
    let d = symmetric.rows;
    let ridged = Matrix::from_fn(d, d, |i, j| symmetric[(i, j)] + ridge * f64::from(i == j));
    solve_factored(&cholesky(&ridged, &vec![ridge; d]), b)
}

/// The solution of `lower lower' x = b`.
pub fn solve_factored(lower: &Matrix, b: &[f64]) -> Vec<f64> {
    let mut x = b.to_vec();
    solve_lower(lower, &mut x);
    for j in (0..lower.rows).rev() {
        x[j] = (x[j] - dot(&lower.column(j)[j + 1..], &x[j + 1..])) / lower[(j, j)];
    }
    x
}

/// The products of each pair of a few long columns.
#[multiversion(targets("x86_64+avx2"))]
pub fn gram(columns: View) -> Matrix {
    let mut result = Matrix::zeros(columns.cols, columns.cols);
    for i in 0..columns.cols {
        for j in 0..=i {
            let product = dot(columns.column(i), columns.column(j));
            (result[(i, j)], result[(j, i)]) = (product, product);
        }
    }
    result
}

/// Gram-Schmidt on columns of this many `rows`, in place. A column in the span of the earlier ones becomes zero.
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
            if norm > T::of(500.0) * T::epsilon() * before { norm.recip() } else { T::zero() };
        axis.iter_mut().for_each(|value| *value *= factor);
    }
}

pub fn product(a: View, b: View) -> Matrix {
    Matrix::from_array(a.array().dot(&b.array()).view())
}

/// The leading principal axes of centred points, as columns, by subspace iteration.
pub fn leading_axes(centred: View, count: usize, rng: &mut Generator) -> Matrix {
    const ITERATIONS: usize = 40;
    let points = centred.array();
    // Forming the scatter matrix pays only while it is small.
    let scatter = (centred.cols <= 4 * ITERATIONS).then(|| points.t().dot(&points));
    let mut axes = normal_matrix(centred.cols, count, rng);
    for _ in 0..ITERATIONS {
        let current = axes.view().array();
        let next = match &scatter {
            Some(scatter) => scatter.dot(&current),
            None => points.t().dot(&points.dot(&current)),
        };
        axes = Matrix::from_array(next.view());
        orthonormalise(&mut axes.values, axes.rows);
    }
    axes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::moments::{covariance, whitened};
    use crate::random::Seed;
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
        let lower = cholesky(&Matrix::new(vec![4.0; 4], 2, 2), &[0.25, 0.25]);
        assert_eq!(lower.values, [2.0, 2.0, 0.0, 0.5]);
    }

    #[test]
    fn the_leading_axis_is_the_stretched_one() {
        for cols in [5, 200] {
            let mut points = normal_sample(400, cols, 3);
            points.column_mut(2).iter_mut().for_each(|x| *x *= 20.0);
            let axes = leading_axes(points.view(), 2, &mut Seed(4).generator());
            assert!(axes[(2, 0)].abs() > 0.99);
        }
    }
}
