//! A weighted, undirected graph.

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

/// Adds the rows that one row may link to, each with how many neighbours they share.
type FindOverlaps<'a> = &'a (dyn Fn(usize, &mut SparseSums, &mut Vec<Link>) + Sync);

pub struct Network {
    /// Where each node's links start, and where the last one's end.
    starts: Vec<usize>,
    links: Vec<Link>,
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

impl Network {
    /// Seurat's graph: rows are linked if their lists of neighbours overlap enough.
    pub fn shared_neighbours(neighbours: &NeighbourLists, monitor: &Monitor) -> Result<Self> {
        let mut listed_by: Vec<Vec<u32>> = vec![Vec::new(); neighbours.count()];
        for row in 0..neighbours.count() {
            neighbours.of(row).iter().for_each(|&other| listed_by[other as usize].push(row as u32));
        }
        listed_by.iter_mut().for_each(|rows| rows.truncate(MOST_THROUGH_ONE));
        Self::by_overlap(neighbours, PRUNE, monitor, &|row, sums, overlaps| {
            let through = neighbours.of(row).iter().map(|&shared| &listed_by[shared as usize]);
            for rows in through.filter(|rows| rows.last() >= Some(&(row as u32))) {
                rows.iter().for_each(|&other| sums.add(other as usize, 1.0));
            }
            overlaps.extend(sums.drain());
        })
    }

    /// Rows are linked only if each lists the other. A small group fills its lists from afar, and
    /// such one-way links would tie it to a large one.
    pub fn mutual_neighbours(neighbours: &NeighbourLists, monitor: &Monitor) -> Result<Self> {
        Self::by_overlap(neighbours, 0.0, monitor, &|row, listed, overlaps| {
            neighbours.of(row).iter().for_each(|&other| listed.add(other as usize, 1.0));
            for &other in neighbours.of(row) {
                let theirs = neighbours.of(other as usize);
                if theirs.contains(&(row as u32)) {
                    let shared = theirs.iter().filter(|&&i| listed.get(i as usize) > 0.0).count();
                    overlaps.push((other, shared as f32));
                }
            }
            listed.drain().for_each(drop);
        })
    }

    /// Weighs each link by the Jaccard index of its ends' lists, and drops those below `least`.
    fn by_overlap(
        neighbours: &NeighbourLists,
        least: f32,
        monitor: &Monitor,
        find: FindOverlaps,
    ) -> Result<Self> {
        let n = neighbours.count();
        let step = n.div_ceil(32).max(256);
        let links_from = |&first: &usize| {
            let (mut scratch, mut overlaps) = (SparseSums::new(n), Vec::new());
            let (mut links, mut ends) = (Vec::new(), Vec::new());
            for row in first..n.min(first + step) {
                monitor.check()?;
                find(row, &mut scratch, &mut overlaps);
                for (other, shared) in overlaps.drain(..).filter(|link| link.0 as usize != row) {
                    let listed = neighbours.of(row).len() + neighbours.of(other as usize).len();
                    let jaccard = shared / (listed as f32 - shared);
                    links.extend((jaccard >= least).then_some((other, jaccard)));
                }
                ends.push(links.len());
            }
            Ok((links, ends))
        };
        // A few chunks at a time, since the links are most of the memory and must not be held twice.
        let (mut starts, mut links) = (vec![0], Vec::new());
        for firsts in (0..n).step_by(step).collect::<Vec<usize>>().chunks(8) {
            for (chunk, ends) in parallel::try_map(firsts, links_from)? {
                starts.extend(ends.iter().map(|end| links.len() + end));
                links.extend(chunk);
            }
        }
        Ok(Self::from_parts(starts, links))
    }

    /// From each node's links.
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
        let members = labels::members(labels, groups);
        let mut sums = SparseSums::new(groups);
        let links_of = |(group, nodes): (usize, &Vec<usize>)| -> Vec<Link> {
            for &(other, weight) in nodes.iter().flat_map(|&node| self.links(node)) {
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
