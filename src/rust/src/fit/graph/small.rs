//! Removes communities that are too small to judge.

use std::iter::once;

use crate::data::labels;
use crate::discrepancy::MIN_POINTS;
use crate::neighbours::NeighbourLists;
use crate::numeric::order::arg_max;

/// Gives each row of a small community to that of its nearest neighbour in a large one, or else to
/// the largest. The labels are then numbered without gaps.
pub fn absorb_small(mut labels: Vec<usize>, neighbours: &NeighbourLists) -> Vec<usize> {
    let k = labels::compact(&mut labels);
    let sizes = labels::sizes(&labels, k);
    let largest = arg_max(sizes.iter().map(|&size| size as f64));
    let absorb = |row: usize| {
        let near = neighbours.of(row).iter().map(|&other| labels[other as usize]);
        once(labels[row]).chain(near).find(|&label| sizes[label] >= MIN_POINTS).unwrap_or(largest)
    };
    let mut absorbed: Vec<usize> = (0..labels.len()).map(absorb).collect();
    labels::compact(&mut absorbed);
    absorbed
}
