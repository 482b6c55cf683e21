//! The frame: the linear map to the coordinates in which rows are compared. The result does not
//! depend on the columns' units.

use super::tuning::Tuning;
use crate::data::{points, ties, Points};
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut, Matrix, View};
use crate::monitor::Monitor;
use crate::numeric::eigen::principal_axes;
use crate::numeric::linalg::{cholesky, invert_lower, product};
use crate::numeric::moments::{best_threshold, mean_and_sd};
use crate::numeric::order::quantile;
use crate::parallel;
use crate::random::{subset, Seed};

/// The principal axes of wide data come from about this many values.
const AXIS_VALUES: usize = 4_000_000;

/// Takes a row to `(row - centre) map`.
#[derive(Clone)]
pub struct Frame {
    pub centre: Vec<f64>,
    pub map: Matrix,
}

/// The mean and SD of a winsorised column. One with two clear modes gets its SD within them, so
/// that its gap is not lost among columns of noise.
fn centre_and_scale(mut values: Vec<f64>, tuning: &Tuning) -> (f64, f64) {
    let [low, high] = [tuning.clipped_share, 1.0 - tuning.clipped_share]
        .map(|share| quantile(&mut values, share));
    // Within one cluster, a column can be constant.
    if low == high {
        return (low, 1.0);
    }
    values.iter_mut().for_each(|x| *x = x.clamp(low, high));
    let ((centre, sd), (explained, cut)) = (mean_and_sd(&values), best_threshold(values.clone()));
    let modes: [Vec<f64>; 2] = values.into_iter().partition(|&x| x <= cut).into();
    let sizes = modes.each_ref().map(|mode| mode.len() as f64);
    let is_bimodal = !sizes.contains(&0.0) && tuning.separation.score(modes, sizes) > tuning.apart;
    (centre, if is_bimodal { sd * (1.0 - explained).max(f64::EPSILON).sqrt() } else { sd })
}

/// A copy of the rows, with each column's ties spread.
pub fn jittered(data: View, tuning: &Tuning, seed: Seed, monitor: &Monitor) -> Result<Matrix> {
    let mut spread = data.to_owned();
    parallel::try_map(spread.column_slices_mut(), |column| {
        monitor.check().map(|()| ties::jitter(column, tuning.pile_spread, seed.stage("ties")))
    })?;
    Ok(spread)
}

impl Frame {
    /// For columns that share a unit.
    pub fn as_given(data: View, tuning: &Tuning, seed: Seed) -> Result<Self> {
        let (centre, scale) = (vec![0.0; data.ncols()], vec![1.0; data.ncols()]);
        Self::new(data, centre, &scale, tuning, seed)
    }

    /// Standardises each column. Also returns the rows, with their ties spread.
    pub fn standardised(
        data: View,
        tuning: &Tuning,
        seed: Seed,
        monitor: &Monitor,
    ) -> Result<(Self, Matrix)> {
        let spread = jittered(data, tuning, seed, monitor)?;
        let sample = subset(data.nrows(), tuning.pilot_rows, &mut seed.stage("scale").generator());
        let prepare = |column: &[f64]| {
            monitor.check()?;
            Ok(centre_and_scale(sample.iter().map(|&row| column[row]).collect(), tuning))
        };
        let (centre, scale): (Vec<f64>, Vec<f64>) =
            parallel::try_map(spread.column_slices(), prepare)?.into_iter().unzip();
        Ok((Self::new(spread.view(), centre, &scale, tuning, seed)?, spread))
    }

    /// Wide data is reduced to the principal components that stand above noise, and at least two.
    fn new(
        data: View,
        centre: Vec<f64>,
        scale: &[f64],
        tuning: &Tuning,
        seed: Seed,
    ) -> Result<Self> {
        let d = data.ncols();
        if d <= tuning.most_columns {
            let map = matrix::from_fn(d, d, |i, j| f64::from(i == j) / scale[i]);
            return Ok(Self { centre, map });
        }
        let mut rng = seed.stage("axes").generator();
        let rows = subset(data.nrows(), (AXIS_VALUES / d).max(200), &mut rng);
        let sample =
            matrix::from_fn(rows.len(), d, |i, j| (data[(rows[i], j)] - centre[j]) / scale[j]);
        let axes = principal_axes(sample.view(), tuning.most_columns.min(rows.len()), &mut rng)?;
        let variances =
            |x: &Matrix| x.column_slices().map(|x| mean_and_sd(x).1.powi(2)).collect::<Vec<_>>();
        // Marchenko and Pastur's bound on the variance of a component of pure noise.
        let noise = quantile(&mut variances(&sample), 0.5)
            * (1.0 + (d as f64 / rows.len() as f64).sqrt()).powi(2);
        let found = variances(&product(sample.view(), axes.view()));
        let count =
            found.iter().filter(|&&variance| variance > noise).count().max(2).min(axes.ncols());
        Ok(Self { centre, map: matrix::from_fn(d, count, |i, j| axes[(i, j)] / scale[i]) })
    }

    pub fn apply(&self, data: View, monitor: &Monitor) -> Result<Points> {
        let (cols, step) = (self.map.ncols(), (16_384 / data.ncols()).max(32));
        let mut values = vec![0.0; data.nrows() * cols];
        parallel::try_map(values.chunks_mut(step * cols).enumerate(), |(chunk, target)| {
            let block = self.apply_to(data, chunk * step..chunk * step + target.len() / cols);
            target.copy_from_slice(matrix::column_major(block.t()).values());
            monitor.check()
        })?;
        Ok(points::from_rows(values, cols))
    }

    /// Like [`Self::apply`] for some of the rows, as a column-major matrix.
    pub fn apply_to(&self, data: View, rows: std::ops::Range<usize>) -> Matrix {
        let offset = |i: usize, j: usize| data[(rows.start + i, j)] - self.centre[j];
        product(matrix::from_fn(rows.len(), data.ncols(), offset).view(), self.map.view())
    }

    /// The frame in which the covariance `within` clusters is the identity. The ridge keeps a
    /// direction in which they hardly vary from outweighing the others.
    pub fn whitening(self, within: &Matrix, ridge: f64) -> Self {
        let d = within.nrows();
        let ridged = |i, j| within[(i, j)] * (1.0 + ridge * f64::from(i == j));
        let level = (0..d).map(|j| within[(j, j)]).fold(1e-12, f64::max);
        let inverse =
            invert_lower(&cholesky(&matrix::from_fn(d, d, ridged), &vec![1e-16 * level; d]));
        let map = product(self.map.view(), inverse.t());
        Self { map, ..self }
    }
}
