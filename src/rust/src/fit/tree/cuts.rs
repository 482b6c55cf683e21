//! The clusterings that a tree holds, and the strongest split inside any cluster.

use crate::data::labels;
use crate::numeric::order::{ascending, descending};

/// Two groups become one. Each group is named by one of its leaves.
#[derive(Clone, Copy, Debug)]
pub struct Merge {
    pub kept: usize,
    pub absorbed: usize,
    /// How well the two were separated.
    pub height: f64,
}

/// One merge fewer than there are leaves, each after those that made its two groups.
pub struct Hierarchy {
    pub merges: Vec<Merge>,
}

/// The group that each leaf is in after these merges.
pub fn roots<'a>(leaves: usize, merges: impl DoubleEndedIterator<Item = &'a Merge>) -> Vec<usize> {
    let mut roots: Vec<usize> = (0..leaves).collect();
    merges.rev().for_each(|merge| roots[merge.absorbed] = roots[merge.kept]);
    roots
}

impl Hierarchy {
    pub fn leaves(&self) -> usize {
        self.merges.len() + 1
    }

    /// The merges, with each height raised to the greatest below it. A group that holds distinct
    /// clusters is wide, so its own score understates how far they are from the other side.
    pub fn raised(&self) -> Vec<Merge> {
        let mut strongest = vec![0.0_f64; self.leaves()];
        let raise = |merge: &Merge| {
            let height = merge.height.max(strongest[merge.kept]).max(strongest[merge.absorbed]);
            strongest[merge.kept] = height;
            Merge { height, ..*merge }
        };
        self.merges.iter().map(raise).collect()
    }

    /// The cluster of each of `leaves` when the tree is cut at `height`, numbered without gaps.
    pub fn clusters_of(&self, leaves: &[usize], height: f64) -> Vec<usize> {
        let mut roots =
            roots(self.leaves(), self.raised().iter().filter(|merge| merge.height <= height));
        labels::compact(&mut roots);
        leaves.iter().map(|&leaf| roots[leaf]).collect()
    }

    /// For K = 1, 2 and so on up to `most`, each leaf's cluster, numbered from the largest down.
    /// Leaves with no rows join cluster 0.
    pub fn cuts(&self, sizes: &[usize], most: usize) -> Vec<Vec<usize>> {
        let merges = self.raised();
        let order = ascending(merges.iter().map(|merge| merge.height));

        let (mut groups, mut sizes): (Vec<usize>, _) =
            ((0..self.leaves()).collect(), sizes.to_vec());
        let mut k = sizes.iter().filter(|&&size| size > 0).count();
        let mut cuts = vec![Vec::new(); k.min(most)];
        for merge in [None].into_iter().chain(order.into_iter().map(|i| Some(merges[i]))) {
            if let Some(Merge { kept, absorbed, .. }) = merge {
                k -= usize::from(sizes[kept] > 0 && sizes[absorbed] > 0);
                sizes[kept] += std::mem::take(&mut sizes[absorbed]);
                groups
                    .iter_mut()
                    .filter(|group| **group == absorbed)
                    .for_each(|group| *group = kept);
            }
            if k <= most {
                cuts[k - 1] = numbered_by_size(&groups, &sizes);
            }
        }
        cuts
    }

    /// The highest merge inside a cluster, given its `counts` of rows in each leaf and the leaves'
    /// `sizes`. A merge is inside if each side makes up `least_share` of the cluster, or lies
    /// mostly in it.
    pub fn strongest_inside(&self, counts: &[f64], sizes: &[f64], least_share: f64) -> f64 {
        let enough = least_share * counts.iter().sum::<f64>();
        let (mut counts, mut sizes) = (counts.to_vec(), sizes.to_vec());
        let mut strongest: f64 = 0.0;
        for Merge { kept, absorbed, height } in self.raised() {
            let holds = |side: usize| counts[side] > enough.min(sizes[side] / 2.0);
            if holds(kept) && holds(absorbed) {
                strongest = strongest.max(height);
            }
            counts[kept] += counts[absorbed];
            sizes[kept] += sizes[absorbed];
        }
        strongest
    }
}

fn numbered_by_size(groups: &[usize], sizes: &[usize]) -> Vec<usize> {
    let order = descending(sizes.iter().map(|&size| size as f64));
    let mut numbers = vec![0; sizes.len()];
    order
        .into_iter()
        .filter(|&group| sizes[group] > 0)
        .enumerate()
        .for_each(|(number, group)| numbers[group] = number);
    groups.iter().map(|&group| numbers[group]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// ((0 1) 2) against (3 4). The root is weaker than the split of 3 from 4.
    fn by_hand() -> Hierarchy {
        let merges = [(0, 1, 0.1), (0, 2, 0.5), (3, 4, 2.0), (0, 3, 1.0)];
        Hierarchy {
            merges: merges.map(|(kept, absorbed, height)| Merge { kept, absorbed, height }).into(),
        }
    }

    #[test]
    fn cuts_are_nested_and_skip_empty_leaves() {
        let cuts = by_hand().cuts(&[10, 0, 30, 50, 5], 9);
        assert_eq!(cuts, [[0; 5], [1, 1, 1, 0, 0], [1, 1, 1, 0, 2], [2, 2, 1, 0, 3]]);
    }

    #[test]
    fn a_few_rows_from_across_a_split_do_not_put_it_inside() {
        let inside = |counts: [u32; 5]| {
            by_hand().strongest_inside(&counts.map(f64::from), &[50.0, 50.0, 50.0, 50.0, 6.0], 0.2)
        };
        assert_eq!(inside([50, 50, 3, 0, 0]), 0.1);
        assert_eq!(inside([0, 0, 0, 50, 6]), 2.0);
        assert_eq!(inside([3, 0, 0, 3, 0]), 2.0);
    }
}
