//! A tree of clusters. Rows are cut into many small pieces, and the least separated pair of
//! neighbouring groups is merged until one is left. `?acdc_tree` defines every step.

pub mod classifier;
pub mod cuts;
pub mod frame;
mod graph;
pub mod likelihood;
mod merge;
mod polish;
mod shape;
pub mod tuning;

use rayon::prelude::*;

use self::classifier::Classifier;
use self::cuts::{Hierarchy, Merge};
use self::frame::Frame;
use self::graph::Graph;
use self::merge::Forest;
use self::polish::polish;
use self::tuning::Tuning;
use crate::data::{Group, Matrix, View};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::vector::label_count;
use crate::random::{subset, Seed};

/// The steps after the search for neighbours, which take about as long as each other.
const STAGES: usize = 3;

#[derive(Clone, Copy)]
pub struct Growth<'a> {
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

impl Growth<'_> {
    /// Grows each tree from a stream of its own.
    pub fn grow(self, trees: usize, seed: Seed) -> Result<Vec<Tree>> {
        // The search for neighbours counts its own work, one unit a row.
        self.monitor.plan(trees * STAGES * self.stage_work());
        (0..trees).into_par_iter().map(|number| self.grow_one(seed.child(number))).collect()
    }

    fn grow_one(self, seed: Seed) -> Result<Tree> {
        let (frame, graph) = self.frame_and_graph(seed)?;
        self.finish_stage();
        let (mut pieces, mut hierarchy) = self.hierarchy(&graph, seed)?;
        // One Gaussian can label a compact cluster, but a thin one needs one for each piece.
        let mut cores: Vec<usize> = (0..hierarchy.leaves()).collect();
        if graph.shape.is_none() {
            cores = hierarchy.clusters_of(&cores, self.tuning.apart);
        }
        while cores.len() < self.least_leaves {
            let Some(parent) = graph.bisect_largest(&mut pieces, cores.len()) else { break };
            hierarchy.merges.insert(0, Merge { kept: parent, absorbed: cores.len(), height: 0.0 });
            cores.push(cores[parent]);
        }
        let classifier = Classifier::new(frame, &Group::each(&graph.rows, &pieces), cores);
        let leaves = classifier.leaves(self.data, &self.monitor.silent())?;
        let clusters = hierarchy.clusters_of(&leaves, self.tuning.apart);
        Ok(Tree { classifier, hierarchy, leaves, clusters, replicates: graph.replicates })
    }

    /// A pilot tree of a sample gives the frame in which clusters are round, and all rows are then
    /// linked in that frame.
    fn frame_and_graph(self, seed: Seed) -> Result<(Frame, Graph)> {
        let (frame, untied) = if self.is_scaled {
            (Frame::as_given(self.data, &self.tuning, seed), None)
        } else {
            let (frame, untied) = Frame::standard(self.data, &self.tuning, seed, self.monitor)?;
            (frame, Some(untied).filter(|untied| untied.values != self.data.values))
        };
        let data = untied.as_ref().map_or(self.data, Matrix::view);
        let pilot = Growth { monitor: &self.monitor.silent(), ..self };
        let sample = subset(data.rows, self.tuning.pilot_rows, &mut seed.generator());
        let graph = pilot.graph(&frame, data.select_rows(&sample).view())?;
        let (pieces, hierarchy) = pilot.hierarchy(&graph, seed.stage("pilot"))?;
        let clusters = hierarchy.clusters_of(&pieces, self.tuning.apart);
        let frame = frame.rounding(&Group::each(&graph.rows, &clusters), self.tuning.ridge);
        let graph = self.graph(&frame, data)?;
        Ok((frame, graph))
    }

    fn graph(self, frame: &Frame, data: View) -> Result<Graph> {
        Graph::new(frame.apply(data, self.monitor)?, &self.tuning, self.monitor)
    }

    /// Each row's piece, and how the pieces merge.
    fn hierarchy(self, graph: &Graph, seed: Seed) -> Result<(Vec<usize>, Hierarchy)> {
        let (tuning, monitor) = (&self.tuning, self.monitor);
        let pieces = graph.pieces(seed, monitor)?;
        self.finish_stage();
        // EM makes borders straight, and those would cut across a ring or an arc.
        let (steps, pauses) = match graph.shape {
            Some(_) => (1, &[][..]),
            None => (tuning.polish_steps, &tuning.polish_at[..]),
        };
        let each_alone: Vec<usize> = (0..label_count(&pieces)).collect();
        let mut pieces = graph.tidied(polish(graph, pieces, &each_alone, steps, monitor)?);
        let mut forest = Forest::new(graph, &pieces, tuning, monitor);
        for share in pauses {
            forest.merge_up_to(share * tuning.apart)?;
            pieces = polish(graph, pieces, &forest.homes(), steps, monitor)?;
            forest.regroup(&pieces);
        }
        forest.merge_up_to(f64::INFINITY)?;
        self.finish_stage();
        Ok((pieces, Hierarchy { merges: forest.merges }))
    }

    fn stage_work(self) -> usize {
        self.data.rows / 4
    }

    fn finish_stage(self) {
        self.monitor.advance(self.stage_work());
    }
}
