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

/// Unlike `f64::max`, one instruction. A NaN in `b` is passed over.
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

/// Two running sums, so that each addition need not wait for the last.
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

pub fn total(sum: &Sum) -> f64 {
    sum.iter().sum()
}
