//! Loops over slices, written so that the compiler vectorises them in their caller.

use std::iter::Sum;

use ndarray::NdFloat;

/// Single precision halves the work where memory or division limits it.
pub trait Real: NdFloat + Sum + for<'a> Sum<&'a Self> {
    fn rounded(value: f64) -> Self;
    /// As `rounded`, for a value that may be tiny.
    fn of(value: f64) -> Self;
    fn double(self) -> f64;
}

impl Real for f64 {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self
    }
}

impl Real for f32 {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }

    /// Products of smaller values would be subnormal, and very slow.
    #[inline(always)]
    fn of(value: f64) -> Self {
        if value.abs() < 1e-15 {
            0.0
        } else {
            value as f32
        }
    }

    #[inline(always)]
    fn double(self) -> f64 {
        self.into()
    }
}

#[inline(always)]
pub fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    let (a_chunks, a_rest) = a.as_chunks::<8>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<8>();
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
    let (chunks, rest) = values.as_chunks::<8>();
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

/// The index of the largest value; the first, if there are several.
pub fn arg_max(values: impl IntoIterator<Item = f64>) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for (index, value) in values.into_iter().enumerate() {
        if value > best.1 {
            best = (index, value);
        }
    }
    best.0
}

/// How many labels there are, if they count from 0 without gaps.
pub fn label_count(labels: &[usize]) -> usize {
    labels.iter().max().map_or(0, |most| most + 1)
}

/// The rows that carry each label.
pub fn members(labels: &[usize]) -> Vec<Vec<usize>> {
    group_rows(labels.iter().copied(), label_count(labels))
}

/// The rows that carry each label below `groups`.
pub fn group_rows(labels: impl IntoIterator<Item = usize>, groups: usize) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); groups];
    for (row, label) in labels.into_iter().enumerate() {
        members[label].push(row);
    }
    members
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Interpolates as R's `quantile()` does, and leaves the values in another order.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let place = share * (values.len() - 1) as f64;
    let (_, &mut low, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    low + place.fract() * (above.iter().copied().reduce(f64::min).unwrap_or(low) - low)
}
