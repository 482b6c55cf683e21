//! The rows as a graph, and the pieces that it falls into.

use rayon::prelude::*;

use super::tuning::Tuning;
use crate::data::{Matrix, Rows};
use crate::discrepancy::MIN_POINTS;
use crate::error::Result;
use crate::fit::graph::labels::absorb_small;
use crate::fit::graph::louvain::communities;
use crate::fit::graph::network::Network;
use crate::monitor::Monitor;
use crate::neighbours::{distance, poles, Index, Neighbours};
use crate::numeric::vector::{arg_max, group_rows, quantile};
use crate::random::Seed;

/// Every row but the strays, numbered anew.
pub struct Graph {
    /// Their numbers among all rows.
    pub kept: Vec<usize>,
    pub points: Matrix,
    pub rows: Rows,
    pub neighbours: Neighbours,
    network: Network,
}

/// The rows that are no more than `stray` times as isolated as the denser of their neighbours, or
/// as the typical row.
fn without_strays(rows: &Rows, neighbours: &Neighbours, stray: f64) -> Vec<usize> {
    let reach = |(i, nearest): (usize, &Vec<u32>)| {
        distance(rows.row(i as u32), rows.row(nearest[MIN_POINTS.min(nearest.len() - 1)]))
    };
    let reaches: Vec<f64> = neighbours.iter().enumerate().map(reach).collect();
    let typical = quantile(&mut reaches.clone(), 0.5);
    let belongs = |&i: &usize| {
        let mut around: Vec<f64> = neighbours[i].iter().map(|&j| reaches[j as usize]).collect();
        typical == 0.0 || reaches[i] <= stray * quantile(&mut around, 0.3).max(typical)
    };
    (0..neighbours.len()).filter(belongs).collect()
}

/// A group with fewer rows than neighbours fills its lists from afar. This drops each neighbour that
/// is more than `stray` times as far as its own neighbours are.
fn without_leaps(rows: &Rows, neighbours: &Neighbours, stray: f64) -> Neighbours {
    let between = |i: usize, j: u32| distance(rows.row(i as u32), rows.row(j));
    let radius = |(i, own): (usize, &Vec<u32>)| own.last().map_or(0.0, |&j| between(i, j));
    let radii: Vec<f64> = neighbours.iter().enumerate().map(radius).collect();
    let near = |(i, own): (usize, &Vec<u32>)| {
        own.iter().copied().filter(|&j| between(i, j) <= stray * radii[j as usize]).collect()
    };
    neighbours.par_iter().enumerate().map(near).collect()
}

/// The neighbours of `rows`, which are in order, among themselves.
fn among(neighbours: &Neighbours, rows: &[usize]) -> Neighbours {
    let place = |&j: &u32| Some(rows.binary_search(&(j as usize)).ok()? as u32);
    rows.par_iter().map(|&i| neighbours[i].iter().filter_map(place).collect()).collect()
}

impl Graph {
    pub fn new(points: Matrix, tuning: &Tuning, monitor: &Monitor) -> Result<Self> {
        let k = tuning.neighbours.min(points.rows / tuning.rows_per_neighbour).max(MIN_POINTS);
        let index = Index::new(points.view());
        let neighbours = index.map_own_nearest(points.rows.min(k + 1), monitor, |_, rows| rows)?;
        let kept = without_strays(&index.into_rows(), &neighbours, tuning.stray);
        let (points, neighbours) = (points.view().select_rows(&kept), among(&neighbours, &kept));
        monitor.check()?;
        let rows = Rows::new(points.view());
        let network = Network::between_neighbours(&without_leaps(&rows, &neighbours, tuning.stray));
        Ok(Self { kept, rows, points, neighbours, network })
    }

    pub fn pieces(&self, resolution: f64, seed: Seed, monitor: &Monitor) -> Result<Vec<usize>> {
        let mut labels = communities(&self.network, resolution, &mut seed.generator(), monitor)?;
        absorb_small(&mut labels, &self.neighbours);
        Ok(labels)
    }

    /// Finds communities inside each core, where a rare group that the whole graph cannot resolve
    /// shows. Returns each row's piece, and each piece's core.
    pub fn subdivide(
        &self,
        cores: &[usize],
        seed: Seed,
        monitor: &Monitor,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        let members = group_rows(cores.iter().copied(), cores.iter().max().map_or(0, |c| c + 1));
        let inside = |(core, rows): (usize, &Vec<usize>)| {
            let mut rng = seed.child(core).generator();
            let mut labels = communities(&self.network.among(rows), 1.0, &mut rng, monitor)?;
            Ok((absorb_small(&mut labels, &among(&self.neighbours, rows)), labels))
        };
        let found: Vec<_> = members.par_iter().enumerate().map(inside).collect::<Result<_>>()?;
        let (mut pieces, mut homes) = (vec![0; cores.len()], Vec::new());
        for (core, (count, labels)) in found.into_iter().enumerate() {
            members[core]
                .iter()
                .zip(labels)
                .for_each(|(&i, label)| pieces[i] = homes.len() + label);
            homes.resize(homes.len() + count, core);
        }
        Ok((pieces, homes))
    }

    /// Gives about half of the largest of `count` pieces the label `count`, and says which it was.
    pub fn bisect_largest(&self, pieces: &mut [usize], count: usize) -> Option<usize> {
        let members = group_rows(pieces.iter().copied(), count);
        let parent = arg_max(members.iter().map(|rows| rows.len() as f64));
        let rows: Vec<u32> = members[parent].iter().map(|&i| i as u32).collect();
        let [first, second] = poles(&self.rows, &rows, &self.rows.mean(&rows));
        let leaves =
            |&&i: &&u32| distance(self.rows.row(i), &first) < distance(self.rows.row(i), &second);
        let leaving: Vec<&u32> = rows.iter().filter(leaves).collect();
        (!leaving.is_empty() && leaving.len() < rows.len()).then(|| {
            leaving.into_iter().for_each(|&i| pieces[i as usize] = count);
            parent
        })
    }
}
