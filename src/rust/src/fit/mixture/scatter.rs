//! What the kernels of full and shared covariances have in common.

use super::Block;
use crate::numeric::strip::{self, Strip, Sum};

/// The place of a symmetric matrix's entry when its lower triangle is stored by rows.
pub fn packed(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

/// Fills the block's scratch space with its rows less `centre`.
#[inline(always)]
pub fn subtract(block: &mut Block, centre: &[f64]) {
    for ((offset, column), &mean) in block.scratch.iter_mut().zip(&block.columns).zip(centre) {
        *offset = strip::map(column, |x| x - mean);
    }
}

/// Adds the lower triangle, by rows, of the offsets' scatter weighted by `share`.
#[inline(always)]
pub fn add_scatter(offsets: &[Strip], share: &Strip, sums: &mut [Sum]) {
    for (i, offset) in offsets.iter().enumerate() {
        let weighted = strip::zip(offset, share, |x, s| x * s);
        for (sum, other) in sums[packed(i, 0)..=packed(i, i)].iter_mut().zip(offsets) {
            strip::add_dot(sum, &weighted, other);
        }
    }
}
