//! Cuts groups in a single column, as a cytometrist would gate them. A gap in one column of many
//! hardly moves distances, so the graph misses it.

use rayon::prelude::*;

use super::merge::Judge;
use super::tuning::Tuning;
use crate::data::View;
use crate::discrepancy::MIN_POINTS;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::moments::best_threshold;
use crate::numeric::vector::{self, arg_max};

/// A threshold is found from about this many rows.
const PROBES: usize = 1000;

#[derive(Clone, Copy)]
pub struct Gates<'a> {
    pub judge: Judge<'a>,
    /// The input's own columns.
    pub columns: View<'a>,
    /// Each point's row in them.
    pub rows: &'a [usize],
    pub monitor: &'a Monitor,
}

impl Gates<'_> {
    /// Divides each group for as long as the parts stand apart.
    pub fn divide(self, labels: &[usize]) -> Result<Vec<usize>> {
        let groups = vector::members(labels);
        let parts: Vec<_> =
            groups.into_par_iter().map(|own| self.parts(own)).collect::<Result<_>>()?;
        let mut divided = vec![0; labels.len()];
        for (label, members) in parts.into_iter().flatten().enumerate() {
            members.into_iter().for_each(|i| divided[i] = label);
        }
        Ok(divided)
    }

    fn parts(self, whole: Vec<usize>) -> Result<Vec<Vec<usize>>> {
        let Tuning { apart, gate_caution, .. } = self.judge.tuning;
        let bar = apart * (1.0 + gate_caution * (self.columns.cols as f64 / 2.0).ln().max(0.0));
        let (mut open, mut done) = (vec![whole], Vec::new());
        while let Some(members) = open.pop() {
            self.monitor.check()?;
            let (low, high) = self.best_gate(&members);
            if low.len().min(high.len()) >= MIN_POINTS && self.judge.score_rows(&low, &high) > bar {
                open.extend([low, high]);
            } else {
                done.push(members);
            }
        }
        Ok(done)
    }

    /// Cuts the column that is nearest to having two modes.
    fn best_gate(self, members: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let probes = || members.iter().step_by(members.len().div_ceil(PROBES));
        let threshold =
            |column: &[f64]| best_threshold(probes().map(|&i| column[self.rows[i]]).collect());
        let thresholds: Vec<(f64, f64)> = self.columns.columns().map(threshold).collect();
        let j = arg_max(thresholds.iter().map(|threshold| threshold.0));
        members.iter().partition(|&&i| self.columns.at(self.rows[i], j) <= thresholds[j].1)
    }
}
