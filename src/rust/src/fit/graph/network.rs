//! A weighted, undirected graph.

use rayon::prelude::*;

use crate::numeric::vector::group_rows;

/// Edges whose ends share less than this part of their neighbours are dropped, as in Seurat.
const PRUNE: f32 = 1.0 / 15.0;

/// At most this many rows are linked through one neighbour. Many copies of a row would otherwise
/// all be linked to each other, at quadratic cost.
const MOST_THROUGH_ONE: usize = 1000;

#[derive(Clone)]
pub struct Network {
    /// Each node's links to other nodes.
    pub links: Vec<Vec<(u32, f32)>>,
    /// Each node's total weight, counting links inside it if it stands for a group.
    pub strengths: Vec<f64>,
}

/// Sums weights by index, and resets in time proportional to the indices touched.
pub struct Tally {
    weights: Vec<f32>,
    touched: Vec<u32>,
}

impl Tally {
    pub fn new(size: usize) -> Self {
        Self { weights: vec![0.0; size], touched: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, index: usize, weight: f32) {
        if self.weights[index] == 0.0 {
            self.touched.push(index as u32);
        }
        self.weights[index] += weight;
    }

    pub fn get(&self, index: usize) -> f32 {
        self.weights[index]
    }

    /// Must be read to its end.
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, f32)> + '_ {
        self.touched
            .drain(..)
            .map(|index| (index, std::mem::take(&mut self.weights[index as usize])))
    }
}

impl Network {
    /// Links rows by the Jaccard overlap of their lists of neighbours.
    pub fn from_shared_neighbours(neighbours: &[Vec<u32>]) -> Self {
        let n = neighbours.len();
        let mut listed_by: Vec<Vec<u32>> = vec![Vec::new(); n];
        for (row, list) in neighbours.iter().enumerate() {
            list.iter().for_each(|&other| listed_by[other as usize].push(row as u32));
        }
        listed_by.iter_mut().for_each(|rows| rows.truncate(MOST_THROUGH_ONE));
        let links_of = |tally: &mut Tally, row: usize| -> Vec<(u32, f32)> {
            let through = neighbours[row].iter().map(|&shared| &listed_by[shared as usize]);
            for rows in through.filter(|rows| rows.last() >= Some(&(row as u32))) {
                rows.iter().for_each(|&other| tally.add(other as usize, 1.0));
            }
            let listed =
                |other: u32| (neighbours[row].len() + neighbours[other as usize].len()) as f32;
            let overlaps =
                tally.drain().map(|(other, count)| (other, count / (listed(other) - count)));
            overlaps.filter(|&(other, overlap)| other as usize != row && overlap >= PRUNE).collect()
        };
        Self::new((0..n).into_par_iter().map_init(|| Tally::new(n), links_of).collect())
    }

    /// The same weights, but only between a row and its own neighbours.
    pub fn between_neighbours(neighbours: &[Vec<u32>]) -> Self {
        let overlaps = |(row, own): (usize, &Vec<u32>)| -> Vec<(u32, f32)> {
            let overlap = |&other: &u32| {
                let theirs = &neighbours[other as usize];
                let shared = own.iter().filter(|row| theirs.contains(row)).count();
                (other, shared as f32 / (own.len() + theirs.len() - shared) as f32)
            };
            let others = own.iter().filter(|&&other| other as usize != row);
            others.map(overlap).filter(|link| link.1 >= PRUNE).collect()
        };
        let mut links: Vec<_> = neighbours.par_iter().enumerate().map(overlaps).collect();
        let own_links: Vec<usize> = links.iter().map(Vec::len).collect();
        for (row, count) in own_links.into_iter().enumerate() {
            for link in 0..count {
                let (other, weight) = links[row][link];
                if !neighbours[other as usize].contains(&(row as u32)) {
                    links[other as usize].push((row as u32, weight));
                }
            }
        }
        Self::new(links)
    }

    pub fn new(links: Vec<Vec<(u32, f32)>>) -> Self {
        let strengths = links.iter().map(|own| own.iter().map(|link| f64::from(link.1)).sum());
        Self { strengths: strengths.collect(), links }
    }

    /// The links among `nodes`, which are in order and are numbered anew.
    pub fn among(&self, nodes: &[usize]) -> Self {
        let inside = |&(other, weight): &(u32, f32)| {
            Some((nodes.binary_search(&(other as usize)).ok()? as u32, weight))
        };
        Self::new(
            nodes.iter().map(|&i| self.links[i].iter().filter_map(inside).collect()).collect(),
        )
    }

    pub fn nodes(&self) -> usize {
        self.links.len()
    }

    /// The graph with one node for each label below `groups`.
    pub fn collapse(&self, labels: &[usize], groups: usize) -> Self {
        let members = group_rows(labels.iter().copied(), groups);
        let mut tally = Tally::new(groups);
        let links_of = |(group, nodes): (usize, &Vec<usize>)| {
            for &(other, weight) in nodes.iter().flat_map(|&node| &self.links[node]) {
                tally.add(labels[other as usize], weight);
            }
            tally.drain().filter(|link| link.0 as usize != group).collect()
        };
        Self {
            links: members.iter().enumerate().map(links_of).collect(),
            strengths: members
                .iter()
                .map(|nodes| nodes.iter().map(|&i| self.strengths[i]).sum())
                .collect(),
        }
    }
}
