//! Moves rows to where they would be without their samples' differences.

use ndarray::{ArrayViewMut2, Axis};

pub use super::effects::Common;
use super::field::Field;
use crate::data::labels;
use crate::error::Result;
use crate::matrix::{self, Matrix, View};
use crate::monitor::Monitor;
use crate::parallel;

/// A task's rows are grouped by sample, so they must be many. Yet they should stay in the cache.
const ROWS_PER_TASK: usize = 4096;

pub struct Alignment {
    pub common: Common,
    pub field: Option<Field>,
}

impl Alignment {
    /// These `rows` of one sample, after its common effects.
    fn commonly_aligned(&self, data: View, rows: &[usize], sample: usize) -> Matrix {
        let (gains, offsets) = (self.common.gains.row(sample), self.common.offsets.row(sample));
        matrix::from_fn(rows.len(), data.ncols(), |i, j| data[(rows[i], j)] * gains[j] + offsets[j])
    }

    /// Writes the aligned rows to `target`, which has the shape of `data`.
    pub fn apply(
        &self,
        data: View,
        samples: &[usize],
        mut target: ArrayViewMut2<f64>,
        monitor: &Monitor,
    ) -> Result<()> {
        let count = self.common.gains.nrows();
        let anchors =
            self.field.as_ref().map(|field| parallel::map(0..count, |s| field.anchors(s)));
        let tasks = data
            .axis_chunks_iter(Axis(0), ROWS_PER_TASK)
            .zip(samples.chunks(ROWS_PER_TASK))
            .zip(target.axis_chunks_iter_mut(Axis(0), ROWS_PER_TASK));
        parallel::try_map(tasks, |((data, samples), mut target)| {
            let members = labels::members(samples, count);
            for (sample, rows) in members.iter().enumerate().filter(|(_, rows)| !rows.is_empty()) {
                let mut moved = self.commonly_aligned(data, rows, sample);
                if let Some(anchors) = &anchors {
                    let own = &anchors[sample];
                    moved = own.shifted(moved.view(), &own.weights(moved.view()));
                }
                for (values, mut column) in moved.columns().into_iter().zip(target.columns_mut()) {
                    rows.iter().zip(values).for_each(|(&row, &value)| column[row] = value);
                }
            }
            monitor.check()
        })?;
        Ok(())
    }

    /// For each row, the sample that has the nearest anchor to it.
    pub fn likeliest_samples(&self, data: View, monitor: &Monitor) -> Result<Vec<usize>> {
        let Some(field) = &self.field else { return Ok(vec![0; data.nrows()]) };
        let anchors = parallel::map(0..self.common.gains.nrows(), |sample| field.anchors(sample));
        let chunks = parallel::try_map(data.axis_chunks_iter(Axis(0), ROWS_PER_TASK), |data| {
            let rows: Vec<usize> = (0..data.nrows()).collect();
            let mut best = vec![(f64::MIN, 0); rows.len()];
            for (sample, own) in anchors.iter().enumerate() {
                monitor.check()?;
                let scores = own.closeness(self.commonly_aligned(data, &rows, sample).view());
                for (best, score) in best.iter_mut().zip(scores).filter(|(b, score)| *score > b.0) {
                    *best = (score, sample);
                }
            }
            Ok(best)
        })?;
        Ok(chunks.into_iter().flatten().map(|(_, sample)| sample).collect())
    }
}
