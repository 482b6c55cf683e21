//! Tidying the labels of communities.

use crate::discrepancy::MIN_POINTS;
use crate::numeric::vector::{arg_max, label_count};

/// Renumbers labels from 0 without gaps, and returns how many there are.
pub fn compact(labels: &mut [usize]) -> usize {
    let mut numbers = vec![usize::MAX; label_count(labels)];
    let mut count = 0;
    for label in labels {
        if numbers[*label] == usize::MAX {
            numbers[*label] = count;
            count += 1;
        }
        *label = numbers[*label];
    }
    count
}

/// Gives the rows of communities that are too small to judge to their neighbours' communities.
/// Returns how many are left.
pub fn absorb_small<Near: Iterator<Item = u32>>(
    labels: &mut [usize],
    neighbours: impl Fn(usize) -> Near,
) -> usize {
    let mut sizes = vec![0; compact(labels)];
    labels.iter().for_each(|&label| sizes[label] += 1);
    let (before, largest) = (labels.to_vec(), arg_max(sizes.iter().map(|&size| size as f64)));
    for (row, label) in labels.iter_mut().enumerate() {
        if sizes[*label] < MIN_POINTS {
            let mut homes = neighbours(row).map(|row| before[row as usize]);
            *label = homes.find(|&home| sizes[home] >= MIN_POINTS).unwrap_or(largest);
        }
    }
    compact(labels)
}
