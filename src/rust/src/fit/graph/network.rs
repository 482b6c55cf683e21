//! A weighted, undirected graph.

use rayon::prelude::*;

use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::Neighbours;
use crate::numeric::vector::group_rows;

/// Edges whose ends share less than this part of their neighbours are dropped, as in Seurat.
const PRUNE: f32 = 1.0 / 15.0;
/// At most this many rows are linked through one neighbour. Many copies of a row would otherwise
/// all be linked to each other, at quadratic cost.
const MOST_THROUGH_ONE: usize = 1000;
/// Added to a count of shared neighbours if the other row lists this one too.
const MUTUAL: u8 = 128;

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

/// For each place in each row's list, how many rows the two lists share.
fn count_shared<'a>(
    rows: usize,
    most: usize,
    list: impl Fn(usize) -> &'a [u32] + Sync,
    monitor: &Monitor,
) -> Result<Vec<u8>> {
    assert!(most < MUTUAL as usize, "too many neighbours");
    let mut counts = vec![0; rows * most];
    let size = rows.div_ceil(16);
    counts.par_chunks_mut(size * most).enumerate().try_for_each(|(chunk, counts)| {
        let mut marks = vec![0_u8; rows];
        for (row, counts) in (chunk * size..).zip(counts.chunks_mut(most)) {
            monitor.check()?;
            list(row).iter().for_each(|&other| marks[other as usize] = 1);
            marks[row] |= MUTUAL;
            for (count, &other) in counts.iter_mut().zip(list(row)) {
                *count = list(other as usize).iter().map(|&third| marks[third as usize]).sum();
            }
            list(row).iter().for_each(|&other| marks[other as usize] = 0);
            marks[row] = 0;
        }
        Ok(())
    })?;
    Ok(counts)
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

    /// The same weights, but only between a row and the first `used` of its own neighbours.
    pub fn between_neighbours(
        neighbours: &Neighbours,
        used: &[u8],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (n, most) = (neighbours.count(), neighbours.most());
        let list = |row: usize| &neighbours.of(row)[..used[row].into()];
        let counts = count_shared(n, most, list, monitor)?;
        // A link that only one end lists is also given to the other.
        let each_link = |visit: &mut dyn FnMut(usize, Link)| -> Result<()> {
            for (row, counts) in counts.chunks(most).enumerate() {
                monitor.check()?;
                for (&other, &count) in list(row).iter().zip(counts) {
                    let shared = count % MUTUAL;
                    let overlap =
                        f32::from(shared) / f32::from(used[row] + used[other as usize] - shared);
                    if other as usize != row && overlap >= PRUNE {
                        visit(row, (other, overlap));
                        if count < MUTUAL {
                            visit(other as usize, (row as u32, overlap));
                        }
                    }
                }
            }
            Ok(())
        };
        let mut starts = vec![0; n + 1];
        each_link(&mut |row, _| starts[row] += 1)?;
        (1..=n).for_each(|row| starts[row] += starts[row - 1]);
        let mut links = vec![(0, 0.0); starts[n]];
        each_link(&mut |row, link| {
            starts[row] -= 1;
            links[starts[row]] = link;
        })?;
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

    /// The links among `nodes`. `place` gives a node's new number, if it is one of them.
    pub fn among(&self, nodes: &[usize], place: impl Fn(u32) -> Option<u32>) -> Self {
        let inside = |&(other, weight): &Link| Some((place(other)?, weight));
        Self::new(nodes.iter().map(|&node| self.links(node).iter().filter_map(inside)))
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
