//! Every row's nearest rows, nearest first. It is among them, unless its copies crowd it out.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::{cells, Index};
use crate::data::{permute_chunks, Rows};
use crate::error::Result;
use crate::monitor::Monitor;

pub struct Neighbours {
    /// For each row, how many it has and then who they are.
    slots: Vec<u32>,
    stride: usize,
}

impl Neighbours {
    /// Also returns the rows with near ones together. Needs `0 < k <= rows`.
    pub fn find(points: &Rows, k: usize, monitor: &Monitor) -> Result<(Self, Vec<u32>)> {
        let stride = k + 1;
        let slots: Vec<AtomicU32> = (0..points.count() * stride).map(|_| 0.into()).collect();
        let keep = |row: usize, nearest: &[u32]| {
            let values = [nearest.len() as u32].into_iter().chain(nearest.iter().copied());
            slots[row * stride..].iter().zip(values).for_each(|(slot, x)| slot.store(x, Relaxed));
        };
        let order = if cells::is_approximate(points.count(), points.cols) {
            cells::for_each_nearest(points, k, monitor, keep)?
        } else {
            let index = Index::new(points, monitor)?;
            index.map_nearest(None, k, monitor, keep)?;
            index.order()
        };
        Ok((Self { slots: slots.into_iter().map(AtomicU32::into_inner).collect(), stride }, order))
    }

    pub fn count(&self) -> usize {
        self.slots.len() / self.stride
    }

    /// No list is longer.
    pub fn most(&self) -> usize {
        self.stride - 1
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> &[u32] {
        let slots = &self.slots[row * self.stride..][..self.stride];
        &slots[1..=slots[0] as usize]
    }

    /// Numbers the rows as they come in `order`, and keeps only the first `kept`.
    pub fn renumber(&mut self, order: &[u32], kept: usize) {
        let mut numbers = vec![0; order.len()];
        (0..).zip(order).for_each(|(number, &row)| numbers[row as usize] = number);
        self.slots.par_chunks_mut(self.stride).for_each(|slots| {
            for place in 1..=std::mem::take(&mut slots[0]) as usize {
                let number = numbers[slots[place] as usize];
                if (number as usize) < kept {
                    slots[0] += 1;
                    slots[slots[0] as usize] = number;
                }
            }
        });
        permute_chunks(&mut self.slots, self.stride, order);
        self.slots.truncate(kept * self.stride);
    }
}
