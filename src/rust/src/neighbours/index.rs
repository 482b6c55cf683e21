//! Exact nearest neighbours: brute force over the balls that could hold one.

use multiversion::multiversion;
use rayon::prelude::*;

use super::balls::{Ball, Inside};
use super::block::{by_differences, lanes_below, shrink_for, Block, Column, BLANK, LANES};
use super::distance;
use super::shortlists::Shortlists;
use crate::data::Rows;
use crate::error::Result;
use crate::monitor::Monitor;

/// More than the relative error of a distance in single precision.
const SLACK: f32 = 1e-5;

pub struct Index<'a> {
    points: &'a Rows,
    root: Ball,
    shrink: f64,
}

/// In many columns little is pruned, and larger leaves waste less time on trying.
fn leaf_rows(cols: usize) -> usize {
    LANES * (2 + cols / 4).min(8)
}

impl<'a> Index<'a> {
    pub fn new(points: &'a Rows, monitor: &Monitor) -> Result<Self> {
        Self::with_shrink(points, shrink_for(points), monitor)
    }

    /// For batches of queries that are laid out already.
    pub fn with_shrink(points: &'a Rows, shrink: f64, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            points,
            root: Ball::tree(points, leaf_rows(points.cols), shrink, monitor)?,
            shrink,
        })
    }

    /// The rows, with near ones together.
    pub fn order(&self) -> Vec<u32> {
        self.root.leaves().into_iter().flat_map(|leaf| leaf.rows.iter().copied()).collect()
    }

    /// Applies `read` to each query's number and its `k` nearest rows, nearest first. Without
    /// `queries`, they are the indexed rows. Needs `0 < k <= rows`.
    pub fn map_nearest<T: Send>(
        &self,
        queries: Option<&Rows>,
        k: usize,
        monitor: &Monitor,
        read: impl Fn(usize, &[u32]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let tree = |rows: &Rows| Ball::tree(rows, leaf_rows(rows.cols), self.shrink, monitor);
        let own = queries.map(tree).transpose()?;
        let (queries, batches) =
            (queries.unwrap_or(self.points), own.as_ref().unwrap_or(&self.root));
        monitor.plan(queries.count());
        // The queries of one leaf go together, so that they share what is in cache.
        let answer = |batch: &Block| {
            let (lists, mut nearest) = (self.search(queries, batch, k, monitor)?, Vec::new());
            monitor.advance(batch.rows.len());
            let one = |(query, &row): (usize, &u32)| {
                nearest.clear();
                nearest.extend(lists.nearest(query));
                (row, read(row as usize, &nearest))
            };
            Ok(batch.rows.iter().enumerate().map(one).collect())
        };
        let found: Vec<Vec<(u32, T)>> =
            batches.leaves().into_par_iter().map(answer).collect::<Result<_>>()?;
        let mut answers: Vec<Option<T>> = (0..queries.count()).map(|_| None).collect();
        found.into_iter().flatten().for_each(|(row, answer)| answers[row as usize] = Some(answer));
        Ok(answers.into_iter().flatten().collect())
    }

    /// The `k` nearest rows to each of a batch of the `queries`.
    pub fn search(
        &self,
        queries: &Rows,
        batch: &Block,
        k: usize,
        monitor: &Monitor,
    ) -> Result<Shortlists> {
        let mut lists = Shortlists::new(queries, &batch.rows, k);
        let (mut open, mut active, mut offset) =
            (vec![&self.root], Vec::new(), vec![0.0; queries.cols]);
        let mut room = vec![BLANK; batch.rows.len().div_ceil(LANES)];
        while let Some(ball) = open.pop() {
            monitor.check()?;
            within_reach(ball, batch, &lists.bars, &mut offset, &mut room, &mut active);
            match &ball.inside {
                _ if active.is_empty() => {}
                Inside::Leaf(block) => lists.scan(block, &active),
                Inside::Halves(halves) => {
                    let away = halves.each_ref().map(|half| distance(&half.centre, &batch.centre));
                    let nearer = usize::from(away[1] < away[0]);
                    open.extend([&halves[1 - nearer], &halves[nearer]]);
                }
            }
        }
        Ok(lists)
    }
}

/// Finds the queries for which the ball could hold a row nearer than one that they have. Above a
/// leaf, any one will do.
#[multiversion(targets("x86_64+avx2"))]
fn within_reach(
    ball: &Ball,
    batch: &Block,
    bars: &[f32],
    offset: &mut [f32],
    room: &mut [Column],
    active: &mut Vec<u32>,
) {
    active.clear();
    let length = batch.offset(&ball.centre, offset).sqrt();
    let radius = (ball.radius * batch.shrink) as f32;
    let reach = radius + SLACK * (radius + length + batch.shrunk_radius());
    by_differences(batch, offset, room);
    for (first, (Column(gaps), bars)) in
        (0..).step_by(LANES).zip(room.iter_mut().zip(bars.as_chunks::<LANES>().0))
    {
        for lane in 0..LANES {
            let gap = gaps[lane].sqrt() - reach;
            gaps[lane] = if gap > 0.0 { gap * gap } else { 0.0 } - bars[lane];
        }
        let mut mask = lanes_below(gaps, 0.0);
        while mask != 0 {
            active.push(first + mask.trailing_zeros());
            mask &= mask - 1;
            if matches!(ball.inside, Inside::Halves(_)) {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{clusters, normal_sample};

    #[test]
    fn the_nearest_rows_match_a_full_sort() {
        let shapes = [(101, 7, 0.0), (1500, 2, 4.0), (900, 12, 1e4), (2000, 30, 3.0)];
        for (rows, cols, gap) in shapes {
            let points = Rows::new(clusters(rows, cols, 3, gap).view());
            let queries = Rows::new(normal_sample(300, cols, 2).view());
            let monitor = &Monitor::default();
            let index = Index::new(&points, monitor).unwrap();
            let found = index.map_nearest(Some(&queries), 5, monitor, |_, rows| rows.to_vec());
            for (q, nearest) in (0..).zip(found.unwrap()) {
                let away = |&i: &u32| distance(points.row(i), queries.row(q));
                let mut all: Vec<u32> = (0..rows as u32).collect();
                all.sort_by_cached_key(|i| away(i).to_bits());
                assert_eq!(nearest.len(), 5);
                for (found, expected) in nearest.iter().zip(&all) {
                    assert!((away(found) - away(expected)).abs() < 1e-5 * (1.0 + gap));
                }
            }
        }
    }
}
