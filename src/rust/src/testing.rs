//! Helpers shared by the unit tests.

use crate::matrix::{self, Columns, Matrix};
use crate::random::{normal_matrix, Seed};

pub fn normal_sample(rows: usize, cols: usize, seed: u64) -> Matrix {
    normal_matrix(rows, cols, &mut Seed(seed).generator())
}

pub fn normal_values(count: usize, seed: u64) -> Vec<f64> {
    normal_sample(count, 1, seed).values().to_vec()
}

/// Unit normal clusters, `gap` apart along the diagonal. Row i belongs to cluster `i % k`.
pub fn clusters(rows: usize, cols: usize, k: usize, gap: f64) -> Matrix {
    let noise = normal_sample(rows, cols, 7);
    matrix::from_fn(rows, cols, |i, j| noise[(i, j)] + gap * (i % k) as f64)
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}
