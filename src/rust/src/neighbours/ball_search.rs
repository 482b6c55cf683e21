//! Exact nearest neighbours by a ball tree: brute force over the balls that could hold one.

use multiversion::multiversion;

use super::ball_tree::{leaf_rows, Ball, Inside};
use super::block::{
    distances_by_differences, lanes_below, single_precision_scale, Column, PointBlock, BLANK, LANES,
};
use super::shortlists::Shortlists;
use super::{distance, Visit};
use crate::data::Points;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::arrays::AsArrays;
use crate::parallel;

/// A bound on the relative error of a distance in single precision.
const SLACK: f32 = 1e-5;

pub struct BallIndex {
    root: Ball,
}

/// As [`super::visit_nearest`].
pub fn visit_nearest(
    points: &Points,
    queries: Option<&Points>,
    k: usize,
    monitor: &Monitor,
    visit: Visit,
) -> Result<()> {
    let scale = single_precision_scale(points);
    let index = BallIndex::new(points, scale, monitor)?;
    // Queries are searched a leaf at a time, since near ones need the same balls.
    let query_index = queries.map(|queries| BallIndex::new(queries, scale, monitor)).transpose()?;
    parallel::try_map(query_index.as_ref().unwrap_or(&index).root.leaves(), |batch| {
        let lists = index.search(queries.unwrap_or(points), batch, k, monitor)?;
        lists.visit_each(&batch.rows, visit);
        monitor.advance(batch.rows.len());
        Ok(())
    })
    .map(drop)
}

impl BallIndex {
    /// `scale` must be that of the batches of queries.
    pub fn new(points: &Points, scale: f64, monitor: &Monitor) -> Result<Self> {
        Ok(Self { root: Ball::tree(points, leaf_rows(points), scale, monitor)? })
    }

    /// The `k` nearest rows to each of a batch of the `queries`.
    pub fn search(
        &self,
        queries: &Points,
        batch: &PointBlock,
        k: usize,
        monitor: &Monitor,
    ) -> Result<Shortlists> {
        let mut lists = Shortlists::new(queries, &batch.rows, k);
        let (mut open, mut active, mut offset) =
            (vec![&self.root], Vec::new(), vec![0.0; queries.ncols()]);
        let mut buffer = vec![BLANK; batch.rows.len().div_ceil(LANES)];
        while let Some(ball) = open.pop() {
            monitor.check()?;
            within_reach(ball, batch, &lists.bounds, &mut offset, &mut buffer, &mut active);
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

/// Sets `active` to the queries for which the ball could hold a row nearer than their bound. Above
/// the leaves, one such query is enough to descend, so it stops at the first.
#[multiversion(targets("x86_64+avx2"))]
fn within_reach(
    ball: &Ball,
    batch: &PointBlock,
    bounds: &[f32],
    offset: &mut [f32],
    buffer: &mut [Column],
    active: &mut Vec<u32>,
) {
    active.clear();
    let length = batch.offset(&ball.centre, offset).sqrt();
    let radius = (ball.radius * batch.scale) as f32;
    let reach = radius + SLACK * (radius + length + batch.scaled_radius());
    distances_by_differences(batch, offset, buffer);
    for (first, (Column(gaps), bounds)) in
        (0..).step_by(LANES).zip(buffer.iter_mut().zip(bounds.as_arrays::<LANES>().0))
    {
        for lane in 0..LANES {
            let gap = gaps[lane].sqrt() - reach;
            gaps[lane] = if gap > 0.0 { gap * gap } else { 0.0 } - bounds[lane];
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
