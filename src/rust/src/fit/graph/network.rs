//! A weighted, undirected graph.

use std::borrow::Cow;

use crate::data::labels;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::NeighbourLists;
use crate::parallel;

/// Edges whose ends share less than this part of their neighbours are dropped, as in Seurat.
const PRUNE: f32 = 1.0 / 15.0;
/// At most this many rows are linked through one neighbour. Many copies of a row would otherwise
/// all be linked to each other, at quadratic cost.
const MOST_THROUGH_ONE: usize = 1000;

/// Another node, and the weight.
pub type Link = (u32, f32);

pub struct Network<'a> {
    /// Where each node's links start, and where the last one's end.
    starts: Vec<usize>,
    /// The other end of each link. Links are most of a fit's memory, so where it can, a graph
    /// borrows these from the lists of neighbours. A weight of 0 then marks an unused place.
    others: Cow<'a, [u32]>,
    weights: Vec<f32>,
    /// Each node's total weight, counting links inside it if it stands for a group.
    pub strengths: Vec<f64>,
}

/// Sums weights by index, and resets in time proportional to the indices touched.
pub struct SparseSums {
    weights: Vec<f32>,
    touched: Vec<u32>,
    count: usize,
}

impl SparseSums {
    pub fn new(size: usize) -> Self {
        Self { weights: vec![0.0; size], touched: vec![0; size + 1], count: 0 }
    }

    /// Whether an index is new cannot be predicted, so this does not branch on it.
    #[inline(always)]
    pub fn add(&mut self, index: usize, weight: f32) {
        self.touched[self.count] = index as u32;
        self.count += usize::from(self.weights[index] == 0.0);
        self.weights[index] += weight;
    }

    pub fn get(&self, index: usize) -> f32 {
        self.weights[index]
    }

    /// Gives the sums and resets them, so it must be read to its end.
    pub fn drain(&mut self) -> impl Iterator<Item = Link> + '_ {
        let touched = &self.touched[..std::mem::take(&mut self.count)];
        touched.iter().map(|&index| (index, std::mem::take(&mut self.weights[index as usize])))
    }
}

/// The Jaccard index of two rows' lists of neighbours, which have `shared` rows in common.
fn jaccard(neighbours: &NeighbourLists, row: usize, other: u32, shared: f32) -> f32 {
    shared / ((neighbours.of(row).len() + neighbours.of(other as usize).len()) as f32 - shared)
}

impl<'a> Network<'a> {
    /// Seurat's graph: rows are linked if their lists of neighbours overlap enough.
    pub fn shared_neighbours(neighbours: &NeighbourLists, monitor: &Monitor) -> Result<Self> {
        let n = neighbours.count();
        let mut listed_by: Vec<Vec<u32>> = vec![Vec::new(); n];
        for row in 0..n {
            neighbours.of(row).iter().for_each(|&other| listed_by[other as usize].push(row as u32));
        }
        listed_by.iter_mut().for_each(|rows| rows.truncate(MOST_THROUGH_ONE));
        let links_of = |row: usize, sums: &mut SparseSums| -> Vec<Link> {
            let through = neighbours.of(row).iter().map(|&shared| &listed_by[shared as usize]);
            for rows in through.filter(|rows| rows.last() >= Some(&(row as u32))) {
                rows.iter().for_each(|&other| sums.add(other as usize, 1.0));
            }
            let links = sums
                .drain()
                .map(|(other, shared)| (other, jaccard(neighbours, row, other, shared)));
            links.filter(|&(other, weight)| other as usize != row && weight >= PRUNE).collect()
        };
        let chunks: Vec<Vec<Vec<Link>>> = parallel::map_chunks(n, 256, |rows| {
            let mut sums = SparseSums::new(n);
            rows.map(|row| monitor.check().map(|()| links_of(row, &mut sums))).collect()
        })?;
        Ok(Self::new(chunks.into_iter().flatten()))
    }

    /// Rows are linked only if each lists the other. A small group fills its lists from afar, and
    /// such one-way links would tie it to a large one.
    pub fn mutual_neighbours(neighbours: &'a NeighbourLists, monitor: &Monitor) -> Result<Self> {
        let (n, (slots, stride)) = (neighbours.count(), neighbours.slots());
        let (mut weights, step) = (vec![0.0; slots.len()], n.div_ceil(16).max(256));
        parallel::try_map(weights.chunks_mut(step * stride).enumerate(), |(chunk, weights)| {
            let mut is_listed = vec![false; n];
            for (row, weights) in (chunk * step..).zip(weights.chunks_exact_mut(stride)) {
                monitor.check()?;
                let own = neighbours.of(row);
                own.iter().for_each(|&other| is_listed[other as usize] = true);
                for (&other, weight) in own.iter().zip(&mut weights[1..]) {
                    let theirs = neighbours.of(other as usize);
                    if other as usize != row && theirs.contains(&(row as u32)) {
                        let shared = theirs.iter().filter(|&&i| is_listed[i as usize]).count();
                        *weight = jaccard(neighbours, row, other, shared as f32);
                    }
                }
                own.iter().for_each(|&other| is_listed[other as usize] = false);
            }
            Ok(())
        })?;
        Ok(Self::from_parts((0..=n).map(|row| row * stride).collect(), slots.into(), weights))
    }

    /// From each node's links.
    pub fn new(each: impl IntoIterator<Item = Vec<Link>>) -> Self {
        let (mut starts, mut links) = (vec![0], (Vec::new(), Vec::new()));
        for own in each {
            links.extend(own);
            starts.push(links.0.len());
        }
        Self::from_parts(starts, links.0.into(), links.1)
    }

    fn from_parts(starts: Vec<usize>, others: Cow<'a, [u32]>, weights: Vec<f32>) -> Self {
        let strength =
            |ends: &[usize]| weights[ends[0]..ends[1]].iter().map(|&w| f64::from(w)).sum();
        Self { strengths: starts.windows(2).map(strength).collect(), starts, others, weights }
    }

    #[inline(always)]
    pub fn links(&self, node: usize) -> impl Iterator<Item = Link> + '_ {
        let places = self.starts[node]..self.starts[node + 1];
        let links = self.others[places.clone()].iter().zip(&self.weights[places]);
        links.map(|(&other, &weight)| (other, weight)).filter(|link| link.1 > 0.0)
    }

    pub fn nodes(&self) -> usize {
        self.strengths.len()
    }

    /// The graph with one node for each label below `groups`.
    pub fn collapse(&self, labels: &[usize], groups: usize) -> Self {
        let members = labels::members(labels, groups);
        let mut sums = SparseSums::new(groups);
        let links_of = |(group, nodes): (usize, &Vec<usize>)| -> Vec<Link> {
            for (other, weight) in nodes.iter().flat_map(|&node| self.links(node)) {
                if labels[other as usize] != group {
                    sums.add(labels[other as usize], weight);
                }
            }
            sums.drain().collect()
        };
        let strength = |nodes: &Vec<usize>| nodes.iter().map(|&i| self.strengths[i]).sum();
        Self {
            strengths: members.iter().map(strength).collect(),
            ..Self::new(members.iter().enumerate().map(links_of))
        }
    }
}
