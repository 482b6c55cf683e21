//! Kernels for a covariance shared by all components. Whitening a row once serves them all,
//! so a pass costs d^2 + K d for each row, not K d^2.

use multiversion::multiversion;

use super::{Component, Family, RowBlock};
use crate::matrix::{self, packed, Columns};
use crate::numeric::linalg::cholesky;
use crate::numeric::moments::within_covariance;
use crate::numeric::strip::{self, Strip, Sum, ZERO};
use crate::numeric::vector::dot;

#[multiversion(targets("x86_64+avx2"))]
pub fn log_densities(
    components: &[Component],
    centre: &[f64],
    block: &mut RowBlock,
    out: &mut [Strip],
) {
    let (d, first) = (centre.len(), &components[0]);
    let whitener = |i: usize| &first.derived[packed(i, 0)..=packed(i, i)];
    strip::subtract(&block.columns, centre, &mut block.scratch);
    strip::whiten(&first.derived, &mut block.scratch);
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
pub fn moments(centre: &[f64], block: &mut RowBlock, responsibilities: &[Strip], sums: &mut [Sum]) {
    strip::subtract(&block.columns, centre, &mut block.scratch);
    let (firsts, scatter) = sums.split_at_mut(responsibilities.len() * centre.len());
    strip::add_cross_products(&block.scratch, responsibilities, firsts);
    // This is 1 for a row of the data, and 0 for padding.
    let mut present = ZERO;
    for responsibility in responsibilities {
        present = strip::zip(&present, responsibility, |a, b| a + b);
    }
    strip::add_scatter(&block.scratch, &present, scatter);
}

/// The M-step: the means, and the pooled within-component covariance.
pub fn estimate(
    family: &impl Family,
    centre: &[f64],
    floor: &[f64],
    sizes: &[f64],
    sums: &[f64],
) -> Vec<Component> {
    let d = centre.len();
    let (firsts, scatter) = sums.split_at(sizes.len() * d);
    let products = matrix::from_fn(d, d, |i, j| scatter[packed(i, j)]);
    let within = within_covariance(&products, matrix::view_columns(firsts, d, sizes.len()), sizes);
    let template = family.component(Vec::new(), cholesky(&within, floor).values().to_vec());
    (firsts.chunks_exact(d).zip(sizes))
        .map(|(first, size)| Component {
            location: (0..d).map(|j| centre[j] + first[j] / size).collect(),
            ..template.clone()
        })
        .collect()
}
