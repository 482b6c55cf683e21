//! The E-step: each component's responsibility for each row, which is its posterior probability.

use super::{Family, Mixture, RowBlock};
use crate::error::Result;
use crate::matrix::{self, Matrix, View};
use crate::monitor::Monitor;
use crate::numeric::order::arg_max;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};
use crate::parallel;
use crate::random::{weighted_index, Seed};

/// The fewest rows in a parallel task.
pub(super) const CHUNK_ROWS: usize = 4096;

/// The E-step for one block of rows at a time.
pub(super) struct EStep<'a> {
    family: &'a dyn Family,
    mixture: &'a Mixture,
    log_weights: Vec<f64>,
    pub block: RowBlock,
    /// One strip a component. Rows past the end of the data hold 0.
    pub responsibilities: Vec<Strip>,
    /// The number of rows in the block.
    pub len: usize,
}

impl<'a> EStep<'a> {
    pub fn new(family: &'a dyn Family, mixture: &'a Mixture, cols: usize) -> Self {
        Self {
            family,
            mixture,
            log_weights: mixture
                .weights
                .iter()
                .map(|w| if mixture.gate.is_some() { 0.0 } else { w.ln() })
                .collect(),
            block: RowBlock::new(cols),
            responsibilities: vec![ZERO; mixture.k()],
            len: 0,
        }
    }

    pub fn load(&mut self, data: View, start: usize) {
        self.len = self.block.load(data, start);
    }

    /// Fills `responsibilities` for the loaded rows, and returns their log-likelihood.
    pub fn compute(&mut self) -> f64 {
        let components = &self.mixture.components;
        self.family.log_densities(components, &mut self.block, &mut self.responsibilities);
        if let Some(gate) = &self.mixture.gate {
            gate.add_log_weights(&self.block.columns, &mut self.responsibilities);
        }
        strip::softmax(&mut self.responsibilities, &self.log_weights, self.len)
    }

    pub fn row_responsibilities(&self, i: usize) -> impl Iterator<Item = f64> + Clone + '_ {
        self.responsibilities.iter().map(move |strip| strip[i])
    }
}

/// A mixture with the data that it is applied to.
#[derive(Clone, Copy)]
pub struct Posterior<'a> {
    pub family: &'a dyn Family,
    pub mixture: &'a Mixture,
    pub data: View<'a>,
    pub monitor: &'a Monitor,
}

impl Posterior<'_> {
    /// One value for each row. `reader` makes a reader for each chunk, from the chunk's first row.
    fn map_rows<T: Send, Reader: FnMut(&EStep, usize) -> T>(
        self,
        reader: impl Fn(usize) -> Reader + Sync,
    ) -> Result<Vec<T>> {
        let chunks = parallel::map_chunks(self.data.nrows(), CHUNK_ROWS, |rows| {
            let mut e_step = EStep::new(self.family, self.mixture, self.data.ncols());
            let mut read = reader(rows.start);
            let mut values = Vec::with_capacity(rows.len());
            for start in rows.step_by(WIDTH) {
                self.monitor.check()?;
                e_step.load(self.data, start);
                e_step.compute();
                values.extend((0..e_step.len).map(|i| read(&e_step, i)));
            }
            Ok(values)
        })?;
        Ok(chunks.into_iter().flatten().collect())
    }

    /// Each row's most probable component.
    pub fn labels(self) -> Result<Vec<usize>> {
        self.map_rows(|_| |e_step: &EStep, i| arg_max(e_step.row_responsibilities(i)))
    }

    /// Each row's most probable component, with its probability.
    pub fn labels_and_confidence(self) -> Result<Vec<(usize, f64)>> {
        self.map_rows(|_| {
            |e_step: &EStep, i| {
                let label = arg_max(e_step.row_responsibilities(i));
                (label, e_step.responsibilities[label][i])
            }
        })
    }

    /// A component for each row, drawn from its posterior.
    pub fn drawn_labels(self, seed: Seed) -> Result<Vec<usize>> {
        self.map_rows(|first_row| {
            let mut rng = seed.child(first_row).generator();
            move |e_step: &EStep, i| weighted_index(e_step.row_responsibilities(i), &mut rng)
        })
    }

    /// Rows by components.
    pub fn probabilities(self) -> Result<Matrix> {
        let mut result = matrix::zeros(self.data.nrows(), self.mixture.k());
        let mut e_step = EStep::new(self.family, self.mixture, self.data.ncols());
        for start in (0..self.data.nrows()).step_by(WIDTH) {
            self.monitor.check()?;
            e_step.load(self.data, start);
            e_step.compute();
            strip::store(&e_step.responsibilities, start, &mut result);
        }
        Ok(result)
    }
}
