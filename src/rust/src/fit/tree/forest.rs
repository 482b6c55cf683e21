//! Several trees of the same rows. Those of all rows decide the answer, and those of random draws
//! show how it would vary.

use std::collections::BTreeMap;

use super::consensus::consensus;
use super::cuts::Hierarchy;
use super::grow::{Tree, TreeFit};
use crate::data::labels;
use crate::error::Result;
use crate::matrix;
use crate::parallel;
use crate::random::{subset, Seed};

/// A rerun labels at most about this many rows of each leaf.
const PROBES: usize = 200;
/// From this many rows, trees are grown one at a time, since each holds a copy of its draw.
const MANY_ROWS: usize = 250_000;

/// R/defaults-tree.R gives the values.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Trees of all rows, and trees of a `share` of them.
    pub trees: usize,
    pub reruns: usize,
    pub share: f64,
    /// How many frames they are spread over. The trees of a frame share its graph.
    pub frames: usize,
    /// Whether each rerun finds its own frame and graph instead.
    pub from_scratch: bool,
}

pub struct Rerun {
    pub hierarchy: Hierarchy,
    /// The leaf that it gives each probe.
    pub leaves: Vec<usize>,
}

pub struct Forest {
    pub tree: Tree,
    /// Each row's leaf in that tree.
    pub leaves: Vec<usize>,
    /// The rows that the reruns label.
    pub probes: Vec<usize>,
    pub reruns: Vec<Rerun>,
}

pub fn grow(fit: TreeFit, plan: Plan, seed: Seed) -> Result<Forest> {
    let (mut trees, quiet) = (grow_all(fit, plan, seed)?, &fit.monitor.silent());
    // A lone tree of all rows has only the reruns to be compared with.
    let voters = if plan.trees == 1 { trees.len() } else { plan.trees };
    let sample =
        subset(fit.data.nrows(), fit.tuning.pilot_rows, &mut seed.stage("vote").generator());
    let sample = matrix::select_rows(fit.data, &sample);
    let clusterings = parallel::try_map(&trees[..voters], |tree| {
        let leaves = tree.classifier.leaves(sample.view(), quiet)?;
        Ok(tree.hierarchy.clusters_of(&leaves, fit.tuning.apart))
    })?;
    trees.swap(0, consensus(&clusterings, plan.trees));
    let drawn = trees.split_off(plan.trees);
    let tree = trees.swap_remove(0);

    let leaves = tree.classifier.leaves(fit.data, quiet)?;
    let probes = if drawn.is_empty() { Vec::new() } else { probes(&leaves) };
    let probed = matrix::select_rows(fit.data, &probes);
    let reruns = parallel::try_map(drawn, |Tree { classifier, hierarchy, .. }| {
        Ok(Rerun { hierarchy, leaves: classifier.leaves(probed.view(), quiet)? })
    })?;
    Ok(Forest { tree, leaves, probes, reruns })
}

/// The trees of all rows, and then those of the draws. Each has its own random stream.
fn grow_all(fit: TreeFit, plan: Plan, seed: Seed) -> Result<Vec<Tree>> {
    let count = plan.trees + plan.reruns;
    fit.plan(count);
    let by_frame = parallel::try_map(0..plan.frames, |first| {
        let (frame, graph) = fit.frame_and_graph(seed.child(first))?;
        let grow_one = |number: usize| {
            let seed = seed.stage("pieces").child(number);
            let tree = if number < plan.trees {
                fit.tree(&frame, &graph, seed)
            } else if plan.from_scratch {
                from_scratch(fit, plan.share, seed)
            } else {
                fit.tree(&frame, &graph.among(&draw(graph.points.nrows(), plan.share, seed)), seed)
            };
            Ok((number, tree?))
        };
        let numbers = (first..count).step_by(plan.frames);
        if fit.data.nrows() < MANY_ROWS {
            parallel::try_map(numbers, grow_one)
        } else {
            numbers.map(grow_one).collect()
        }
    })?;
    Ok(by_frame.into_iter().flatten().collect::<BTreeMap<_, _>>().into_values().collect())
}

/// A random `share` of the rows, in order.
fn draw(rows: usize, share: f64, seed: Seed) -> Vec<usize> {
    subset(rows, (share * rows as f64).ceil() as usize, &mut seed.stage("draw").generator())
}

fn from_scratch(fit: TreeFit, share: f64, seed: Seed) -> Result<Tree> {
    let drawn = matrix::select_rows(fit.data, &draw(fit.data.nrows(), share, seed));
    let fit = TreeFit { data: drawn.view(), ..fit };
    let (frame, graph) = fit.frame_and_graph(seed)?;
    fit.tree(&frame, &graph, seed)
}

/// Evenly spaced rows of each leaf.
fn probes(leaves: &[usize]) -> Vec<usize> {
    let some = |own: Vec<usize>| {
        let step = own.len().div_ceil(PROBES).max(1);
        own.into_iter().step_by(step)
    };
    labels::members(leaves, labels::count(leaves)).into_iter().flat_map(some).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probes_hold_all_of_a_small_leaf_and_some_of_a_large_one() {
        let leaves: Vec<usize> = (0..1007).map(|row| if row < 7 { 0 } else { 2 }).collect();
        let rows = probes(&leaves);
        assert_eq!(rows.len(), 7 + PROBES);
        assert_eq!(rows[..9], [0, 1, 2, 3, 4, 5, 6, 7, 12]);
    }
}
