//! The exact search, by whichever tree suits the problem.

use super::{ball_search, kd_tree, Visit};
use crate::data::Points;
use crate::error::Result;
use crate::monitor::Monitor;

/// Visits the `k` nearest `points` to each query, exactly. Without `queries`, they are the points
/// themselves. Needs `0 < k <= rows`.
pub fn visit_nearest(
    points: &Points,
    queries: Option<&Points>,
    k: usize,
    monitor: &Monitor,
    visit: Visit,
) -> Result<()> {
    monitor.plan(queries.unwrap_or(points).nrows());
    kd_tree::visit_nearest(points, queries, k, monitor, visit)
        .unwrap_or_else(|| ball_search::visit_nearest(points, queries, k, monitor, visit))
}

#[cfg(test)]
mod tests {
    use std::sync::OnceLock;

    use super::*;
    use crate::data::{points, PointRows};
    use crate::neighbours::distance;
    use crate::numeric::order::sorted;
    use crate::testing::{assert_close, clusters, normal_sample};

    /// Five neighbours go to the k-d tree where it suits, and six never do.
    fn assert_matches_a_full_sort(points: &Points, queries: Option<&Points>, tolerance: f64) {
        assert_nearest_match(points, queries, 5, tolerance);
        assert_nearest_match(points, queries, 6, tolerance);
    }

    fn assert_nearest_match(points: &Points, queries: Option<&Points>, k: usize, tolerance: f64) {
        let k = k.min(points.nrows());
        let asked = queries.unwrap_or(points);
        let found = vec![OnceLock::new(); asked.nrows()];
        let keep = |query: usize, nearest: &[u32]| found[query].set(nearest.to_vec()).unwrap();
        visit_nearest(points, queries, k, &Monitor::default(), &keep).unwrap();
        let rows: Vec<u32> = (0..points.nrows() as u32).collect();
        for (query, nearest) in (0..).zip(&found).step_by(7) {
            let away = |&row: &u32| distance(points.point(row), asked.point(query));
            let all = sorted(&rows.iter().map(away).collect::<Vec<f64>>());
            assert_eq!(nearest.get().unwrap().len(), k);
            for (row, expected) in nearest.get().unwrap().iter().zip(all) {
                assert_close(away(row), expected, tolerance);
            }
        }
    }

    #[test]
    fn the_nearest_rows_match_a_full_sort_in_any_number_of_columns() {
        let few = [(5, 1, 0.0), (1500, 2, 4.0), (700, 3, 1e4), (3000, 4, 0.0)];
        for (rows, cols, gap) in
            [few, [(500, 5, 0.0), (5, 7, 0.0), (900, 12, 1e4), (2000, 30, 3.0)]].concat()
        {
            let points = points::row_major(clusters(rows, cols, 3, gap).view());
            let queries = points::row_major(normal_sample(300, cols, 2).view());
            assert_matches_a_full_sort(&points, Some(&queries), 1e-5 * (1.0 + gap));
            assert_matches_a_full_sort(&points, None, 1e-5 * (1.0 + gap));
        }
    }

    #[test]
    fn tied_rows_are_searched_exactly() {
        for (rows, step) in [(300, 0.5), (3000, 0.5), (3000, 5.0), (3000, 100.0)] {
            let tied = normal_sample(rows, 3, 1).mapv(|x| (x / step).round());
            assert_matches_a_full_sort(&points::row_major(tied.view()), None, 1e-5);
        }
    }
}
