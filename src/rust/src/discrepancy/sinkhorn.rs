//! The Sinkhorn distance between a component's members and a sample from the component.

use super::transport::Transport;
use super::{Discrepancy, Estimate, Sample};
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut, Matrix, View};
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::numeric::moments::{mean_and_sd, unit_rows};
use crate::random::{normal_matrix, Generator};

#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    Euclidean,
    Cosine,
}

pub struct Sinkhorn {
    pub cost: Cost,
    pub transport: Transport,
    /// Whether to measure on the component's own scale, and remove what a perfect fit would cost.
    pub debias: bool,
}

impl Sinkhorn {
    /// For the cosine cost the rows are directions, and half their squared distance is 1 - cosine.
    fn between(&self, a: View, b: View, monitor: &Monitor) -> Result<Estimate> {
        let mut costs = matrix::zeros(a.nrows(), b.nrows());
        for (i, column) in costs.column_slices_mut().enumerate() {
            monitor.check()?;
            squared_distances(a, &b.row(i).to_vec(), column);
        }
        costs.mapv_inplace(|d| if self.cost == Cost::Cosine { d / 2.0 } else { d.sqrt() });
        self.transport.cost(&costs, monitor)
    }

    /// The members, and two independent samples from the component.
    fn samples(&self, sample: &Sample, rng: &mut Generator) -> [Matrix; 3] {
        let (rows, cols) = (sample.points.nrows(), sample.points.ncols());
        if self.debias && self.cost == Cost::Euclidean {
            let noise = sample.law.noise(sample.points.view(), rng);
            return [noise, normal_matrix(rows, cols, rng), normal_matrix(rows, cols, rng)];
        }
        let mut samples =
            [sample.points.clone(), sample.law.draw(rows, rng), sample.law.draw(rows, rng)];
        if self.cost == Cost::Cosine {
            samples = samples.map(|points| unit_rows(points.view()));
        }
        if self.debias {
            let variance: f64 = samples[1].column_slices().map(|x| mean_and_sd(x).1.powi(2)).sum();
            // Rescales to the total variance that whitened noise has on the sphere.
            let factor = ((cols - 1) as f64 / variance.max(1e-20)).sqrt();
            samples.iter_mut().for_each(|points| *points *= factor);
        }
        samples
    }
}

impl Discrepancy for Sinkhorn {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let [members, model, perfect] = self.samples(sample, rng);
        if !self.debias {
            return self.between(members.view(), model.view(), monitor);
        }
        // The Sinkhorn divergence from the model, without the model's cost to itself, which cancels
        // in the difference.
        let mut converged = true;
        let mut cost = |a: &Matrix, b: &Matrix| -> Result<f64> {
            let cost = self.between(a.view(), b.view(), monitor)?;
            converged &= cost.converged;
            Ok(cost.value)
        };
        let mut divergence = |points: &Matrix| -> Result<f64> {
            Ok(cost(points, &model)? - 0.5 * cost(points, points)?)
        };
        let value = divergence(&members)? - divergence(&perfect)?;
        Ok(Estimate { value, converged })
    }
}
