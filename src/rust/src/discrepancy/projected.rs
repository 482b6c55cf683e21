//! The KL divergence from a normal, on a component's own leading principal axes.
//! Merged clusters show on those axes, and the estimate stays low-dimensional.

use super::kl::NoiseKl;
use super::{Discrepancy, Estimate, Sample, MIN_POINTS};
use crate::error::Result;
use crate::matrix::{self, Columns, Matrix};
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::numeric::eigen::principal_axes;
use crate::numeric::linalg::product;
use crate::numeric::moments::{centred, mean, whitened};
use crate::random::Generator;

pub struct Projected {
    pub kl: NoiseKl,
    pub axes: usize,
    /// The share of members, farthest from the centre, to leave out.
    pub trim: f64,
}

/// Without the members farthest from the centre. A few outliers would otherwise capture the leading
/// axes, and look like a second cluster.
fn trimmed(points: Matrix, trim: f64) -> Matrix {
    let kept = (((1.0 - trim) * points.nrows() as f64).ceil() as usize).max(MIN_POINTS);
    if kept >= points.nrows() {
        return points;
    }
    let centre: Vec<f64> = points.column_slices().map(mean).collect();
    let mut distances = vec![0.0; points.nrows()];
    squared_distances(points.view(), &centre, &mut distances);
    let mut rows: Vec<usize> = (0..points.nrows()).collect();
    rows.select_nth_unstable_by(kept, |&a, &b| distances[a].total_cmp(&distances[b]));
    matrix::select_rows(points.view(), &rows[..kept])
}

impl Discrepancy for Projected {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let mut points = centred(trimmed(sample.continuous_points(rng), self.trim).view());
        let axes = self.axes.min(points.nrows() / 3);
        if axes < points.ncols() {
            points = product(points.view(), principal_axes(points.view(), axes, rng)?.view());
        }
        // For normal data the whitened scores do not depend on which axes were chosen, so the
        // bias is that of a whitened normal sample in the projected dimension.
        self.kl.of(whitened(points.view()).view(), true, monitor).map(Estimate::from)
    }
}
