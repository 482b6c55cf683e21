//! The E-step: each component's share of each row.

use multiversion::multiversion;

use super::{Block, Family, Mixture};
use crate::data::{map_chunks, Matrix, View};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::special::exp_negative;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};
use crate::numeric::vector::arg_max;
use crate::random::{weighted_index, Seed};

pub(super) const CHUNK_ROWS: usize = 4096;

/// A walk through the data, a block of rows at a time.
pub(super) struct Pass<'a> {
    family: &'a dyn Family,
    mixture: &'a Mixture,
    log_weights: Vec<f64>,
    pub block: Block,
    /// One strip a component. Rows past the end of the data hold 0.
    pub shares: Vec<Strip>,
    /// The number of rows in the block.
    pub len: usize,
}

impl<'a> Pass<'a> {
    pub fn new(family: &'a dyn Family, mixture: &'a Mixture, cols: usize) -> Self {
        Self {
            family,
            mixture,
            log_weights: mixture
                .weights
                .iter()
                .map(|w| if mixture.gate.is_some() { 0.0 } else { w.ln() })
                .collect(),
            block: Block::new(cols),
            shares: vec![ZERO; mixture.k()],
            len: 0,
        }
    }

    pub fn load(&mut self, data: View, start: usize) {
        self.len = self.block.load(data, start);
    }

    /// Fills `shares` for the loaded rows, and returns their log-likelihood.
    pub fn expect(&mut self) -> f64 {
        let components = &self.mixture.components;
        self.family.log_densities(components, &mut self.block, &mut self.shares);
        if let Some(gate) = &self.mixture.gate {
            gate.add_log_weights(&self.block.columns, &mut self.shares);
        }
        normalise(&mut self.shares, &self.log_weights, self.len)
    }

    pub fn row_shares(&self, i: usize) -> impl Iterator<Item = f64> + Clone + '_ {
        self.shares.iter().map(move |strip| strip[i])
    }
}

/// Turns log densities into posterior probabilities, and returns the log-likelihood.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn normalise(shares: &mut [Strip], log_weights: &[f64], len: usize) -> f64 {
    let mut peak = [f64::MIN; WIDTH];
    for (share, &log_weight) in shares.iter().zip(log_weights) {
        for i in 0..WIDTH {
            let joint = share[i] + log_weight;
            peak[i] = if joint > peak[i] { joint } else { peak[i] };
        }
    }
    let mut total = ZERO;
    for (share, &log_weight) in shares.iter_mut().zip(log_weights) {
        for i in 0..WIDTH {
            share[i] = exp_negative(share[i] + log_weight - peak[i]);
            total[i] += share[i];
        }
    }
    let mut inverse = strip::map(&total, |t| 1.0 / t);
    inverse[len..].fill(0.0);
    for share in shares.iter_mut() {
        *share = strip::zip(share, &inverse, |s, scale| s * scale);
    }
    // Each total lies between 1 and K, so their product cannot overflow and one logarithm serves.
    let (sum, product) = (0..len).fold((0.0, 1.0), |(s, p), i| (s + peak[i], p * total[i]));
    sum + product.ln()
}

/// A mixture beside the data that it is applied to.
#[derive(Clone, Copy)]
pub struct Posterior<'a> {
    pub family: &'a dyn Family,
    pub mixture: &'a Mixture,
    pub data: View<'a>,
    pub monitor: &'a Monitor,
}

impl Posterior<'_> {
    /// One value for each row. `reader` is given the first row of a chunk.
    fn map_rows<T: Send, Reader: FnMut(&Pass, usize) -> T>(
        self,
        reader: impl Fn(usize) -> Reader + Sync,
    ) -> Result<Vec<T>> {
        let chunks = map_chunks(self.data.rows, CHUNK_ROWS, |rows| {
            let mut pass = Pass::new(self.family, self.mixture, self.data.cols);
            let mut read = reader(rows.start);
            let mut values = Vec::with_capacity(rows.len());
            for start in rows.step_by(WIDTH) {
                self.monitor.check()?;
                pass.load(self.data, start);
                pass.expect();
                values.extend((0..pass.len).map(|i| read(&pass, i)));
            }
            Ok(values)
        })?;
        Ok(chunks.into_iter().flatten().collect())
    }

    /// Each row's most probable component.
    pub fn labels(self) -> Result<Vec<usize>> {
        self.map_rows(|_| |pass: &Pass, i| arg_max(pass.row_shares(i)))
    }

    /// Each row's most probable component, with its probability.
    pub fn labels_and_confidence(self) -> Result<Vec<(usize, f64)>> {
        self.map_rows(|_| {
            |pass: &Pass, i| {
                let label = arg_max(pass.row_shares(i));
                (label, pass.shares[label][i])
            }
        })
    }

    /// A component for each row, drawn from its posterior.
    pub fn drawn_labels(self, seed: Seed) -> Result<Vec<usize>> {
        self.map_rows(|first_row| {
            let mut rng = seed.child(first_row).generator();
            move |pass: &Pass, i| weighted_index(pass.row_shares(i), &mut rng)
        })
    }

    /// Rows by components.
    pub fn probabilities(self) -> Result<Matrix> {
        let mut result = Matrix::zeros(self.data.rows, self.mixture.k());
        let mut pass = Pass::new(self.family, self.mixture, self.data.cols);
        for start in (0..self.data.rows).step_by(WIDTH) {
            self.monitor.check()?;
            pass.load(self.data, start);
            pass.expect();
            strip::store(&pass.shares, start, &mut result);
        }
        Ok(result)
    }
}
