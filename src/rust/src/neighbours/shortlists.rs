//! The nearest rows so far, for each of a batch of queries.

use multiversion::multiversion;

use super::block::{
    any_below, by_differences, by_products, lanes_below, Block, Column, Lanes, BLANK, LANES,
};
use crate::data::Rows;

/// In fewer columns, products save nothing.
const LEAST_FOR_PRODUCTS: usize = 12;
/// Products serve while squared offsets are at most this many times the squared distances sought,
/// which keeps those to about five digits.
const MOST_CANCELLATION: f32 = 16.0;
/// So many queries meet a group at once.
const AT_ONCE: usize = 32;
/// Lifts every key above the subnormal numbers, which some libraries make the processor ignore.
const LIFT: u64 = 1 << 52;

pub struct Shortlists {
    /// The queries' own rows, together in memory.
    points: Rows,
    k: usize,
    /// For each query, its keys in order, padded to a multiple of four.
    keys: Vec<f64>,
    /// Each query's `k`-th squared distance. Padding is zero.
    pub bars: Vec<f32>,
    /// Room for each query's offset from a block's centre.
    offsets: Vec<f32>,
    /// Room for what a kernel finds.
    found: Vec<Column>,
}

/// A squared distance and a row, as one number that sorts by both. Minima and maxima then insert it
/// with no branch to mispredict.
#[inline(always)]
fn key(squared: f32, row: u32) -> f64 {
    f64::from_bits((u64::from(squared.to_bits()) << 32 | u64::from(row)) + LIFT)
}

#[inline(always)]
fn parts(key: f64) -> (f32, u32) {
    (f32::from_bits(((key.to_bits() - LIFT) >> 32) as u32), key.to_bits() as u32)
}

#[inline(always)]
fn insert(keys: &mut [[f64; 4]], new: f64) {
    let mut before = [0.0; 4];
    for chunk in keys {
        let old = *chunk;
        let shifted = [before[3], old[0], old[1], old[2]];
        for i in 0..4 {
            // A second `if` would become a masked store, which is slow.
            chunk[i] = (if shifted[i] > new { shifted[i] } else { new }).min(old[i]);
        }
        before = old;
    }
}

impl Shortlists {
    pub fn new(points: &Rows, queries: &[u32], k: usize) -> Self {
        let keys = vec![key(f32::INFINITY, 0); queries.len() * k.next_multiple_of(4)];
        let points = points.select(queries.iter().copied());
        let mut bars = vec![f32::INFINITY; queries.len()];
        bars.resize(queries.len().next_multiple_of(LANES), 0.0);
        let offsets = vec![0.0; (queries.len() + 1) * points.cols];
        Self { points, k, keys, bars, offsets, found: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.points.count()
    }

    fn stride(&self) -> usize {
        self.k.next_multiple_of(4)
    }

    /// Nearest first. There are fewer than `k` if fewer were met.
    pub fn nearest(&self, query: usize) -> impl Iterator<Item = u32> + '_ {
        let found = self.keys[query * self.stride()..][..self.k].iter().map(|&key| parts(key));
        found.filter(|found| found.0 < f32::INFINITY).map(|found| found.1)
    }

    /// Lets the `active` queries meet the block's rows.
    pub fn scan(&mut self, block: &Block, active: &[u32]) {
        scan(self, block, active);
    }

    /// `distances` lack the query's own squared `length`.
    #[inline(always)]
    fn admit(&mut self, query: usize, distances: &Lanes, length: f32, rows: &[u32]) {
        if any_below(distances, self.bars[query] - length) {
            admit(self, query, distances, length, rows);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn admit(lists: &mut Shortlists, query: usize, distances: &Lanes, length: f32, rows: &[u32]) {
    let stride = lists.stride();
    let keys = &mut lists.keys[query * stride..][..stride];
    let mut mask = lanes_below(distances, lists.bars[query] - length);
    while mask != 0 {
        let lane = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        insert(keys.as_chunks_mut().0, key((distances[lane] + length).abs(), rows[lane]));
    }
    lists.bars[query] = parts(keys[lists.k - 1]).0;
}

#[multiversion(targets("x86_64+avx2"))]
fn scan(lists: &mut Shortlists, block: &Block, active: &[u32]) {
    let (cols, radius) = (lists.points.cols, block.shrunk_radius());
    let (mut offsets, mut found) =
        (std::mem::take(&mut lists.offsets), std::mem::take(&mut lists.found));
    found.resize(found.len().max(block.rows.len().div_ceil(LANES)).max(AT_ONCE), BLANK);
    let mut paired: Vec<(usize, f32)> = Vec::new();
    for query in active.iter().map(|&query| query as usize) {
        let offset = &mut offsets[paired.len() * cols..][..cols];
        let length = block.offset(lists.points.row(query as u32), offset);
        let allowed = MOST_CANCELLATION * lists.bars[query];
        if cols >= LEAST_FOR_PRODUCTS && (length + radius * radius..f32::MAX).contains(&allowed) {
            offset.iter_mut().for_each(|x| *x *= -2.0);
            paired.push((query, length));
            continue;
        }
        by_differences(block, offset, &mut found);
        for (distances, rows) in found.iter().zip(block.rows.chunks(LANES)) {
            lists.admit(query, &distances.0, 0.0, rows);
        }
    }
    for (paired, offsets) in paired.chunks(AT_ONCE).zip(offsets.chunks(AT_ONCE * cols)) {
        for (group, rows) in block.groups().zip(block.rows.chunks(LANES)) {
            by_products(group, offsets, &mut found[..paired.len().next_multiple_of(2)]);
            for (&(query, length), distances) in paired.iter().zip(&found) {
                lists.admit(query, &distances.0, length, rows);
            }
        }
    }
    (lists.offsets, lists.found) = (offsets, found);
}
