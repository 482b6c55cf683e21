//! The nearest rows found so far, for each of a batch of queries.

use multiversion::multiversion;
use ndarray::Array2;

use super::block::{
    any_below, distances_by_differences, distances_by_products, lanes_below, Column, Lanes,
    PointBlock, BLANK, LANES,
};
use super::Visit;
use crate::data::points::ROW_MAJOR;
use crate::data::{PointRows, Points};
use crate::numeric::arrays::AsArrays;

/// In fewer columns, products are no faster than differences.
const LEAST_FOR_PRODUCTS: usize = 12;
/// Products serve while squared offsets are at most this many times the squared distances sought,
/// which keeps those to about five digits.
const MOST_CANCELLATION: f32 = 16.0;
/// How many queries are compared with a panel in one call.
const AT_ONCE: usize = 32;
/// Keeps every key above the subnormal numbers, which some libraries make the processor read as 0.
const KEY_OFFSET: u64 = 1 << 52;

pub struct Shortlists {
    /// The queries' own rows, together in memory.
    points: Points,
    k: usize,
    /// For each query, its keys in order, padded to a multiple of four.
    keys: Array2<f64>,
    /// Each query's `k`-th squared distance so far, which a row must beat. Padding is zero.
    pub bounds: Vec<f32>,
    /// Space for each query's offset from a block's centre.
    offsets: Vec<f32>,
    /// Space for what a kernel finds.
    found: Vec<Column>,
}

/// A squared distance and a row, as one number that sorts by both. Minima and maxima then insert it
/// with no branch to mispredict.
#[inline(always)]
fn key(squared: f32, row: u32) -> f64 {
    f64::from_bits((u64::from(squared.to_bits()) << 32 | u64::from(row)) + KEY_OFFSET)
}

#[inline(always)]
fn parts(key: f64) -> (f32, u32) {
    (f32::from_bits(((key.to_bits() - KEY_OFFSET) >> 32) as u32), key.to_bits() as u32)
}

/// Inserts a key in a sorted list, and drops the last.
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
    pub fn new(points: &Points, queries: &[u32], k: usize) -> Self {
        let keys = Array2::from_elem((queries.len(), k.next_multiple_of(4)), key(f32::INFINITY, 0));
        let points = points.subset(queries);
        let mut bounds = vec![f32::INFINITY; queries.len()];
        bounds.resize(queries.len().next_multiple_of(LANES), 0.0);
        let offsets = vec![0.0; (queries.len() + 1) * points.ncols()];
        Self { points, k, keys, bounds, offsets, found: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.points.nrows()
    }

    /// Nearest first. There are fewer than `k` if fewer rows were compared.
    pub fn nearest(&self, query: usize) -> impl Iterator<Item = u32> + '_ {
        let keys = self.keys.row(query).to_slice().expect(ROW_MAJOR);
        let found = keys[..self.k].iter().map(|&key| parts(key));
        found.filter(|found| found.0 < f32::INFINITY).map(|found| found.1)
    }

    /// Visits each query, under its number in `rows`.
    pub fn visit_each(&self, rows: &[u32], visit: Visit) {
        let mut nearest = Vec::new();
        for (query, &row) in rows.iter().enumerate() {
            nearest.clear();
            nearest.extend(self.nearest(query));
            visit(row as usize, &nearest);
        }
    }

    /// Compares the `active` queries with the block's rows.
    pub fn scan(&mut self, block: &PointBlock, active: &[u32]) {
        scan(self, block, active);
    }

    /// Adds the rows that beat the query's bound. `distances` lack the query's own squared
    /// `length`.
    #[inline(always)]
    fn admit(&mut self, query: usize, distances: &Lanes, length: f32, rows: &[u32]) {
        if any_below(distances, self.bounds[query] - length) {
            admit(self, query, distances, length, rows);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn admit(lists: &mut Shortlists, query: usize, distances: &Lanes, length: f32, rows: &[u32]) {
    let keys = lists.keys.row_mut(query).into_slice().expect(ROW_MAJOR);
    let mut mask = lanes_below(distances, lists.bounds[query] - length);
    while mask != 0 {
        let lane = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        insert(keys.as_arrays_mut().0, key((distances[lane] + length).abs(), rows[lane]));
    }
    lists.bounds[query] = parts(keys[lists.k - 1]).0;
}

#[multiversion(targets("x86_64+avx2"))]
fn scan(lists: &mut Shortlists, block: &PointBlock, active: &[u32]) {
    let (cols, radius) = (lists.points.ncols(), block.scaled_radius());
    let (mut offsets, mut found) =
        (std::mem::take(&mut lists.offsets), std::mem::take(&mut lists.found));
    found.resize(found.len().max(block.rows.len().div_ceil(LANES)).max(AT_ONCE), BLANK);
    let mut paired: Vec<(usize, f32)> = Vec::new();
    for query in active.iter().map(|&query| query as usize) {
        let offset = &mut offsets[paired.len() * cols..][..cols];
        let length = block.offset(lists.points.point(query as u32), offset);
        let allowed = MOST_CANCELLATION * lists.bounds[query];
        if cols >= LEAST_FOR_PRODUCTS && (length + radius * radius..f32::MAX).contains(&allowed) {
            offset.iter_mut().for_each(|x| *x *= -2.0);
            paired.push((query, length));
            continue;
        }
        distances_by_differences(block, offset, &mut found);
        for (distances, rows) in found.iter().zip(block.rows.chunks(LANES)) {
            lists.admit(query, &distances.0, 0.0, rows);
        }
    }
    for (paired, offsets) in paired.chunks(AT_ONCE).zip(offsets.chunks(AT_ONCE * cols)) {
        for (panel, rows) in block.panels().zip(block.rows.chunks(LANES)) {
            distances_by_products(panel, offsets, &mut found[..paired.len().next_multiple_of(2)]);
            for (&(query, length), distances) in paired.iter().zip(&found) {
                lists.admit(query, &distances.0, length, rows);
            }
        }
    }
    (lists.offsets, lists.found) = (offsets, found);
}
