//! Grows one tree.

use super::classifier::Classifier;
use super::cuts::{roots, Hierarchy, Merge};
use super::frame::Frame;
use super::graph::Graph;
use super::merge::Agglomeration;
use super::overlap::part_overlaps;
use super::polish::polish;
use super::tuning::Tuning;
use crate::data::{labels, Group};
use crate::error::Result;
use crate::matrix::{self, Matrix, View};
use crate::monitor::Monitor;
use crate::random::{subset, Seed};

/// For the progress bar: the steps of a tree after the neighbour search.
const STAGES: usize = 2;

#[derive(Clone, Copy)]
pub struct TreeFit<'a> {
    pub tuning: Tuning,
    pub data: View<'a>,
    /// Whether the columns are on one scale already.
    pub is_scaled: bool,
    /// A tree gets at least this many leaves, if the rows allow.
    pub least_leaves: usize,
    pub monitor: &'a Monitor,
}

pub struct Tree {
    pub classifier: Classifier,
    pub hierarchy: Hierarchy,
    /// How many rows were set aside as replicates of others.
    pub replicates: usize,
}

impl TreeFit<'_> {
    /// Finds the frame in which clusters are round from a pilot tree of a sample, and links all
    /// rows in it.
    pub(super) fn frame_and_graph(self, seed: Seed) -> Result<(Frame, Graph)> {
        let (frame, jittered) = if self.is_scaled {
            (Frame::as_given(self.data, &self.tuning, seed)?, None)
        } else {
            let (frame, jittered) =
                Frame::standardised(self.data, &self.tuning, seed, self.monitor)?;
            (frame, Some(jittered).filter(|jittered| jittered.view() != self.data))
        };
        let data = jittered.as_ref().map_or(self.data.view(), Matrix::view);
        let pilot = TreeFit { monitor: &self.monitor.silent(), data: self.data.view(), ..self };
        let sample = subset(data.nrows(), self.tuning.pilot_rows, &mut seed.generator());
        let graph = pilot.graph(&frame, matrix::select_rows(data, &sample).view())?;
        let (pieces, hierarchy) = pilot.hierarchy(&graph, seed.stage("pilot"))?;
        let clusters = hierarchy.clusters_of(&pieces, self.tuning.apart);
        let within = Group::pooled(&Group::each(&graph.points, &clusters));
        let frame = frame.whitening(&within, self.tuning.ridge);
        let graph = self.graph(&frame, data)?;
        Ok((frame, graph))
    }

    /// The tree of a `graph` that was made in this `frame`.
    pub(super) fn tree(self, frame: &Frame, graph: &Graph, seed: Seed) -> Result<Tree> {
        let (mut pieces, mut hierarchy) = self.hierarchy(graph, seed)?;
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
        let leaves = Group::each(&graph.points, &pieces);
        let classifier = Classifier::new(frame.clone(), &leaves, cores);
        Ok(Tree { classifier, hierarchy, replicates: graph.replicates })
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
        let mut pieces = graph.without_small(polish(graph, pieces, &each_alone, steps, monitor)?);
        let mut merging = Agglomeration::new(graph, &pieces, tuning, monitor);
        for share in polish_at {
            merging.merge_up_to(share * tuning.apart)?;
            let group_of = roots(merging.piece_count(), merging.merges.iter());
            pieces = polish(graph, pieces, &group_of, steps, monitor)?;
            merging.regroup(&pieces.iter().map(|&piece| group_of[piece]).collect::<Vec<usize>>());
        }
        merging.merge_up_to(f64::INFINITY)?;
        let mut hierarchy = Hierarchy { merges: merging.merges };
        part_overlaps(graph, &mut pieces, &mut hierarchy, tuning, monitor)?;
        self.finish_stage();
        Ok((pieces, hierarchy))
    }

    /// Tells the progress bar of the `trees` to come. The search for neighbours counts its own
    /// work, one unit a row.
    pub(super) fn plan(self, trees: usize) {
        self.monitor.plan(trees * STAGES * self.stage_work());
    }

    fn stage_work(self) -> usize {
        self.data.nrows() / 4
    }

    fn finish_stage(self) {
        self.monitor.advance(self.stage_work());
    }
}
