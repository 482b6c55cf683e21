//! Chooses the most typical of several clusterings of the same rows.

use crate::data::labels;
use crate::numeric::order::arg_max;

/// A tree of only some rows can lack a rare cluster, which the index hardly sees. So it must agree
/// better by this much to be chosen.
const HANDICAP: f64 = 0.02;
/// A tree has only rare clusters if fewer rows than this lie outside its largest.
const RARE_ROWS: usize = 20;

/// The clustering with the greatest mean adjusted Rand index with all of them. The first `whole`
/// are of trees that had every row.
pub fn consensus(clusterings: &[Vec<usize>], whole: usize) -> usize {
    let count = clusterings.len();
    let mut means: Vec<f64> = (0..count).map(|i| if i < whole { HANDICAP } else { 0.0 }).collect();
    for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let index = adjusted_rand(&clusterings[a], &clusterings[b]) / count as f64;
        means[a] += index;
        means[b] += index;
    }
    // Single clusters all agree perfectly, which would let a minority of them win. Nor do reruns
    // win against a rare cluster, which they may only lack the rows to show.
    let first = labels::sizes(&clusterings[0], labels::count(&clusterings[0]));
    let is_rare = clusterings[0].len() - first.into_iter().max().unwrap_or(0) < RARE_ROWS;
    let singles: Vec<usize> = (0..count).filter(|&i| labels::count(&clusterings[i]) == 1).collect();
    for &i in singles.iter().filter(|&&i| (i >= whole && is_rare) || 2 * singles.len() < count) {
        means[i] = f64::MIN;
    }
    arg_max(means)
}

/// Hubert and Arabie's index. It is 1 if both have a single cluster.
fn adjusted_rand(a: &[usize], b: &[usize]) -> f64 {
    let pairs = |labels: &[usize]| -> f64 {
        let sizes = labels::sizes(labels, labels::count(labels));
        sizes.into_iter().map(|size| size as f64 * (size as f64 - 1.0) / 2.0).sum()
    };
    let (k, n) = (labels::count(a), a.len() as f64);
    let both = pairs(&a.iter().zip(b).map(|(a, b)| a + k * b).collect::<Vec<_>>());
    let (a, b) = (pairs(a), pairs(b));
    let (chance, most) = (a * b / (n * (n - 1.0) / 2.0), (a + b) / 2.0);
    if most > chance {
        (both - chance) / (most - chance)
    } else {
        1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_index_matches_a_count_by_hand() {
        // Of 15 pairs, 6 and 3 are together in each, and 2 in both.
        let index = adjusted_rand(&[0, 0, 0, 1, 1, 1], &[0, 0, 1, 1, 2, 2]);
        assert_close(index, (2.0 - 1.2) / (4.5 - 1.2), 1e-12);
        assert_eq!(adjusted_rand(&[0; 4], &[0; 4]), 1.0);
    }

    #[test]
    fn one_cluster_wins_only_with_a_majority() {
        let split_at = |at: usize| (0..12).map(|row| usize::from(row >= at)).collect::<Vec<_>>();
        let [one, early, middle, late] = [12, 2, 6, 10].map(split_at);
        assert_eq!(consensus(&[middle.clone(), one.clone(), one.clone()], 3), 1);
        assert!(consensus(&[one.clone(), one, early, middle, late], 5) > 1);
    }

    #[test]
    fn a_rerun_replaces_the_whole_tree_only_if_that_is_far_from_the_others() {
        let halves: Vec<usize> = (0..1000).map(|row| row / 500).collect();
        let rare: Vec<usize> = (0..1000).map(|row| if row < 5 { 2 } else { row / 500 }).collect();
        let quarters: Vec<usize> = (0..1000).map(|row| row / 250).collect();
        let lone: Vec<usize> = (0..1000).map(|row| usize::from(row < 5)).collect();
        assert_eq!(consensus(&[lone, vec![0; 1000], vec![0; 1000]], 1), 0);
        assert_eq!(consensus(&[rare, halves.clone(), halves.clone()], 1), 0);
        assert_eq!(consensus(&[quarters, halves.clone(), halves], 1), 1);
    }
}
