//! The distance from each point to its k-th nearest neighbour.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use multiversion::multiversion;

use crate::data::View;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};

/// The squared distance from `centre` to every row.
#[multiversion(targets("x86_64+avx2"))]
pub fn squared_distances(points: View, centre: &[f64], out: &mut [f64]) {
    let (strips, rest) = out.as_chunks_mut::<WIDTH>();
    let whole = strips.len() * WIDTH;
    for (s, out) in strips.iter_mut().enumerate() {
        let mut total = ZERO;
        for (j, &c) in centre.iter().enumerate() {
            let column: &Strip = &points.column(j).as_chunks().0[s];
            total = strip::zip(&total, column, |sum, x| sum + (x - c) * (x - c));
        }
        *out = total;
    }
    rest.fill(0.0);
    for (j, &c) in centre.iter().enumerate() {
        for (sum, x) in rest.iter_mut().zip(&points.column(j)[whole..]) {
            *sum += (x - c) * (x - c);
        }
    }
}

/// Each row's squared distance to the `k`-th nearest other row. Needs `0 < k < rows`.
pub fn kth_squared_distances(points: View, k: usize, monitor: &Monitor) -> Result<Vec<f64>> {
    match points.cols {
        1 => Ok(along_line(points.values, k)),
        2 => by_tree::<2>(points, k, monitor),
        3 => by_tree::<3>(points, k, monitor),
        4 => by_tree::<4>(points, k, monitor),
        _ => by_brute_force(points, k, monitor),
    }
}

/// On a line the neighbours are a window of the sorted values, which only ever moves right.
fn along_line(values: &[f64], k: usize) -> Vec<f64> {
    let mut sorted: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut result = vec![0.0; values.len()];
    let mut left = 0;
    for &(x, row) in &sorted {
        while left + k + 1 < sorted.len() && sorted[left + k + 1].0 - x <= x - sorted[left].0 {
            left += 1;
        }
        result[row] = (x - sorted[left].0).max(sorted[left + k].0 - x).powi(2);
    }
    result
}

fn by_tree<const D: usize>(points: View, k: usize, monitor: &Monitor) -> Result<Vec<f64>> {
    let rows: Vec<[f64; D]> =
        (0..points.rows).map(|i| std::array::from_fn(|j| points.at(i, j))).collect();
    let tree = ImmutableKdTree::<f64, D>::new_from_slice(&rows)
        .map_err(|error| Error::Internal(format!("k-d tree: {error:?}")))?;
    let with_self = NonZero::<usize>::MIN.saturating_add(k);
    rows.iter()
        .map(|row| {
            monitor.check()?;
            let found = tree.query(row).nearest_n::<SquaredEuclidean<f64>>(with_self).execute();
            Ok(found.last().map_or(f64::NAN, |neighbour| neighbour.distance))
        })
        .collect()
}

/// A block of queries shares each strip of points while it is in cache.
#[multiversion(targets("x86_64+avx2"))]
fn block_distances(strips: &[Strip], queries: &[Vec<f64>], out: &mut [Vec<Strip>]) {
    for (s, columns) in strips.chunks_exact(queries[0].len()).enumerate() {
        for (query, out) in queries.iter().zip(out.iter_mut()) {
            let mut total = ZERO;
            for (column, &c) in columns.iter().zip(query) {
                total = strip::zip(&total, column, |sum, x| sum + (x - c) * (x - c));
            }
            out[s] = total;
        }
    }
}

fn by_brute_force(points: View, k: usize, monitor: &Monitor) -> Result<Vec<f64>> {
    const QUERIES: usize = 8;
    let count = points.rows.div_ceil(WIDTH);
    let mut strips = vec![ZERO; count * points.cols];
    for (s, block) in strips.chunks_exact_mut(points.cols).enumerate() {
        strip::load(points, s * WIDTH, block);
    }
    let mut distances = vec![vec![ZERO; count]; QUERIES];
    let mut keys: Vec<u64> = Vec::with_capacity(points.rows);
    let mut result = Vec::with_capacity(points.rows);
    for first in (0..points.rows).step_by(QUERIES) {
        monitor.check()?;
        let rows = first..points.rows.min(first + QUERIES);
        let queries: Vec<Vec<f64>> = rows.map(|i| points.row(i)).collect();
        block_distances(&strips, &queries, &mut distances);
        for row in &distances[..queries.len()] {
            // Non-negative doubles sort as their bits do, and integers select faster.
            keys.clear();
            keys.extend(row.as_flattened()[..points.rows].iter().map(|d| d.to_bits()));
            result.push(f64::from_bits(*keys.select_nth_unstable(k).1));
        }
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, normal_sample};

    #[test]
    fn every_method_matches_a_full_sort() {
        for (cols, k, rounded) in
            (1..7).flat_map(|d| [(d, 1, false), (d, 9, true), (d, 130, false)])
        {
            let mut points = normal_sample(131, cols, cols as u64);
            if rounded {
                points.values.iter_mut().for_each(|x| *x = x.round());
            }
            let found = kth_squared_distances(points.view(), k, &Monitor::default()).unwrap();
            for (i, found) in found.into_iter().enumerate() {
                let mut all: Vec<f64> = (0..131)
                    .map(|other| {
                        (0..cols).map(|j| (points[(i, j)] - points[(other, j)]).powi(2)).sum()
                    })
                    .collect();
                all.sort_by(f64::total_cmp);
                assert_close(found, all[k], 1e-12);
            }
        }
    }
}
