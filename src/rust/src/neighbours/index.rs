//! Exact nearest neighbours: brute force over the balls that could hold one.

use multiversion::multiversion;
use rayon::prelude::*;

use super::balls::{Ball, LANES};
use super::distance;
use crate::data::{Rows, View};
use crate::error::Result;
use crate::monitor::Monitor;

type Lanes = [f32; LANES];

/// Each row's nearest rows, itself among them, nearest first.
pub type Neighbours = Vec<Vec<u32>>;

pub struct Index {
    rows: Rows,
    root: Ball,
    order: Vec<u32>,
    /// For each group of rows, one entry a column: offsets from their leaf's centre, for which
    /// single precision is ample and twice as fast.
    groups: Vec<Lanes>,
    /// Keeps squared offsets within the range of single precision.
    shrink: f64,
}

/// A query's nearest places in the tree so far, nearest first, with their squared distances.
struct Shortlist<'a> {
    query: &'a [f64],
    found: Vec<(f32, u32)>,
}

impl Index {
    pub fn new(points: View) -> Self {
        let rows = Rows::new(points);
        let (root, order) = Ball::tree(&rows);
        let shrink = 1e10 / root.radius.max(1e-290);
        // Padding lies infinitely far away.
        let mut groups = vec![[f32::INFINITY; LANES]; points.rows.div_ceil(LANES) * points.cols];
        for leaf in root.leaves() {
            for place in leaf.span.clone() {
                for (j, (x, centre)) in rows.row(order[place]).iter().zip(&leaf.centre).enumerate()
                {
                    groups[place / LANES * points.cols + j][place % LANES] =
                        ((x - centre) * shrink) as f32;
                }
            }
        }
        Self { rows, root, order, groups, shrink }
    }

    /// Applies `read` to each query's number and its `k` nearest rows. Needs `0 < k <= rows`.
    pub fn map_nearest<T: Send>(
        &self,
        queries: View,
        k: usize,
        monitor: &Monitor,
        read: impl Fn(usize, Vec<u32>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let queries = Rows::new(queries);
        let (root, order) = Ball::tree(&queries);
        self.search(&queries, (&root, &order), k, monitor, read)
    }

    /// The same, with the indexed rows as the queries.
    pub fn map_own_nearest<T: Send>(
        &self,
        k: usize,
        monitor: &Monitor,
        read: impl Fn(usize, Vec<u32>) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.search(&self.rows, (&self.root, &self.order), k, monitor, read)
    }

    pub fn into_rows(self) -> Rows {
        self.rows
    }

    /// The queries of one leaf go together, so that they share what is in cache.
    fn search<T: Send>(
        &self,
        queries: &Rows,
        (root, order): (&Ball, &[u32]),
        k: usize,
        monitor: &Monitor,
        read: impl Fn(usize, Vec<u32>) -> T + Sync,
    ) -> Result<Vec<T>> {
        monitor.plan(order.len());
        let batch = |leaf: &&Ball| {
            let rows = &order[leaf.span.clone()];
            let shortlist =
                |&i: &u32| Shortlist { query: queries.row(i), found: vec![(f32::INFINITY, 0); k] };
            let mut lists: Vec<Shortlist> = rows.iter().map(shortlist).collect();
            let all: Vec<usize> = (0..lists.len()).collect();
            self.visit(&self.root, &leaf.centre, &mut lists, &all, monitor)?;
            monitor.advance(rows.len());
            let answer = |(&i, list): (&u32, Shortlist)| {
                let nearest = list.found.iter().map(|found| self.order[found.1 as usize]);
                (i, read(i as usize, nearest.collect()))
            };
            Ok(rows.iter().zip(lists).map(answer).collect())
        };
        let batches: Vec<Vec<(u32, T)>> =
            root.leaves().par_iter().map(batch).collect::<Result<_>>()?;
        let mut answers: Vec<(u32, T)> = batches.into_iter().flatten().collect();
        answers.sort_unstable_by_key(|answer| answer.0);
        Ok(answers.into_iter().map(|answer| answer.1).collect())
    }

    fn visit(
        &self,
        ball: &Ball,
        middle: &[f64],
        lists: &mut [Shortlist],
        active: &[usize],
        monitor: &Monitor,
    ) -> Result<()> {
        monitor.check()?;
        let active = within_reach(ball, self.shrink, lists, active);
        match &ball.halves {
            _ if active.is_empty() => {}
            Some(halves) => {
                let [first, second] = halves.each_ref().map(|half| distance(&half.centre, middle));
                let nearer = usize::from(second < first);
                self.visit(&halves[nearer], middle, lists, &active, monitor)?;
                self.visit(&halves[1 - nearer], middle, lists, &active, monitor)?;
            }
            None => scan(self, ball, lists, &active),
        }
        Ok(())
    }
}

/// The queries for which the ball could hold a row nearer than one that they have.
#[multiversion(targets("x86_64+avx2"))]
fn within_reach(ball: &Ball, shrink: f64, lists: &[Shortlist], active: &[usize]) -> Vec<usize> {
    let mut reached = Vec::with_capacity(active.len());
    for &i in active {
        let Shortlist { query, found } = &lists[i];
        let gap = (distance(query, &ball.centre) - ball.radius).max(0.0) * shrink;
        if gap * gap < f64::from(found[found.len() - 1].0) {
            reached.push(i);
        }
    }
    reached
}

#[multiversion(targets("x86_64+avx2"))]
fn scan(index: &Index, leaf: &Ball, lists: &mut [Shortlist], active: &[usize]) {
    let cols = index.rows.cols;
    let groups =
        &index.groups[leaf.span.start / LANES * cols..leaf.span.end.div_ceil(LANES) * cols];
    let mut offset = vec![0.0_f32; cols];
    for &i in active {
        let Shortlist { query, found } = &mut lists[i];
        for ((offset, x), centre) in offset.iter_mut().zip(*query).zip(&leaf.centre) {
            *offset = (((x - centre) * index.shrink) as f32).clamp(-1e16, 1e16);
        }
        for (g, group) in groups.chunks_exact(cols).enumerate() {
            let mut distances = [0.0_f32; LANES];
            for (column, &q) in group.iter().zip(&offset) {
                for lane in 0..LANES {
                    distances[lane] += (column[lane] - q) * (column[lane] - q);
                }
            }
            let bar = found[found.len() - 1].0;
            if distances.iter().fold(false, |any, &d| any | (d < bar)) {
                admit(found, distances, leaf.span.start + g * LANES);
            }
        }
    }
}

#[inline(never)]
fn admit(found: &mut [(f32, u32)], distances: Lanes, first_place: usize) {
    let last = found.len() - 1;
    let nearer = |mask: u32, (lane, &d): (usize, &f32)| mask | u32::from(d < found[last].0) << lane;
    let mut mask = distances.iter().enumerate().fold(0, nearer);
    while mask != 0 {
        let lane = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        if distances[lane] < found[last].0 {
            let mut place = last;
            while place > 0 && found[place - 1].0 > distances[lane] {
                found[place] = found[place - 1];
                place -= 1;
            }
            found[place] = (distances[lane], (first_place + lane) as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{clusters, normal_sample};

    #[test]
    fn the_nearest_rows_match_a_full_sort() {
        for (rows, cols, gap) in [(101, 7, 0.0), (1500, 2, 4.0), (900, 12, 1e4)] {
            let (points, queries) = (clusters(rows, cols, 3, gap), normal_sample(300, cols, 2));
            let index = Index::new(points.view());
            let found = index.map_nearest(queries.view(), 5, &Monitor::default(), |_, rows| rows);
            for (q, nearest) in found.unwrap().into_iter().enumerate() {
                let query = queries.view().row(q);
                let away = |&i: &u32| distance(&points.view().row(i as usize), &query);
                let mut all: Vec<u32> = (0..rows as u32).collect();
                all.sort_by_cached_key(|i| away(i).to_bits());
                for (found, expected) in nearest.iter().zip(&all) {
                    assert!(away(found) - away(expected) < 1e-5 * (1.0 + gap));
                }
            }
        }
    }
}
