//! Every row's nearest rows, nearest first. A row is in its own list, unless its copies fill it.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use ndarray::Array2;

use super::ball_tree::spatial_order;
use super::{distance, is_approximate, visit_nearest, voronoi, Visit};
use crate::data::points::{from_rows, reordered, ROW_MAJOR};
use crate::data::{PointRows, Points};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::parallel;

pub struct NeighbourLists {
    /// For each row, the length of its list and then the list.
    slots: Array2<u32>,
}

impl NeighbourLists {
    /// Finds `k` for each row. Also returns an order of the rows that keeps near ones together.
    /// Needs `0 < k <= rows`.
    pub fn find(points: &Points, k: usize, monitor: &Monitor) -> Result<(Self, Vec<u32>)> {
        let (lists, order) = Self::visited(points.nrows(), k, |keep| {
            if is_approximate(points.nrows(), points.ncols()) {
                return voronoi::visit_nearest(points, k, monitor, keep);
            }
            visit_nearest(points, None, k, monitor, keep)?;
            spatial_order(points, monitor)
        });
        Ok((lists, order?))
    }

    /// For each query, its `k` nearest `points`, exactly. Needs `0 < k <= rows`.
    pub fn of_queries(
        points: &Points,
        queries: &Points,
        k: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let search = |keep: Visit| visit_nearest(points, Some(queries), k, monitor, keep);
        let (lists, outcome) = Self::visited(queries.nrows(), k, search);
        outcome.map(|()| lists)
    }

    /// The lists that a `search` visits, and what it returns.
    fn visited<T>(rows: usize, k: usize, search: impl FnOnce(Visit) -> T) -> (Self, T) {
        let stride = k + 1;
        let slots: Vec<AtomicU32> = (0..rows * stride).map(|_| 0.into()).collect();
        let outcome = search(&|row: usize, nearest: &[u32]| {
            let values = [nearest.len() as u32].into_iter().chain(nearest.iter().copied());
            slots[row * stride..].iter().zip(values).for_each(|(slot, x)| slot.store(x, Relaxed));
        });
        let slots = from_rows(slots.into_iter().map(AtomicU32::into_inner).collect(), stride);
        (Self { slots }, outcome)
    }

    pub fn count(&self) -> usize {
        self.slots.nrows()
    }

    /// The storage, and how many places each row has: first the length of its list, then the list.
    pub fn slots(&self) -> (&[u32], usize) {
        (self.slots.as_slice().expect(ROW_MAJOR), self.slots.ncols())
    }

    /// The most rows that a list can hold.
    pub fn longest(&self) -> usize {
        self.slots.ncols() - 1
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> &[u32] {
        let slots = self.slots.row(row).to_slice().expect(ROW_MAJOR);
        &slots[1..=slots[0] as usize]
    }

    /// How far each row is from its neighbour at `rank`, or else from its last.
    pub fn distances(&self, points: &Points, rank: usize) -> Vec<f64> {
        let distance_of = |i: usize| {
            let nearest = self.of(i).iter().take(rank + 1).next_back();
            nearest.map_or(0.0, |&j| distance(points.point(i as u32), points.point(j)))
        };
        parallel::map_rows(points.nrows(), distance_of)
    }

    /// The lists of only these `rows`, which are numbered anew and list only each other.
    pub fn among(&self, rows: &[u32]) -> Self {
        let (mut numbers, stride) = (vec![u32::MAX; self.count()], self.slots.ncols());
        (0..).zip(rows).for_each(|(number, &row)| numbers[row as usize] = number);
        let mut slots = vec![0; rows.len() * stride];
        for (slots, &row) in slots.chunks_exact_mut(stride).zip(rows) {
            let near = self.of(row as usize).iter().map(|&other| numbers[other as usize]);
            for number in near.filter(|&number| number != u32::MAX) {
                slots[0] += 1;
                slots[slots[0] as usize] = number;
            }
        }
        Self { slots: from_rows(slots, stride) }
    }

    /// Numbers the rows as they come in `order`, and drops all but the first `kept` from every
    /// list.
    pub fn renumbered(mut self, order: &[u32], kept: usize) -> Self {
        let mut numbers = vec![0; order.len()];
        (0..).zip(order).for_each(|(number, &row)| numbers[row as usize] = number);
        for slots in self.slots.rows_mut() {
            let slots = slots.into_slice().expect(ROW_MAJOR);
            for place in 1..=std::mem::take(&mut slots[0]) as usize {
                let number = numbers[slots[place] as usize];
                if (number as usize) < kept {
                    slots[0] += 1;
                    slots[slots[0] as usize] = number;
                }
            }
        }
        Self { slots: reordered(self.slots, order, kept) }
    }
}
