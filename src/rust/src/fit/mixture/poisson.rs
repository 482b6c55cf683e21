//! Components whose columns are independent Poisson counts.

use multiversion::multiversion;
use statrs::function::factorial::ln_factorial;

use super::{Component, Family, RowBlock};
use crate::discrepancy::{Law, Sample};
use crate::matrix::{Columns, Matrix, View};
use crate::numeric::strip::{self, Strip, Sum};

/// Keeps a count possible in a column where a component has seen none.
const LEAST_RATE: f64 = 1e-10;

pub struct Poisson {
    pub dimension: usize,
}

impl Family for Poisson {
    fn component(&self, location: Vec<f64>, spread: Vec<f64>) -> Component {
        Component {
            derived: location.iter().map(|rate| rate.ln()).collect(),
            log_constant: -location.iter().sum::<f64>(),
            location,
            spread,
        }
    }

    fn origin(&self) -> Component {
        self.component(vec![1.0; self.dimension], Vec::new())
    }

    fn log_densities(&self, components: &[Component], block: &mut RowBlock, out: &mut [Strip]) {
        log_masses(components, &block.columns, out);
    }

    fn log_base_measure(&self, data: View) -> f64 {
        -data.values().iter().map(|&count| ln_factorial(count as u64)).sum::<f64>()
    }

    fn sum_count(&self, k: usize) -> usize {
        k * self.dimension
    }

    fn accumulate(
        &self,
        _: &[Component],
        block: &mut RowBlock,
        responsibilities: &[Strip],
        sums: &mut [Sum],
    ) {
        strip::add_cross_products(&block.columns, responsibilities, sums);
    }

    fn estimate(&self, _: &[Component], sizes: &[f64], sums: &[f64]) -> Vec<Component> {
        (sums.chunks_exact(self.dimension).zip(sizes))
            .map(|(totals, size)| {
                let rates = totals.iter().map(|total| (total / size).max(LEAST_RATE));
                self.component(rates.collect(), Vec::new())
            })
            .collect()
    }

    /// Square roots, which have about the same variance at every rate.
    fn coordinates(&self, data: View, _: &Component) -> Matrix {
        data.mapv(f64::sqrt)
    }

    fn sample(&self, component: &Component, members: Matrix) -> Sample {
        Sample { points: members, law: Law::Poisson(component.location.clone()) }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn log_masses(components: &[Component], columns: &[Strip], out: &mut [Strip]) {
    for (component, out) in components.iter().zip(out) {
        let linear = strip::combine(&component.derived, columns);
        *out = strip::map(&linear, |value| value + component.log_constant);
    }
}
