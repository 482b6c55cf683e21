//! Loops over slices, written so that the compiler vectorises them in their caller.

use std::iter::Sum;

use ndarray::NdFloat;

use super::arrays::AsArrays;

/// `f64`, or `f32`, which halves the time of a loop that memory or division limits.
pub trait Real: NdFloat + Sum + for<'a> Sum<&'a Self> {
    fn from_f64(value: f64) -> Self;
    /// Like `from_f64`, but tiny values become zero.
    fn flushed(value: f64) -> Self;
    fn into_f64(self) -> f64;
}

impl Real for f64 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn flushed(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn into_f64(self) -> f64 {
        self
    }
}

impl Real for f32 {
    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value as f32
    }

    /// Products of smaller values would be subnormal, and very slow.
    #[inline(always)]
    fn flushed(value: f64) -> Self {
        if value.abs() < 1e-15 {
            0.0
        } else {
            value as f32
        }
    }

    #[inline(always)]
    fn into_f64(self) -> f64 {
        self.into()
    }
}

#[inline(always)]
pub fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    let (a_chunks, a_rest) = a.as_arrays::<8>();
    let (b_chunks, b_rest) = b[..a.len()].as_arrays::<8>();
    let mut lanes = [T::zero(); 8];
    for (x, y) in a_chunks.iter().zip(b_chunks) {
        for i in 0..8 {
            lanes[i] += x[i] * y[i];
        }
    }
    let rest: T = a_rest.iter().zip(b_rest).map(|(&x, &y)| x * y).sum();
    lanes.iter().sum::<T>() + rest
}

#[inline(always)]
pub fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_arrays::<8>();
    let mut lanes = [0.0; 8];
    for chunk in chunks {
        for i in 0..8 {
            lanes[i] += chunk[i];
        }
    }
    lanes.iter().chain(rest).sum()
}

/// `target += factor * source`.
#[inline(always)]
pub fn add_scaled<T: Real>(target: &mut [T], factor: T, source: &[T]) {
    for (t, &s) in target.iter_mut().zip(source) {
        *t += factor * s;
    }
}

/// Scales `vector` to length 1, unless it is zero, and returns the length that it had.
pub fn normalise(vector: &mut [f64]) -> f64 {
    let length = dot(vector, vector).sqrt();
    vector.iter_mut().for_each(|value| *value /= length.max(f64::MIN_POSITIVE));
    length
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
