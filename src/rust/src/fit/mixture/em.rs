//! The EM iteration.

use super::gate::Gate;
use super::posterior::{EStep, Posterior, CHUNK_ROWS};
use super::{Component, Family, Mixture};
use crate::error::{Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::View;
use crate::monitor::Monitor;
use crate::numeric::strip::{self, WIDTH};
use crate::numeric::vector::add_scaled;
use crate::parallel;

/// A component with less than this many rows is empty, and keeps its parameters.
const EMPTY: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Em<'a> {
    pub family: &'a dyn Family,
    pub data: View<'a>,
    pub monitor: &'a Monitor,
}

impl<'a> Em<'a> {
    /// The same family, on other data.
    pub fn on<'b>(self, data: View<'b>) -> Em<'b>
    where
        'a: 'b,
    {
        Em { family: self.family, data, monitor: self.monitor }
    }

    pub fn posterior<'b>(&'b self, mixture: &'b Mixture) -> Posterior<'b> {
        Posterior { family: self.family, mixture, data: self.data.view(), monitor: self.monitor }
    }

    /// One iteration. `assign` sets the responsibilities for the block that starts at a given row,
    /// and returns its log-likelihood. Returns the total of those, and the mixture after the
    /// M-step.
    pub(super) fn step(
        self,
        mixture: &Mixture,
        assign: impl Fn(&mut EStep, usize) -> f64 + Sync,
    ) -> Result<(f64, Mixture)> {
        let (k, old) = (mixture.k(), &mixture.components);
        let own = k + self.family.sum_count(k);
        let all = own + mixture.gate.as_ref().map_or(0, Gate::sum_count);
        let chunks = parallel::map_chunks(self.data.nrows(), CHUNK_ROWS, |rows| {
            let mut e_step = EStep::new(self.family, mixture, self.data.ncols());
            let mut sums = vec![[0.0; 4]; all];
            let mut log_likelihood = 0.0;
            for start in rows.step_by(WIDTH) {
                self.monitor.check()?;
                e_step.load(self.data, start);
                log_likelihood += assign(&mut e_step, start);
                if let Some(gate) = &mixture.gate {
                    gate.accumulate(
                        &e_step.block.columns,
                        &e_step.responsibilities,
                        e_step.len,
                        &mut sums[own..],
                    );
                }
                let (sizes, moments) = sums[..own].split_at_mut(k);
                for (size, responsibility) in sizes.iter_mut().zip(&e_step.responsibilities) {
                    strip::add_sum(size, responsibility);
                }
                self.family.accumulate(old, &mut e_step.block, &e_step.responsibilities, moments);
            }
            Ok((log_likelihood, sums.iter().map(strip::total).collect::<Vec<f64>>()))
        })?;
        let mut totals = vec![0.0; all];
        for (_, sums) in &chunks {
            add_scaled(&mut totals, 1.0, sums);
        }
        let log_likelihood = chunks.iter().map(|chunk| chunk.0).sum();
        let mut next = self.maximise(mixture, &totals[..k], &totals[k..own]);
        next.gate =
            mixture.gate.as_ref().map(|gate| gate.improved(&totals[own..], self.data.nrows()));
        Ok((log_likelihood, next))
    }

    fn maximise(self, old: &Mixture, sizes: &[f64], sums: &[f64]) -> Mixture {
        let sizes: Vec<f64> = sizes.iter().map(|size| size.max(EMPTY)).collect();
        let mut components = self.family.estimate(&old.components, &sizes, sums);
        if !self.family.shares_spread() {
            for j in (0..old.k()).filter(|&j| sizes[j] == EMPTY) {
                components[j] = old.components[j].clone();
            }
        }
        let rows: f64 = sizes.iter().sum();
        Mixture { weights: sizes.iter().map(|size| size / rows).collect(), components, gate: None }
    }

    /// The mixture whose `k` components fit the rows with each label.
    pub fn fit_labels(self, labels: &[usize], k: usize) -> Result<Mixture> {
        let assign = |e_step: &mut EStep, start: usize| {
            e_step.responsibilities.fill(strip::ZERO);
            for (i, &label) in labels[start..start + e_step.len].iter().enumerate() {
                e_step.responsibilities[label][i] = 1.0;
            }
            0.0
        };
        let origin = Mixture {
            weights: vec![1.0 / k as f64; k],
            components: vec![self.family.origin(); k],
            gate: None,
        };
        // The second pass takes moments about each group's own mean, which keeps their precision.
        let (_, rough) = self.step(&origin, assign)?;
        Ok(self.step(&rough, assign)?.1)
    }

    /// The log-likelihood, less what tiny components gain by being narrower than `whole`. Starts
    /// are ranked by this, so that a spike on a few rows does not win.
    pub fn penalised_log_likelihood(self, fit: &Fitted<Mixture>, whole: &Component) -> f64 {
        let sizes = fit.model.weights.iter().map(|w| w * self.data.nrows() as f64);
        let spurious: f64 = (sizes.zip(&fit.model.components))
            .filter(|&(size, _)| size < self.family.spike_size())
            .map(|(size, part)| size * (part.log_constant - whole.log_constant).max(0.0))
            .sum();
        fit.log_likelihood - spurious
    }

    /// Iterates until the log-likelihood per value gains less than the tolerance.
    /// The log-likelihood leaves out the family's base measure.
    pub fn run(self, start: Mixture, stopping: Stopping) -> Result<Fitted<Mixture>> {
        let by_posterior = |e_step: &mut EStep, _: usize| e_step.compute();
        let (log_likelihood, mut next) = self.step(&start, by_posterior)?;
        if !log_likelihood.is_finite() {
            return Err(Error::Numerical("the likelihood is not finite".into()));
        }
        let mut best = Fitted { model: start, log_likelihood, iterations: 0, converged: false };
        while !best.converged && best.iterations < stopping.max_iterations {
            let (log_likelihood, following) = self.step(&next, by_posterior)?;
            let gain = (log_likelihood - best.log_likelihood) / self.data.len() as f64;
            best.iterations += 1;
            best.converged = gain.is_nan() || gain <= stopping.tolerance;
            // A start need not respect the variance floor, so the first step is always taken.
            if log_likelihood.is_finite() && (gain > 0.0 || best.iterations == 1) {
                (best.model, best.log_likelihood) = (next, log_likelihood);
            }
            next = following;
        }
        Ok(best)
    }
}
