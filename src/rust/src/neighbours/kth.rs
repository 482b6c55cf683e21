//! The distance from each point to its k-th nearest neighbour.

use std::sync::OnceLock;

use super::visit_nearest;
use crate::data::points;
use crate::error::Result;
use crate::matrix::{Columns, View};
use crate::monitor::Monitor;
use crate::numeric::order::sorted_with_indices;

/// Each row's squared distance to the `k`-th nearest other row. Needs `0 < k < rows`.
pub fn kth_squared_distances(points: View, k: usize, monitor: &Monitor) -> Result<Vec<f64>> {
    if points.ncols() == 1 {
        return Ok(along_line(points.values(), k));
    }
    let squared = vec![OnceLock::new(); points.nrows()];
    visit_nearest(&points::row_major(points), None, k + 1, &monitor.silent(), &|row, nearest| {
        let other = nearest[k] as usize;
        let _ = squared[row].set(points.column_slices().map(|x| (x[row] - x[other]).powi(2)).sum());
    })?;
    Ok(squared.into_iter().filter_map(OnceLock::into_inner).collect())
}

/// On a line the neighbours are a window of the sorted values, which only moves right. That costs
/// the same for any `k`, which no tree can match.
fn along_line(values: &[f64], k: usize) -> Vec<f64> {
    let sorted = sorted_with_indices(values);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::ColumnsMut;
    use crate::numeric::order::sort;
    use crate::testing::{assert_close, normal_sample};

    #[test]
    fn distances_match_a_full_sort() {
        for (cols, k, rounded) in
            (1..7).flat_map(|d| [(d, 1, false), (d, 9, true), (d, 130, false)])
        {
            let mut points = normal_sample(131, cols, cols as u64);
            if rounded {
                points.values_mut().iter_mut().for_each(|x| *x = x.round());
            }
            let found = kth_squared_distances(points.view(), k, &Monitor::default()).unwrap();
            for (i, found) in found.into_iter().enumerate() {
                let mut all: Vec<f64> = (0..131)
                    .map(|other| {
                        (0..cols).map(|j| (points[(i, j)] - points[(other, j)]).powi(2)).sum()
                    })
                    .collect();
                sort(&mut all);
                assert_close(found, all[k], 1e-6);
            }
        }
    }
}
