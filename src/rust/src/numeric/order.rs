//! Sorting and order statistics. Each comparison closure compiles its own copy of a sort, so the
//! crate sorts numbers through these few functions.

pub fn sort(values: &mut [f64]) {
    values.sort_unstable_by(f64::total_cmp);
}

pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut copy = values.to_vec();
    sort(&mut copy);
    copy
}

/// Each value with its index, from the smallest up. Ties keep their order.
pub fn sorted_with_indices(values: &[f64]) -> Vec<(f64, usize)> {
    let mut pairs: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    pairs
}

/// The indices from the smallest key up, as R's `order()` gives them.
pub fn ascending(keys: impl IntoIterator<Item = f64>) -> Vec<usize> {
    let keys: Vec<f64> = keys.into_iter().collect();
    sorted_with_indices(&keys).iter().map(|pair| pair.1).collect()
}

/// The indices from the largest key down. Ties keep their order.
pub fn descending(keys: impl IntoIterator<Item = f64>) -> Vec<usize> {
    ascending(keys.into_iter().map(|key| -key))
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

/// The value of this rank, counting from 0. Afterwards the larger values all follow it.
pub fn nth_smallest(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The median, or the upper of the two middle values.
pub fn upper_median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    nth_smallest(&mut values, middle)
}

/// Interpolates as R's `quantile()` does, and leaves the values in another order.
pub fn quantile(values: &mut [f64], probability: f64) -> f64 {
    quantiles(values, [probability])[0]
}

/// The quantiles at rising `probabilities`. Each search reads only the values from the last up.
pub fn quantiles<const N: usize>(values: &mut [f64], probabilities: [f64; N]) -> [f64; N] {
    let (last, mut done) = ((values.len() - 1) as f64, 0);
    probabilities.map(|probability| {
        let rank = probability * last;
        let low = nth_smallest(&mut values[done..], rank as usize - done);
        done = rank as usize;
        let high = values[done + 1..].iter().copied().reduce(f64::min).unwrap_or(low);
        low + rank.fract() * (high - low)
    })
}
