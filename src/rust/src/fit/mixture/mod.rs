//! Finite mixtures, fitted by EM.
//!
//! A [`Family`] supplies the components: [`gaussian`], [`poisson`] or [`regression`]. Everything
//! else is shared. One pass of [`em`] takes the rows 32 at a time, finds each component's
//! responsibility for each row ([`posterior`]), and adds to the family's sufficient statistics at
//! once. The responsibilities of all rows are thus never held. With a [`gate`], the weights depend
//! on covariates.
//!
//! EM finds local optima, so [`starts`] searches a sample of the rows. For each K it compares
//! [`kmeans`] restarts, the fit of K - 1 with a component `split`, and that of K + 1 with one
//! removed. The winner is then fitted to all rows, and [`score`] hands each component's members to
//! a discrepancy.
//!
//! [`piles`] refits Gaussians under a lower variance floor. [`coarsened`] samples the coarsened
//! posterior of a Gaussian or Poisson mixture, as a rival criterion.

pub mod coarsened;
pub mod em;
pub mod gate;
pub mod gaussian;
pub mod kmeans;
pub mod piles;
pub mod poisson;
pub mod posterior;
pub mod regression;
pub mod score;
mod shared;
mod split;
pub mod starts;
#[cfg(test)]
mod tests;

use self::gate::Gate;
use crate::discrepancy::Sample;
use crate::matrix::{self, Matrix, View};
use crate::numeric::strip::{self, Strip, Sum};

#[derive(Clone, Debug)]
pub struct Component {
    /// Means, rates or regression coefficients.
    pub location: Vec<f64>,
    /// Any other parameters, such as standard deviations or a lower Cholesky factor by columns.
    pub spread: Vec<f64>,
    /// Whatever the family derives from the two above to make densities cheap.
    derived: Vec<f64>,
    /// The part of the log density that does not depend on the row.
    log_constant: f64,
}

#[derive(Clone, Debug)]
pub struct Mixture {
    pub weights: Vec<f64>,
    pub components: Vec<Component>,
    /// If present, it gives each row its own weights, and `weights` are their means.
    pub gate: Option<Gate>,
}

impl Mixture {
    pub fn k(&self) -> usize {
        self.components.len()
    }

    /// The mixture of the components in `order`, which may repeat or leave out some.
    pub fn reordered(&self, order: &[usize]) -> Self {
        Self {
            weights: order.iter().map(|&j| self.weights[j]).collect(),
            components: order.iter().map(|&j| self.components[j].clone()).collect(),
            gate: self.gate.as_ref().map(|Gate { coefficients }| Gate {
                coefficients: matrix::from_fn(coefficients.nrows(), order.len(), |i, j| {
                    coefficients[(i, order[j])]
                }),
            }),
        }
    }
}

/// Some rows of the data, one strip a column, with working space of the same size.
pub struct RowBlock {
    columns: Vec<Strip>,
    scratch: Vec<Strip>,
}

impl RowBlock {
    pub fn new(cols: usize) -> Self {
        Self { columns: vec![strip::ZERO; cols], scratch: vec![strip::ZERO; cols] }
    }

    /// Reads the rows from `start`, and returns how many there were.
    pub fn load(&mut self, data: View, start: usize) -> usize {
        strip::load(data, start, &mut self.columns)
    }
}

/// A kind of component: its density, and its M-step. A [`Strip`] holds one value for each of a
/// block's rows, and a [`Sum`] is a running total that the functions in [`strip`] add to.
pub trait Family: Sync {
    /// A component with these parameters, and what is derived from them.
    fn component(&self, location: Vec<f64>, spread: Vec<f64>) -> Component;

    /// Any valid component near the data. It is the `old` one of the first M-step.
    fn origin(&self) -> Component;

    /// Each component's log density at each row of the block, less [`Self::log_base_measure`].
    fn log_densities(&self, components: &[Component], block: &mut RowBlock, out: &mut [Strip]);

    /// The part of the log-likelihood that no parameter affects.
    fn log_base_measure(&self, _data: View) -> f64 {
        0.0
    }

    /// How many sums [`Self::accumulate`] keeps for `k` components.
    fn sum_count(&self, k: usize) -> usize;

    /// Adds the block's sufficient statistics, weighted by each component's `responsibilities`,
    /// which are 0 for padding. Moments taken about the `old` components keep their precision.
    fn accumulate(
        &self,
        old: &[Component],
        block: &mut RowBlock,
        responsibilities: &[Strip],
        sums: &mut [Sum],
    );

    /// The M-step, from the totals of [`Self::accumulate`]. `sizes` are each component's total
    /// responsibility, and are positive.
    fn estimate(&self, old: &[Component], sizes: &[f64], sums: &[f64]) -> Vec<Component>;

    /// The rows in coordinates where Euclidean distance suits k-means, for starts. They all belong
    /// to the component `within`.
    fn coordinates(&self, data: View, within: &Component) -> Matrix;

    /// A component's members, and the law that they should follow. Discrepancies know only normal
    /// and Poisson laws, so any other family transforms its members to standard normal scores.
    fn sample(&self, component: &Component, members: Matrix) -> Sample;

    /// Below this many rows a component can shrink to a spike of spurious likelihood.
    fn spike_size(&self) -> f64 {
        0.0
    }

    /// Whether all components must have the same spread.
    fn shares_spread(&self) -> bool {
        false
    }
}
