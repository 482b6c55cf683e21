//! A tree of clusters. Rows are cut into many small pieces, and the least separated pair of
//! neighbouring groups is merged until one is left.

pub mod classifier;
pub mod cuts;
pub mod frame;
mod gates;
mod graph;
pub mod likelihood;
mod merge;
mod polish;
pub mod tuning;

use self::classifier::Classifier;
use self::cuts::{Hierarchy, Merge};
use self::frame::Frame;
use self::gates::Gates;
use self::graph::Graph;
use self::merge::{Forest, Judge};
use self::polish::polish;
use self::tuning::Tuning;
use crate::data::{Group, Matrix, View};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{subset, Seed};

/// The steps after the search for neighbours, which take about as long as each other.
const STAGES: usize = 6;

#[derive(Clone, Copy)]
pub struct Growth<'a> {
    pub tuning: Tuning,
    pub data: View<'a>,
    /// If the rows are directions, the lengths that they were divided by.
    pub lengths: Option<&'a [f64]>,
    /// The tree gets at least this many leaves, if the rows allow.
    pub least_leaves: usize,
    pub monitor: &'a Monitor,
}

pub struct Tree {
    pub classifier: Classifier,
    pub hierarchy: Hierarchy,
    /// Each row's leaf.
    pub leaves: Vec<usize>,
}

impl Growth<'_> {
    pub fn grow(self, seed: Seed) -> Result<Tree> {
        // The search for neighbours counts its own work, one unit a row.
        self.monitor.plan(STAGES * self.stage_work());
        let (frame, spread) = match self.lengths {
            Some(_) => (Frame::as_given(self.data, &self.tuning, seed), None),
            None => {
                let (frame, spread) = Frame::standard(self.data, &self.tuning, seed, self.monitor)?;
                (frame, Some(spread).filter(|spread| spread.values != self.data.values))
            }
        };
        let columns = spread.as_ref().map_or(self.data, Matrix::view);
        let frame = Growth { monitor: &self.monitor.silent(), ..self }.pilot(
            frame,
            columns,
            seed.stage("pilot"),
        )?;
        let graph = Graph::new(frame.apply(columns, self.monitor)?, &self.tuning, self.monitor)?;
        self.finish_stage();
        let lengths = self.lengths_of(&graph.kept);
        let judge =
            Judge { tuning: &self.tuning, points: &graph.rows, lengths: lengths.as_deref() };

        let gates = Gates { judge, columns, rows: &graph.kept, monitor: self.monitor };
        let coarse = self.cores(&graph, gates, seed)?;
        let (mut pieces, homes) = graph.subdivide(&coarse, seed.stage("inside"), self.monitor)?;
        self.finish_stage();
        let mut forest = Forest::new(judge, &pieces, &graph.neighbours, self.monitor)?;
        forest.merge_within(&homes)?;
        let mut cores = forest.roots();
        forest.merge_below(f64::INFINITY)?;

        self.finish_stage();
        let in_nats =
            |merge: &Merge| Merge { height: self.tuning.separation.nats(merge.height), ..*merge };
        let mut hierarchy = Hierarchy { merges: forest.merges.iter().map(in_nats).collect() };
        while cores.len() < self.least_leaves {
            let Some(parent) = graph.bisect_largest(&mut pieces, cores.len()) else { break };
            hierarchy.merges.insert(0, Merge { kept: parent, absorbed: cores.len(), height: 0.0 });
            cores.push(cores[parent]);
        }
        let classifier = Classifier::new(frame, &Group::each(&graph.rows, &pieces), cores);
        let leaves = classifier.leaves(self.data, &self.monitor.silent())?;
        Ok(Tree { classifier, hierarchy, leaves })
    }

    /// Clusters a sample, to find the frame in which clusters are round.
    fn pilot(self, frame: Frame, spread: View, seed: Seed) -> Result<Frame> {
        let rows = subset(spread.rows, self.tuning.pilot_rows, &mut seed.generator());
        let points = frame.apply(spread.select_rows(&rows).view(), self.monitor)?;
        let graph = Graph::new(points, &self.tuning, self.monitor)?;
        let rows: Vec<usize> = graph.kept.iter().map(|&i| rows[i]).collect();
        let lengths = self.lengths_of(&rows);
        let judge =
            Judge { tuning: &self.tuning, points: &graph.rows, lengths: lengths.as_deref() };
        let gates = Gates { judge, columns: spread, rows: &rows, monitor: self.monitor };
        let cores = self.cores(&graph, gates, seed)?;
        let clusters = self.merged(&graph, judge, &cores, self.tuning.apart)?;
        Ok(frame.rounding(&Group::each(&graph.rows, &clusters), self.tuning.ridge))
    }

    fn stage_work(self) -> usize {
        self.data.rows / 8
    }

    fn finish_stage(self) {
        self.monitor.advance(self.stage_work());
    }

    fn lengths_of(self, rows: &[usize]) -> Option<Vec<f64>> {
        self.lengths.map(|lengths| rows.iter().map(|&i| lengths[i]).collect())
    }

    fn merged(self, graph: &Graph, judge: Judge, labels: &[usize], bar: f64) -> Result<Vec<usize>> {
        let mut forest = Forest::new(judge, labels, &graph.neighbours, self.monitor)?;
        forest.merge_below(bar)?;
        let roots = forest.roots();
        Ok(labels.iter().map(|&label| roots[label]).collect())
    }

    /// Communities, merged where they plainly belong together, and then where they probably do.
    fn cores(self, graph: &Graph, gates: Gates, seed: Seed) -> Result<Vec<usize>> {
        let [first, second] = self.tuning.cores.map(|share| share * self.tuning.apart);
        let pieces = graph.pieces(self.tuning.resolution, seed, self.monitor)?;
        self.finish_stage();
        let rough = gates.divide(&self.merged(graph, gates.judge, &pieces, first)?)?;
        let polished = self.polish(graph, &rough)?;
        self.finish_stage();
        self.polish(graph, &self.merged(graph, gates.judge, &polished, second)?)
    }

    /// Straightens ragged borders, which would blur a real gap.
    fn polish(self, graph: &Graph, rough: &[usize]) -> Result<Vec<usize>> {
        Ok(graph.tidied(polish(&graph.rows, rough, self.tuning.polish_steps, self.monitor)?))
    }
}
