//! A part is one sample's rows in one cluster or population.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, ArrayView1, Axis};

use crate::data::{labels, PointRows, Points};
use crate::matrix::Matrix;
use crate::neighbours::distance;
use crate::numeric::order::upper_median;

/// Each field has an entry or a row for each part.
pub struct Parts {
    pub owners: Vec<usize>,
    pub samples: Vec<usize>,
    pub sizes: Vec<f64>,
    pub means: Points,
    pub variances: Points,
}

impl Parts {
    /// The parts of these `rows`. `owners` has each row's cluster or population.
    pub fn new(points: &Points, rows: &[usize], owners: &[usize], samples: &[usize]) -> Self {
        let mut members: BTreeMap<(usize, usize), Vec<u32>> = BTreeMap::new();
        for &row in rows {
            members.entry((owners[row], samples[row])).or_default().push(row as u32);
        }
        let mut means = Points::zeros((members.len(), points.ncols()));
        let mut variances = means.clone();
        for (part, own) in members.values().enumerate() {
            let mean = points.centroid(own);
            let squares = points.offsets(own, &mean).pow2().sum_axis(Axis(0));
            variances.row_mut(part).assign(&(squares / (own.len() as f64 - 1.0).max(1.0)));
            means.row_mut(part).assign(&Array1::from(mean));
        }
        let sizes = members.values().map(|own| own.len() as f64).collect();
        let (owners, samples) = members.into_keys().unzip();
        Self { owners, samples, sizes, means, variances }
    }

    pub fn count(&self) -> usize {
        self.sizes.len()
    }
}

/// The rows within `limit` times their cluster's median distance from its centre. The others would
/// drag a mean.
pub fn typical_rows(whitened: &Points, clusters: &[usize], limit: f64) -> Vec<usize> {
    let mut kept = Vec::with_capacity(clusters.len());
    let members = labels::members(clusters, labels::count(clusters));
    for rows in members.iter().filter(|rows| !rows.is_empty()) {
        let median = |j| upper_median(rows.iter().map(|&row| whitened[(row, j)]).collect());
        let centre: Vec<f64> = (0..whitened.ncols()).map(median).collect();
        let from_centre = |row: &usize| distance(whitened.point(*row as u32), &centre);
        let reach = limit * upper_median(rows.iter().map(from_centre).collect());
        kept.extend(rows.iter().filter(|row| from_centre(row) <= reach));
    }
    kept
}

/// For each code below `count`, the weighted sum of the rows that have it.
pub fn sums_by(values: &Points, codes: &[usize], weights: &[f64], count: usize) -> Points {
    let mut sums = Points::zeros((count, values.ncols()));
    for ((row, &code), &weight) in values.rows().into_iter().zip(codes).zip(weights) {
        sums.row_mut(code).scaled_add(weight, &row);
    }
    sums
}

pub fn totals_by(codes: &[usize], weights: &[f64], count: usize) -> Vec<f64> {
    let mut totals = vec![0.0; count];
    codes.iter().zip(weights).for_each(|(&code, weight)| totals[code] += weight);
    totals
}

/// The weighted means, or zero for a code that has no weight.
pub fn means_by(values: &Points, codes: &[usize], weights: &[f64], count: usize) -> Points {
    let totals = totals_by(codes, weights, count);
    let divisor = |(code, _): (usize, usize)| totals[code].max(f64::MIN_POSITIVE);
    sums_by(values, codes, weights, count) / Array2::from_shape_fn((count, 1), divisor)
}

/// A row-major table with the row of each of the `codes`.
pub fn spread(table: &Array2<f64>, codes: &[usize]) -> Points {
    Points::from_shape_fn((codes.len(), table.ncols()), |(i, j)| table[(codes[i], j)])
}

/// The rows after the whitening `map`, where a cluster's SD is about 1.
pub fn whiten(values: &Points, map: &Matrix) -> Points {
    let mut whitened = Points::zeros((values.nrows(), map.ncols()));
    ndarray::linalg::general_mat_mul(1.0, values, map, 0.0, &mut whitened);
    whitened
}

/// Each row's length, in those SDs.
pub fn lengths(values: &Points, map: &Matrix) -> Vec<f64> {
    let length = |row: ArrayView1<f64>| row.dot(&row).sqrt();
    whiten(values, map).rows().into_iter().map(length).collect()
}
