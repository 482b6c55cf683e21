//! The KL divergence from a normal, on a component's own leading principal axes.
//! Merged clusters show on those axes, and the estimate stays low-dimensional.

use super::kl::NoiseKl;
use super::{Discrepancy, Estimate, Sample, MIN_POINTS};
use crate::data::Matrix;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::numeric::linalg::{leading_axes, product};
use crate::numeric::moments::{centred, mean, whitened};
use crate::random::Generator;

pub struct Projected {
    pub kl: NoiseKl,
    pub axes: usize,
    /// The share of members, farthest from the centre, to leave out.
    pub trim: f64,
}

/// A few stragglers would otherwise capture the leading axes, and pass for a second cluster.
fn core(points: Matrix, trim: f64) -> Matrix {
    let kept = (((1.0 - trim) * points.rows as f64).ceil() as usize).max(MIN_POINTS);
    if kept >= points.rows {
        return points;
    }
    let centre: Vec<f64> = points.view().columns().map(mean).collect();
    let mut distances = vec![0.0; points.rows];
    squared_distances(points.view(), &centre, &mut distances);
    let mut rows: Vec<usize> = (0..points.rows).collect();
    rows.select_nth_unstable_by(kept, |&a, &b| distances[a].total_cmp(&distances[b]));
    points.view().select_rows(&rows[..kept])
}

impl Discrepancy for Projected {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let mut points = centred(core(sample.continuous_points(rng), self.trim).view());
        let axes = self.axes.min(points.rows / 3);
        if axes < points.cols {
            points = product(points.view(), leading_axes(points.view(), axes, rng).view());
        }
        // For normal data the whitened scores do not depend on which axes were chosen, so the
        // bias is that of a whitened normal sample in the projected dimension.
        self.kl.of(whitened(points.view()).view(), true, monitor).map(Estimate::from)
    }
}
