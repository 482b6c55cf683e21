//! Euclidean distances.

use multiversion::multiversion;

use crate::matrix::{Columns, View};
use crate::numeric::arrays::AsArrays;
use crate::numeric::strip::{self, WIDTH, ZERO};

/// The squared distance from `centre` to every row.
#[multiversion(targets("x86_64+avx2"))]
pub fn squared_distances(points: View, centre: &[f64], out: &mut [f64]) {
    let (strips, rest) = out.as_arrays_mut::<WIDTH>();
    let whole = strips.len() * WIDTH;
    for (s, out) in strips.iter_mut().enumerate() {
        let mut total = ZERO;
        for (column, &c) in points.column_slices().zip(centre) {
            total = strip::zip(&total, &column.as_arrays().0[s], |sum, x| sum + (x - c) * (x - c));
        }
        *out = total;
    }
    rest.fill(0.0);
    for (j, &c) in centre.iter().enumerate() {
        for (sum, x) in rest.iter_mut().zip(&points.column_slice(j)[whole..]) {
            *sum += (x - c) * (x - c);
        }
    }
}

#[inline(always)]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_arrays::<4>();
    let (b_chunks, b_rest) = b.as_arrays::<4>();
    let mut lanes = [0.0; 4];
    for (x, y) in a_chunks.iter().zip(b_chunks) {
        for i in 0..4 {
            lanes[i] += (x[i] - y[i]) * (x[i] - y[i]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(x, y)| (x - y) * (x - y)).sum();
    (lanes.iter().sum::<f64>() + rest).sqrt()
}
