//! Strips: one value for each of 32 rows. Loops of this fixed length become straight vector code.

use crate::data::{Matrix, View};

pub const WIDTH: usize = 32;
pub type Strip = [f64; WIDTH];
/// A sum kept as four partial sums, one for each lane of a vector register.
pub type Sum = [f64; 4];

pub const ZERO: Strip = [0.0; WIDTH];

/// Copies the rows from `start` into one strip a column, and returns how many there were.
/// A short strip is padded with its first row, so that the padding is always valid input.
#[inline(always)]
pub fn load(data: View, start: usize, block: &mut [Strip]) -> usize {
    let len = WIDTH.min(data.rows - start);
    for (j, strip) in block.iter_mut().enumerate() {
        let rows = &data.column(j)[start..];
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
    let len = WIDTH.min(target.rows - start);
    for (column, strip) in target.columns_mut().zip(block) {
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

/// The sum of `weights[j] * strips[j]`.
#[inline(always)]
pub fn combine(weights: &[f64], strips: &[Strip]) -> Strip {
    let mut out = ZERO;
    for (&weight, strip) in weights.iter().zip(strips) {
        out = zip(&out, strip, |total, x| total + weight * x);
    }
    out
}

#[inline(always)]
pub fn add_sum(sum: &mut Sum, a: &Strip) {
    let mut total = *sum;
    for lane in 0..4 {
        let at = |group: usize| a[4 * group + lane];
        total[lane] += ((at(0) + at(1)) + (at(2) + at(3))) + ((at(4) + at(5)) + (at(6) + at(7)));
    }
    *sum = total;
}

#[inline(always)]
pub fn add_dot(sum: &mut Sum, a: &Strip, b: &Strip) {
    add_sum(sum, &zip(a, b, |x, y| x * y));
}

pub fn total(sum: &Sum) -> f64 {
    sum.iter().sum()
}
