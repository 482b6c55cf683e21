//! Gaussian components with their own covariance: diagonal, spherical or full.

use multiversion::multiversion;

use super::{shared, Component, Family, RowBlock};
use crate::discrepancy::{Law, Normal, Sample};
use crate::matrix::{self, packed, Columns, Matrix, View};
use crate::numeric::linalg::{cholesky, log_determinant, packed_inverse};
use crate::numeric::moments::mean;
use crate::numeric::special::LN_TAU;
use crate::numeric::strip::{self, Strip, Sum, ZERO};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Covariance {
    Diagonal,
    Spherical,
    Full,
    /// One full covariance for all components.
    Shared,
}

#[derive(Clone)]
pub struct Gaussian {
    pub covariance: Covariance,
    /// A typical value of each column.
    pub centre: Vec<f64>,
    /// The spread of each column.
    pub scale: Vec<f64>,
    /// The least variance of each column in any component.
    pub floor: Vec<f64>,
}

impl Gaussian {
    /// For columns that are centred, and whose spread is about 1.
    #[cfg(test)]
    pub fn standard(covariance: Covariance, cols: usize) -> Self {
        Self {
            covariance,
            centre: vec![0.0; cols],
            scale: vec![1.0; cols],
            floor: vec![1e-12; cols],
        }
    }

    /// The variance of column `j`, given the earlier columns if they are correlated.
    pub fn variance(&self, component: &Component, j: usize) -> f64 {
        let stride = if self.is_correlated() { self.dimension() + 1 } else { 1 };
        component.spread[j * stride].powi(2)
    }

    fn dimension(&self) -> usize {
        self.centre.len()
    }

    fn is_correlated(&self) -> bool {
        matches!(self.covariance, Covariance::Full | Covariance::Shared)
    }

    fn estimate_one(&self, old: &Component, size: f64, sums: &[f64]) -> Component {
        let d = self.dimension();
        let shift: Vec<f64> = sums[..d].iter().map(|sum| sum / size).collect();
        let second =
            |index: usize, i: usize, j: usize| sums[d + index] / size - shift[i] * shift[j];
        let spread = if self.is_correlated() {
            let lower = matrix::from_fn(d, d, |i, j| second(packed(i, j), i, j));
            cholesky(&lower, &self.floor).values().to_vec()
        } else {
            let variances: Vec<f64> = (0..d).map(|j| second(j, j, j)).collect();
            if self.covariance == Covariance::Spherical {
                vec![mean(&variances).max(mean(&self.floor)).sqrt(); d]
            } else {
                (0..d).map(|j| variances[j].max(self.floor[j]).sqrt()).collect()
            }
        };
        self.component((0..d).map(|j| old.location[j] + shift[j]).collect(), spread)
    }
}

impl Family for Gaussian {
    fn component(&self, location: Vec<f64>, spread: Vec<f64>) -> Component {
        let d = self.dimension();
        let (derived, log_volume): (Vec<f64>, f64) = if self.is_correlated() {
            let lower = matrix::from_columns(spread.clone(), d, d);
            (packed_inverse(&lower), log_determinant(&lower))
        } else {
            (spread.iter().map(|sd| 1.0 / sd).collect(), spread.iter().map(|sd| sd.ln()).sum())
        };
        Component { location, spread, derived, log_constant: -log_volume - 0.5 * d as f64 * LN_TAU }
    }

    fn origin(&self) -> Component {
        let d = self.dimension();
        let spread = if self.is_correlated() {
            matrix::from_fn(d, d, |i, j| self.scale[j] * f64::from(i == j)).values().to_vec()
        } else {
            self.scale.clone()
        };
        self.component(self.centre.clone(), spread)
    }

    fn log_densities(&self, components: &[Component], block: &mut RowBlock, out: &mut [Strip]) {
        match self.covariance {
            Covariance::Full => full_log_densities(components, block, out),
            Covariance::Shared => shared::log_densities(components, &self.centre, block, out),
            _ => diagonal_log_densities(components, &block.columns, out),
        }
    }

    fn sum_count(&self, k: usize) -> usize {
        let d = self.dimension();
        match self.covariance {
            Covariance::Full => k * (d + packed(d, 0)),
            Covariance::Shared => k * d + packed(d, 0),
            _ => k * 2 * d,
        }
    }

    fn accumulate(
        &self,
        old: &[Component],
        block: &mut RowBlock,
        responsibilities: &[Strip],
        sums: &mut [Sum],
    ) {
        match self.covariance {
            Covariance::Full => full_moments(old, block, responsibilities, sums),
            Covariance::Shared => shared::moments(&self.centre, block, responsibilities, sums),
            _ => diagonal_moments(old, &block.columns, responsibilities, sums),
        }
    }

    fn estimate(&self, old: &[Component], sizes: &[f64], sums: &[f64]) -> Vec<Component> {
        if self.shares_spread() {
            return shared::estimate(self, &self.centre, &self.floor, sizes, sums);
        }
        let per_component = sums.chunks_exact(self.sum_count(1));
        (old.iter().zip(sizes).zip(per_component))
            .map(|((old, &size), sums)| self.estimate_one(old, size, sums))
            .collect()
    }

    fn coordinates(&self, data: View, _: &Component) -> Matrix {
        matrix::from_fn(data.nrows(), data.ncols(), |i, j| {
            (data[(i, j)] - self.centre[j]) / self.scale[j]
        })
    }

    fn sample(&self, component: &Component, members: Matrix) -> Sample {
        let own_correlations = self.covariance == Covariance::Full;
        let normal = Normal::new(&component.location, &component.spread, own_correlations);
        Sample { points: members, law: Law::Normal(normal) }
    }

    fn spike_size(&self) -> f64 {
        match self.covariance {
            Covariance::Full => 5.0 + self.dimension() as f64,
            Covariance::Shared => 0.0,
            _ => 5.0,
        }
    }

    fn shares_spread(&self) -> bool {
        self.covariance == Covariance::Shared
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn diagonal_log_densities(components: &[Component], columns: &[Strip], out: &mut [Strip]) {
    for (component, out) in components.iter().zip(out) {
        let mut distance = ZERO;
        let parameters = component.location.iter().zip(&component.derived);
        for (column, (&mean, &inverse_sd)) in columns.iter().zip(parameters) {
            distance = strip::zip(&distance, column, |total, x| {
                let z = (x - mean) * inverse_sd;
                total + z * z
            });
        }
        *out = strip::map(&distance, |d| component.log_constant - 0.5 * d);
    }
}

// Moments are taken about the old mean, so that a large offset costs no precision.
#[multiversion(targets("x86_64+avx2"))]
fn diagonal_moments(
    old: &[Component],
    columns: &[Strip],
    responsibilities: &[Strip],
    sums: &mut [Sum],
) {
    let d = columns.len();
    for ((component, responsibility), sums) in
        old.iter().zip(responsibilities).zip(sums.chunks_exact_mut(2 * d))
    {
        let (first, second) = sums.split_at_mut(d);
        let targets = first.iter_mut().zip(second);
        for ((column, &mean), (first, second)) in
            columns.iter().zip(&component.location).zip(targets)
        {
            let offset = strip::map(column, |x| x - mean);
            let weighted = strip::zip(&offset, responsibility, |x, weight| x * weight);
            strip::add_sum(first, &weighted);
            strip::add_dot(second, &weighted, &offset);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn full_log_densities(components: &[Component], block: &mut RowBlock, out: &mut [Strip]) {
    for (component, out) in components.iter().zip(out) {
        strip::subtract(&block.columns, &component.location, &mut block.scratch);
        *out = [component.log_constant; strip::WIDTH];
        for i in 0..block.columns.len() {
            let z = strip::combine(&component.derived[packed(i, 0)..=packed(i, i)], &block.scratch);
            *out = strip::zip(out, &z, |total, z| total - 0.5 * z * z);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn full_moments(
    old: &[Component],
    block: &mut RowBlock,
    responsibilities: &[Strip],
    sums: &mut [Sum],
) {
    let d = block.columns.len();
    let per_component = sums.chunks_exact_mut(d + packed(d, 0));
    for ((component, responsibility), sums) in old.iter().zip(responsibilities).zip(per_component) {
        strip::subtract(&block.columns, &component.location, &mut block.scratch);
        let (first, second) = sums.split_at_mut(d);
        for (sum, offset) in first.iter_mut().zip(&block.scratch) {
            strip::add_dot(sum, offset, responsibility);
        }
        strip::add_scatter(&block.scratch, responsibility, second);
    }
}
