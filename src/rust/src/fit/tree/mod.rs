//! The tree of clusters, which is the default model. `?acdc_tree` gives the formulas.
//!
//! 1. A [`frame`] standardises the columns. A pilot tree of a sample then estimates the pooled
//!    within-cluster covariance, and the frame whitens by it, so that clusters are about round.
//! 2. The rows become a nearest-neighbour `graph`, without outliers and replicates. Louvain's
//!    method cuts it into many small pieces, far more than there are clusters.
//! 3. The least separated pair of adjacent groups is merged, until one group is left (`merge`). A
//!    merge's height is its [separation](crate::discrepancy::separation). Before the merges that
//!    decide K, a few steps of EM `polish` the borders. If the rows lie along curves or surfaces,
//!    they get one step only, and scores also use densities and graph distances (`manifold`).
//! 4. The pieces are the tree's leaves. A [`classifier`] gives every row a leaf, whether it was
//!    fitted, left out or is new.
//!
//! The candidates for each K are the tree's [`cuts`]. Their [`likelihood`] is needed only by rival
//! criteria such as BIC.

pub mod classifier;
pub mod cuts;
pub mod frame;
mod graph;
pub mod likelihood;
mod manifold;
mod merge;
mod polish;
#[cfg(test)]
mod tests;
pub mod tuning;

use self::classifier::Classifier;
use self::cuts::{roots, Hierarchy, Merge};
use self::frame::Frame;
use self::graph::Graph;
use self::merge::Agglomeration;
use self::polish::polish;
use self::tuning::Tuning;
use crate::data::{labels, Group};
use crate::error::Result;
use crate::fit::graph::small::absorb_small;
use crate::matrix::{self, Columns, Matrix, View};
use crate::monitor::Monitor;
use crate::parallel;
use crate::random::{subset, Seed};

/// For the progress bar: the steps after the neighbour search, which each take about as long.
const STAGES: usize = 3;

#[derive(Clone, Copy)]
pub struct TreeFit<'a> {
    pub tuning: Tuning,
    pub data: View<'a>,
    /// Whether the columns are on one scale already.
    pub is_scaled: bool,
    /// The tree gets at least this many leaves, if the rows allow.
    pub least_leaves: usize,
    pub monitor: &'a Monitor,
}

pub struct Tree {
    pub classifier: Classifier,
    pub hierarchy: Hierarchy,
    /// Each row's leaf, and its cluster at the default cut.
    pub leaves: Vec<usize>,
    pub clusters: Vec<usize>,
    /// How many rows were set aside as replicates of others.
    pub replicates: usize,
}

impl TreeFit<'_> {
    /// Grows several trees, each from its own random stream.
    pub fn grow(self, trees: usize, seed: Seed) -> Result<Vec<Tree>> {
        // The search for neighbours counts its own work, one unit a row.
        self.monitor.plan(trees * STAGES * self.stage_work());
        parallel::try_map(0..trees, |number| self.grow_one(seed.child(number)))
    }

    fn grow_one(self, seed: Seed) -> Result<Tree> {
        let (frame, graph) = self.frame_and_graph(seed)?;
        self.finish_stage();
        let (mut pieces, mut hierarchy) = self.hierarchy(&graph, seed)?;
        // A core is a set of leaves that one Gaussian describes: a whole cluster if clusters are
        // compact, but each piece alone if they are curved.
        let mut cores: Vec<usize> = (0..hierarchy.leaves()).collect();
        if graph.manifold.is_none() {
            cores = hierarchy.clusters_of(&cores, self.tuning.apart);
        }
        while cores.len() < self.least_leaves {
            let Some(parent) = graph.bisect_largest(&mut pieces, cores.len()) else { break };
            hierarchy.merges.insert(0, Merge { kept: parent, absorbed: cores.len(), height: 0.0 });
            cores.push(cores[parent]);
        }
        let classifier = Classifier::new(frame, &Group::each(&graph.points, &pieces), cores);
        let leaves = classifier.leaves(self.data, &self.monitor.silent())?;
        let clusters = hierarchy.clusters_of(&leaves, self.tuning.apart);
        Ok(Tree { classifier, hierarchy, leaves, clusters, replicates: graph.replicates })
    }

    /// Finds the frame in which clusters are round from a pilot tree of a sample, and links all
    /// rows in it.
    fn frame_and_graph(self, seed: Seed) -> Result<(Frame, Graph)> {
        let (frame, jittered) = if self.is_scaled {
            (Frame::as_given(self.data, &self.tuning, seed)?, None)
        } else {
            let (frame, jittered) =
                Frame::standardised(self.data, &self.tuning, seed, self.monitor)?;
            (frame, Some(jittered).filter(|jittered| jittered.values() != self.data.values()))
        };
        let data = jittered.as_ref().map_or(self.data.view(), Matrix::view);
        let pilot = TreeFit { monitor: &self.monitor.silent(), data: self.data.view(), ..self };
        let sample = subset(data.nrows(), self.tuning.pilot_rows, &mut seed.generator());
        let graph = pilot.graph(&frame, matrix::select_rows(data, &sample).view())?;
        let (pieces, hierarchy) = pilot.hierarchy(&graph, seed.stage("pilot"))?;
        let clusters = hierarchy.clusters_of(&pieces, self.tuning.apart);
        let frame = frame.whitening(&Group::each(&graph.points, &clusters), self.tuning.ridge);
        let graph = self.graph(&frame, data)?;
        Ok((frame, graph))
    }

    fn graph(self, frame: &Frame, data: View) -> Result<Graph> {
        Graph::new(frame.apply(data, self.monitor)?, &self.tuning, self.monitor)
    }

    /// Each row's piece, and how the pieces merge.
    fn hierarchy(self, graph: &Graph, seed: Seed) -> Result<(Vec<usize>, Hierarchy)> {
        let (tuning, monitor) = (&self.tuning, self.monitor);
        let pieces = graph.pieces(tuning, seed, monitor)?;
        self.finish_stage();
        // EM makes borders straight, and those would cut across a ring or an arc.
        let (steps, polish_at) = match graph.manifold {
            Some(_) => (1, vec![]),
            None => (tuning.polish_steps, vec![tuning.first_polish, tuning.second_polish]),
        };
        let each_alone: Vec<usize> = (0..labels::count(&pieces)).collect();
        let polished = polish(graph, pieces, &each_alone, steps, monitor)?;
        let mut pieces = absorb_small(polished, &graph.neighbours);
        let mut merging = Agglomeration::new(graph, &pieces, tuning, monitor);
        for share in polish_at {
            merging.merge_up_to(share * tuning.apart)?;
            let group_of = roots(merging.piece_count(), merging.merges.iter());
            pieces = polish(graph, pieces, &group_of, steps, monitor)?;
            merging.regroup(&pieces.iter().map(|&piece| group_of[piece]).collect::<Vec<usize>>());
        }
        merging.merge_up_to(f64::INFINITY)?;
        self.finish_stage();
        Ok((pieces, Hierarchy { merges: merging.merges }))
    }

    fn stage_work(self) -> usize {
        self.data.nrows() / 4
    }

    fn finish_stage(self) {
        self.monitor.advance(self.stage_work());
    }
}
