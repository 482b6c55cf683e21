//! Which reference rows are nearest to each query row, by blocked brute force.

use multiversion::multiversion;
use rayon::prelude::*;

use crate::data::View;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::moments::mean;

const LANES: usize = 32;
const QUERIES: usize = 64;
type Lanes = [f32; LANES];

/// Reference rows in single precision, which is ample for ranking and twice as fast.
pub struct Reference {
    /// For each group of rows, one entry a column.
    groups: Vec<Lanes>,
    centre: Vec<f64>,
    scale: f64,
}

/// The nearest rows so far, nearest first.
struct Shortlist {
    query: Vec<f32>,
    found: Vec<(f32, u32)>,
}

impl Reference {
    pub fn new(points: View) -> Self {
        let centre: Vec<f64> = points.columns().map(mean).collect();
        let offsets =
            points.columns().zip(&centre).flat_map(|(x, c)| x.iter().map(move |x| (x - c).abs()));
        let scale = offsets.fold(f64::MIN_POSITIVE, f64::max);
        // Padding lies infinitely far away.
        let mut groups = vec![[f32::INFINITY; LANES]; points.rows.div_ceil(LANES) * points.cols];
        for (j, column) in points.columns().enumerate() {
            for (i, x) in column.iter().enumerate() {
                groups[i / LANES * points.cols + j][i % LANES] = ((x - centre[j]) / scale) as f32;
            }
        }
        Self { groups, centre, scale }
    }

    /// Applies `read` to each query's number and its `k` nearest rows. Needs `0 < k <= rows`.
    pub fn map_nearest<T: Send>(
        &self,
        queries: View,
        k: usize,
        monitor: &Monitor,
        read: impl Fn(usize, Vec<u32>) -> T + Sync,
    ) -> Result<Vec<T>> {
        monitor.plan(queries.rows);
        let shortlist = |i: usize| Shortlist {
            query: (self.centre.iter().enumerate())
                .map(|(j, c)| ((queries.at(i, j) - c) / self.scale).clamp(-1e6, 1e6) as f32)
                .collect(),
            found: vec![(f32::INFINITY, 0); k],
        };
        let batch = |number: usize| {
            monitor.check()?;
            let rows = number * QUERIES..queries.rows.min((number + 1) * QUERIES);
            let mut lists: Vec<Shortlist> = rows.clone().map(shortlist).collect();
            scan(&self.groups, queries.cols, &mut lists);
            monitor.advance(lists.len());
            let indices = |list: Shortlist| list.found.iter().map(|found| found.1).collect();
            Ok(rows.zip(lists).map(|(i, list)| read(i, indices(list))).collect())
        };
        let batches: Vec<Vec<T>> = (0..queries.rows.div_ceil(QUERIES))
            .into_par_iter()
            .map(batch)
            .collect::<Result<_>>()?;
        Ok(batches.into_iter().flatten().collect())
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn scan(groups: &[Lanes], cols: usize, lists: &mut [Shortlist]) {
    for (g, group) in groups.chunks_exact(cols).enumerate() {
        for list in lists.iter_mut() {
            let mut distances = [0.0_f32; LANES];
            for (column, &q) in group.iter().zip(&list.query) {
                for i in 0..LANES {
                    distances[i] += (column[i] - q) * (column[i] - q);
                }
            }
            let bar = list.found[list.found.len() - 1].0;
            if distances.iter().fold(false, |any, &d| any | (d < bar)) {
                admit(&mut list.found, distances, g * LANES);
            }
        }
    }
}

#[inline(never)]
fn admit(found: &mut [(f32, u32)], distances: Lanes, first_row: usize) {
    let last = found.len() - 1;
    for (i, distance) in distances.into_iter().enumerate() {
        if distance < found[last].0 {
            let place = found.partition_point(|other| other.0 <= distance);
            found.copy_within(place..last, place + 1);
            found[place] = (distance, (first_row + i) as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::normal_sample;

    #[test]
    fn the_nearest_rows_match_a_full_sort() {
        let (points, queries) = (normal_sample(101, 7, 1), normal_sample(70, 7, 2));
        let reference = Reference::new(points.view());
        let found = reference.map_nearest(queries.view(), 5, &Monitor::default(), |_, rows| rows);
        for (q, rows) in found.unwrap().into_iter().enumerate() {
            let distance = |&i: &u32| {
                (0..7).map(|j| (points[(i as usize, j)] - queries[(q, j)]).powi(2)).sum::<f64>()
            };
            let mut all: Vec<u32> = (0..101).collect();
            all.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            assert_eq!(rows, all[..5]);
        }
    }
}
