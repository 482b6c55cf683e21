//! Strips: one value for each of 32 rows, which is how the E- and M-steps hold their data.
//!
//! This is an array and not an ndarray view because its length is known at compile time. A loop
//! over it becomes straight vector code, and its sums stay in registers. Distances to a centre
//! are then 1.6 times as fast.

use multiversion::multiversion;

use super::special::exp_negative;
use crate::matrix::{packed, Columns, ColumnsMut, Matrix, View};

pub const WIDTH: usize = 32;
pub type Strip = [f64; WIDTH];
/// A sum kept as four partial sums, one for each lane of a vector register.
pub type Sum = [f64; 4];

pub const ZERO: Strip = [0.0; WIDTH];

/// Copies the rows from `start` into one strip a column, and returns how many there were.
/// A short strip is padded with its first row, so that the padding is always valid input.
#[inline(always)]
pub fn load(data: View, start: usize, block: &mut [Strip]) -> usize {
    let len = WIDTH.min(data.nrows() - start);
    for (strip, column) in block.iter_mut().zip(data.column_slices()) {
        let rows = &column[start..];
        match rows.first_chunk() {
            Some(full) => *strip = *full,
            None => {
                strip.fill(rows[0]);
                strip[..len].copy_from_slice(rows);
            }
        }
    }
    len
}

/// The reverse of [`load`].
pub fn store(block: &[Strip], start: usize, target: &mut Matrix) {
    let len = WIDTH.min(target.nrows() - start);
    for (column, strip) in target.column_slices_mut().zip(block) {
        column[start..start + len].copy_from_slice(&strip[..len]);
    }
}

#[inline(always)]
pub fn map(a: &Strip, f: impl Fn(f64) -> f64) -> Strip {
    let mut out = ZERO;
    for i in 0..WIDTH {
        out[i] = f(a[i]);
    }
    out
}

#[inline(always)]
pub fn zip(a: &Strip, b: &Strip, f: impl Fn(f64, f64) -> f64) -> Strip {
    let mut out = ZERO;
    for i in 0..WIDTH {
        out[i] = f(a[i], b[i]);
    }
    out
}

/// The larger of each pair, in one instruction, unlike `f64::max`. A NaN in `b` is passed over.
#[inline(always)]
pub fn greater(a: &Strip, b: &Strip) -> Strip {
    zip(a, b, |a, b| if b > a { b } else { a })
}

/// The sum of `weights[j] * strips[j]`.
#[inline(always)]
pub fn combine(weights: &[f64], strips: &[Strip]) -> Strip {
    let mut out = ZERO;
    for (&weight, strip) in weights.iter().zip(strips) {
        out = zip(&out, strip, |total, x| total + weight * x);
    }
    out
}

/// Writes each of the `columns` minus its `centre`.
#[inline(always)]
pub fn subtract(columns: &[Strip], centre: &[f64], offsets: &mut [Strip]) {
    for ((offset, column), &mean) in offsets.iter_mut().zip(columns).zip(centre) {
        *offset = map(column, |x| x - mean);
    }
}

/// Multiplies each row by a lower triangular matrix that is packed by rows, in place.
#[inline(always)]
pub fn whiten(whitener: &[f64], columns: &mut [Strip]) {
    for i in (0..columns.len()).rev() {
        columns[i] = combine(&whitener[packed(i, 0)..=packed(i, i)], columns);
    }
}

/// Turns log densities and `log_weights` into posterior probabilities, in place, and returns the
/// log-likelihood of the first `len` rows. The rows after those get 0.
#[multiversion(targets("x86_64+avx2"))]
pub fn softmax(densities: &mut [Strip], log_weights: &[f64], len: usize) -> f64 {
    let (mut peak, mut total) = ([f64::MIN; WIDTH], ZERO);
    for (density, &log_weight) in densities.iter().zip(log_weights) {
        for i in 0..WIDTH {
            let joint = density[i] + log_weight;
            peak[i] = if joint > peak[i] { joint } else { peak[i] };
        }
    }
    for (density, &log_weight) in densities.iter_mut().zip(log_weights) {
        for i in 0..WIDTH {
            density[i] = exp_negative(density[i] + log_weight - peak[i]);
            total[i] += density[i];
        }
    }
    let mut inverse = map(&total, |t| 1.0 / t);
    inverse[len..].fill(0.0);
    for density in densities.iter_mut() {
        for i in 0..WIDTH {
            density[i] *= inverse[i];
        }
    }
    // Each total lies between 1 and K, so their product cannot overflow and one logarithm serves.
    let (sum, product) = (0..len).fold((0.0, 1.0), |(s, p), i| (s + peak[i], p * total[i]));
    sum + product.ln()
}

/// Adds a term for each row. It keeps eight partial sums, so that an addition need not wait for the
/// last.
#[inline(always)]
fn add_terms(sum: &mut Sum, term: impl Fn(usize) -> f64) {
    // Stops the compiler from vectorising the caller's loop instead, which needs slow gathers.
    std::hint::black_box(());
    let mut partial = [0.0; 8];
    for group in 0..WIDTH / 8 {
        for (lane, total) in partial.iter_mut().enumerate() {
            *total += term(8 * group + lane);
        }
    }
    for lane in 0..4 {
        sum[lane] += partial[lane] + partial[lane + 4];
    }
}

#[inline(always)]
pub fn add_sum(sum: &mut Sum, a: &Strip) {
    add_terms(
        sum,
        #[inline(always)]
        |i| a[i],
    );
}

#[inline(always)]
pub fn add_dot(sum: &mut Sum, a: &Strip, b: &Strip) {
    add_terms(
        sum,
        #[inline(always)]
        |i| a[i] * b[i],
    );
}

/// Adds the cross-product of each of the `weights` with each of the `columns`, weight by weight.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_cross_products(columns: &[Strip], weights: &[Strip], sums: &mut [Sum]) {
    for (weight, sums) in weights.iter().zip(sums.chunks_exact_mut(columns.len())) {
        for (sum, column) in sums.iter_mut().zip(columns) {
            add_dot(sum, column, weight);
        }
    }
}

/// Adds the weighted scatter matrix of the `offsets`, packed by rows.
#[inline(always)]
pub fn add_scatter(offsets: &[Strip], weight: &Strip, sums: &mut [Sum]) {
    for (i, offset) in offsets.iter().enumerate() {
        let weighted = zip(offset, weight, |x, w| x * w);
        for (sum, other) in sums[packed(i, 0)..=packed(i, i)].iter_mut().zip(offsets) {
            add_dot(sum, &weighted, other);
        }
    }
}

pub fn total(sum: &Sum) -> f64 {
    sum.iter().sum()
}
