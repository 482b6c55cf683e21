//! Kernels for a covariance shared by all components. Whitening a row once serves them all,
//! so a pass costs d^2 + K d for each row, not K d^2.

use multiversion::multiversion;

use super::scatter::{add_scatter, packed, subtract};
use super::{Block, Component, Family};
use crate::data::Matrix;
use crate::numeric::linalg::cholesky;
use crate::numeric::strip::{self, Strip, Sum, ZERO};
use crate::numeric::vector::dot;

#[multiversion(targets("x86_64+avx2"))]
pub fn log_densities(
    components: &[Component],
    centre: &[f64],
    block: &mut Block,
    out: &mut [Strip],
) {
    let (d, first) = (centre.len(), &components[0]);
    let whitener = |i: usize| &first.derived[packed(i, 0)..=packed(i, i)];
    subtract(block, centre);
    for i in (0..d).rev() {
        block.scratch[i] = strip::combine(whitener(i), &block.scratch);
    }
    let mut offset = vec![0.0; d];
    for (component, out) in components.iter().zip(out) {
        for j in 0..d {
            offset[j] = component.location[j] - centre[j];
        }
        let mut distance = ZERO;
        for (i, white) in block.scratch.iter().enumerate() {
            let mean = dot(whitener(i), &offset);
            distance = strip::zip(&distance, white, |total, z| total + (z - mean) * (z - mean));
        }
        *out = strip::map(&distance, |squared| first.log_constant - 0.5 * squared);
    }
}

/// Each component's first moments about `centre`, then the scatter of all rows about it.
#[multiversion(targets("x86_64+avx2"))]
pub fn moments(centre: &[f64], block: &mut Block, shares: &[Strip], sums: &mut [Sum]) {
    subtract(block, centre);
    let (firsts, scatter) = sums.split_at_mut(shares.len() * centre.len());
    let mut present = ZERO;
    for (share, first) in shares.iter().zip(firsts.chunks_exact_mut(centre.len())) {
        present = strip::zip(&present, share, |a, b| a + b);
        for (sum, offset) in first.iter_mut().zip(&block.scratch) {
            strip::add_dot(sum, offset, share);
        }
    }
    add_scatter(&block.scratch, &present, scatter);
}

pub fn estimate(
    family: &dyn Family,
    centre: &[f64],
    floor: &[f64],
    sizes: &[f64],
    sums: &[f64],
) -> Vec<Component> {
    let d = centre.len();
    let (firsts, scatter) = sums.split_at(sizes.len() * d);
    let groups = || firsts.chunks_exact(d).zip(sizes);
    let rows: f64 = sizes.iter().sum();
    let within = Matrix::from_fn(d, d, |i, j| {
        let between: f64 = groups().map(|(first, size)| first[i] * first[j] / size).sum();
        (scatter[packed(i, j)] - between) / rows
    });
    let template = family.component(Vec::new(), cholesky(&within, floor).values);
    groups()
        .map(|(first, size)| Component {
            location: (0..d).map(|j| centre[j] + first[j] / size).collect(),
            ..template.clone()
        })
        .collect()
}
