//! Exact nearest neighbours in few columns, by kiddo's k-d tree.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use super::Visit;
use crate::data::Points;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::arrays::AsArrays;
use crate::numeric::order::sort;
use crate::parallel;

/// For more neighbours than this, the ball tree is faster.
const MOST_NEIGHBOURS: usize = 5;
/// Tied rows cannot be split between leaves, and a query reads its whole leaf. More ties than this
/// could take quadratic time.
const MOST_TIED: usize = 256;

/// Whether a column has many rows at one value, or most values in every column are repeats. On such
/// a grid, a k-d tree would choose among rows at one distance by the order of the columns.
fn has_many_ties(points: &Points) -> bool {
    let mut is_on_a_grid = true;
    for column in points.columns() {
        let mut values = column.to_vec();
        sort(&mut values);
        if values.windows(MOST_TIED + 1).any(|run| run[0] == run[MOST_TIED]) {
            return true;
        }
        values.dedup();
        is_on_a_grid &= 2 * values.len() <= points.nrows();
    }
    is_on_a_grid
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
    if has_many_ties(points) {
        return None;
    }
    search(points, queries, NonZero::new(k)?, monitor, visit)
}

/// The search in exactly `COLS` columns, or `None` if the rows are not contiguous.
pub fn search<const COLS: usize>(
    points: &Points,
    queries: Option<&Points>,
    k: NonZero<usize>,
    monitor: &Monitor,
    visit: Visit,
) -> Option<Result<()>> {
    let tree = ImmutableKdTree::<f64, COLS>::new_from_slice(points.as_slice()?.as_arrays().0);
    let asked: &[[f64; COLS]] = queries.unwrap_or(points).as_slice()?.as_arrays().0;
    let searched = parallel::map_chunks(asked.len(), 256, |chunk| {
        let mut nearest = Vec::new();
        for query in chunk.clone() {
            monitor.check()?;
            let found = tree.nearest_n::<SquaredEuclidean>(&asked[query], k);
            nearest.clear();
            nearest.extend(found.iter().map(|neighbour| neighbour.item as u32));
            visit(query, &nearest);
        }
        monitor.advance(chunk.len());
        Ok(())
    });
    Some(searched.map(drop))
}
