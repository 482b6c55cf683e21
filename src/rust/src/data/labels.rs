//! Cluster labels, which count from 0.

/// How many labels there are, if none is skipped.
pub fn count(labels: &[usize]) -> usize {
    labels.iter().max().map_or(0, |largest| largest + 1)
}

/// How many rows carry each of the first `k` labels.
pub fn sizes(labels: &[usize], k: usize) -> Vec<usize> {
    let mut sizes = vec![0; k];
    labels.iter().for_each(|&label| sizes[label] += 1);
    sizes
}

/// The rows that carry each of the first `k` labels.
pub fn members(labels: &[usize], k: usize) -> Vec<Vec<usize>> {
    let mut members: Vec<Vec<usize>> =
        sizes(labels, k).into_iter().map(Vec::with_capacity).collect();
    labels.iter().enumerate().for_each(|(row, &label)| members[label].push(row));
    members
}

/// Renumbers labels in order of appearance, so that none is skipped. Returns how many there are.
pub fn compact(labels: &mut [usize]) -> usize {
    let (mut numbers, mut used) = (vec![usize::MAX; count(labels)], 0);
    for label in labels {
        if numbers[*label] == usize::MAX {
            numbers[*label] = used;
            used += 1;
        }
        *label = numbers[*label];
    }
    used
}
