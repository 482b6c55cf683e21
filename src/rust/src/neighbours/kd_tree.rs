//! Exact nearest neighbours in few columns, by kiddo's k-d tree.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use super::Visit;
use crate::data::Points;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::order::sort;
use crate::parallel;

/// For more neighbours than this, the ball tree is faster.
const MOST_NEIGHBOURS: usize = 20;
/// Tied rows cannot be split between leaves, and a query reads its whole leaf. A larger leaf than
/// this would take quadratic time.
const MOST_IN_LEAF: usize = 256;

/// Whether most values in every column are repeats. Many distances then tie, and a k-d tree would
/// choose among the tied rows by the order of the columns.
fn is_on_a_grid(points: &Points) -> bool {
    points.columns().into_iter().all(|column| {
        let mut values = column.to_vec();
        sort(&mut values);
        values.dedup();
        2 * values.len() <= points.nrows()
    })
}

/// As [`super::visit_nearest`], or `None` if a k-d tree does not suit the problem.
pub fn visit_nearest(
    points: &Points,
    queries: Option<&Points>,
    k: usize,
    monitor: &Monitor,
    visit: Visit,
) -> Option<Result<()>> {
    // kiddo's dimension is fixed at compile time, and each adds seconds to every install. Padding
    // with zeros would need fewer, but made it six times as slow.
    let search = match points.ncols() {
        _ if k > MOST_NEIGHBOURS => return None,

        2 => search::<2>,
        3 => search::<3>,
        4 => search::<4>,

        _ => return None,
    };
    if is_on_a_grid(points) {
        return None;
    }
    search(points, queries, NonZero::new(k)?, monitor, visit)
}

/// The search in exactly `COLS` columns, or `None` if too many rows are tied.
pub fn search<const COLS: usize>(
    points: &Points,
    queries: Option<&Points>,
    k: NonZero<usize>,
    monitor: &Monitor,
    visit: Visit,
) -> Option<Result<()>> {
    let tree =
        ImmutableKdTree::<f64, COLS>::new_from_slice(points.as_slice()?.as_chunks().0).ok()?;
    if tree.max_leaf_len() > MOST_IN_LEAF {
        return None;
    }
    let order: Vec<u32> = tree.iter().map(|(row, _)| row).collect();
    let asked: &[[f64; COLS]] = queries.unwrap_or(points).as_slice()?.as_chunks().0;
    let searched = parallel::map_chunks(asked.len(), 256, |places| {
        let mut nearest = Vec::new();
        for place in places.clone() {
            monitor.check()?;
            // In the tree's own order, each query finds its leaves already in cache.
            let query = if queries.is_some() { place } else { order[place] as usize };
            let found = tree.query(&asked[query]).nearest_n::<SquaredEuclidean<f64>>(k).execute();
            nearest.clear();
            nearest.extend(found.iter().map(|neighbour| neighbour.item));
            visit(query, &nearest);
        }
        monitor.advance(places.len());
        Ok(())
    });
    Some(searched.map(drop))
}
