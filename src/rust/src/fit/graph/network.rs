//! A weighted, undirected graph.

use rayon::prelude::*;

use crate::data::map_chunks;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::Neighbours;
use crate::numeric::vector::group_rows;

/// Edges whose ends share less than this part of their neighbours are dropped, as in Seurat.
const PRUNE: f32 = 1.0 / 15.0;
/// At most this many rows are linked through one neighbour. Many copies of a row would otherwise
/// all be linked to each other, at quadratic cost.
const MOST_THROUGH_ONE: usize = 1000;

/// Another node, and the weight.
pub type Link = (u32, f32);

pub struct Network {
    /// Where each node's links start, and where the last one's end.
    starts: Vec<usize>,
    links: Vec<Link>,
    /// Each node's total weight, counting links inside it if it stands for a group.
    pub strengths: Vec<f64>,
}

/// Sums weights by index, and resets in time proportional to the indices touched.
pub struct Tally {
    weights: Vec<f32>,
    touched: Vec<u32>,
    count: usize,
}

impl Tally {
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

    /// Must be read to its end.
    pub fn drain(&mut self) -> impl Iterator<Item = Link> + '_ {
        let touched = &self.touched[..std::mem::take(&mut self.count)];
        touched.iter().map(|&index| (index, std::mem::take(&mut self.weights[index as usize])))
    }
}

impl Network {
    /// Links rows by the Jaccard overlap of their lists of neighbours.
    pub fn from_shared_neighbours(neighbours: &Neighbours) -> Self {
        let n = neighbours.count();
        let mut listed_by: Vec<Vec<u32>> = vec![Vec::new(); n];
        for row in 0..n {
            neighbours.of(row).iter().for_each(|&other| listed_by[other as usize].push(row as u32));
        }
        listed_by.iter_mut().for_each(|rows| rows.truncate(MOST_THROUGH_ONE));
        let links_of = |tally: &mut Tally, row: usize| -> Vec<Link> {
            let through = neighbours.of(row).iter().map(|&shared| &listed_by[shared as usize]);
            for rows in through.filter(|rows| rows.last() >= Some(&(row as u32))) {
                rows.iter().for_each(|&other| tally.add(other as usize, 1.0));
            }
            let listed = |other: u32| {
                (neighbours.of(row).len() + neighbours.of(other as usize).len()) as f32
            };
            let overlaps =
                tally.drain().map(|(other, count)| (other, count / (listed(other) - count)));
            overlaps.filter(|&(other, overlap)| other as usize != row && overlap >= PRUNE).collect()
        };
        let links: Vec<_> = (0..n).into_par_iter().map_init(|| Tally::new(n), links_of).collect();
        Self::new(links)
    }

    /// The same weights, but only between rows that list each other. A small group fills its lists
    /// from afar, and such one-way links would tie it to a large one.
    pub fn between_neighbours(neighbours: &Neighbours, monitor: &Monitor) -> Result<Self> {
        let n = neighbours.count();
        let chunks = map_chunks(n, n.div_ceil(16), |rows| {
            let (mut is_listed, mut links, mut counts) = (vec![false; n], Vec::new(), Vec::new());
            for row in rows {
                monitor.check()?;
                let (own, before) = (neighbours.of(row), links.len());
                own.iter().for_each(|&other| is_listed[other as usize] = true);
                for &other in own.iter().filter(|&&other| other as usize != row) {
                    let theirs = neighbours.of(other as usize);
                    if theirs.contains(&(row as u32)) {
                        let shared = theirs.iter().filter(|&&i| is_listed[i as usize]).count();
                        links.push((
                            other,
                            shared as f32 / (own.len() + theirs.len() - shared) as f32,
                        ));
                    }
                }
                own.iter().for_each(|&other| is_listed[other as usize] = false);
                counts.push(links.len() - before);
            }
            Ok((links, counts))
        })?;
        let (mut starts, mut links) = (vec![0], Vec::new());
        for (own, counts) in chunks {
            links.extend(own);
            counts.into_iter().for_each(|count| starts.push(starts[starts.len() - 1] + count));
        }
        Ok(Self::from_parts(starts, links))
    }

    pub fn new(each: impl IntoIterator<Item = impl IntoIterator<Item = Link>>) -> Self {
        let (mut starts, mut links) = (vec![0], Vec::new());
        for own in each {
            links.extend(own);
            starts.push(links.len());
        }
        Self::from_parts(starts, links)
    }

    fn from_parts(starts: Vec<usize>, links: Vec<Link>) -> Self {
        let strength =
            |ends: &[usize]| links[ends[0]..ends[1]].iter().map(|link| f64::from(link.1)).sum();
        Self { strengths: starts.windows(2).map(strength).collect(), starts, links }
    }

    #[inline(always)]
    pub fn links(&self, node: usize) -> &[Link] {
        &self.links[self.starts[node]..self.starts[node + 1]]
    }

    pub fn nodes(&self) -> usize {
        self.strengths.len()
    }

    /// The graph with one node for each label below `groups`.
    pub fn collapse(&self, labels: &[usize], groups: usize) -> Self {
        let members = group_rows(labels.iter().copied(), groups);
        let mut tally = Tally::new(groups);
        let links_of = |(group, nodes): (usize, &Vec<usize>)| -> Vec<Link> {
            for &(other, weight) in nodes.iter().flat_map(|&node| self.links(node)) {
                if labels[other as usize] != group {
                    tally.add(labels[other as usize], weight);
                }
            }
            tally.drain().collect()
        };
        let strength = |nodes: &Vec<usize>| nodes.iter().map(|&i| self.strengths[i]).sum();
        Self {
            strengths: members.iter().map(strength).collect(),
            ..Self::new(members.iter().enumerate().map(links_of))
        }
    }
}
