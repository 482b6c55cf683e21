//! Tidying the labels of communities.

use crate::discrepancy::MIN_POINTS;
use crate::numeric::vector::arg_max;

/// Renumbers labels from 0 without gaps, and returns how many there are.
pub fn compact(labels: &mut [usize]) -> usize {
    let mut numbers = vec![usize::MAX; labels.iter().max().map_or(0, |most| most + 1)];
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
pub fn absorb_small(labels: &mut [usize], neighbours: &[Vec<u32>]) -> usize {
    let mut sizes = vec![0; compact(labels)];
    labels.iter().for_each(|&label| sizes[label] += 1);
    let (before, largest) = (labels.to_vec(), arg_max(sizes.iter().map(|&size| size as f64)));
    for (label, nearest) in labels.iter_mut().zip(neighbours) {
        if sizes[*label] < MIN_POINTS {
            let mut homes = nearest.iter().map(|&row| before[row as usize]);
            *label = homes.find(|&home| sizes[home] >= MIN_POINTS).unwrap_or(largest);
        }
    }
    compact(labels)
}
