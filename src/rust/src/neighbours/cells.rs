//! Approximate neighbours for many rows in many columns, where balls prune too little. Each row
//! belongs to the cell with the nearest centre, and meets only the rows of the cells nearest to it.

use std::collections::HashMap;

use rayon::prelude::*;

use super::balls::Ball;
use super::block::{centre_of, shrink_for, Block, BLANK};
use super::shortlists::Shortlists;
use super::Index;
use crate::data::Rows;
use crate::error::Result;
use crate::monitor::Monitor;

/// The centres come from one row in this many.
const SAMPLED: usize = 8;
/// A cell has at most this many of those, and so about 400 rows.
const CELL_SAMPLE: usize = 64;
/// A row meets the rows of this many cells.
const PROBES: usize = 24;
/// A larger cell, as of many copies of one row, is cut up.
const MOST_ROWS: usize = 2048;
/// Rows look for their own cell this many at a time.
const BATCH: usize = 512;

fn centres_of<'b>(blocks: impl IntoIterator<Item = &'b Block<'b>>, cols: usize) -> Rows {
    Rows::from_values(blocks.into_iter().flat_map(|block| block.centre.clone()).collect(), cols)
}

/// The rows that lie nearest to each centre.
fn members(points: &Rows, centres: &Rows, shrink: f64, monitor: &Monitor) -> Result<Vec<Vec<u32>>> {
    let index = Index::with_shrink(centres, shrink, monitor)?;
    let all: Vec<u32> = (0..points.count() as u32).collect();
    let homes = |rows: &[u32]| {
        let batch = Block::new(points, rows.to_vec(), shrink);
        let lists = index.search(points, &batch, 1, monitor)?;
        Ok((0..rows.len()).map(|query| lists.nearest(query).next().unwrap_or(0)).collect())
    };
    let homes: Vec<Vec<u32>> = all.par_chunks(BATCH).map(homes).collect::<Result<_>>()?;
    let mut members = vec![Vec::new(); centres.count()];
    homes.into_iter().flatten().zip(all).for_each(|(home, row)| members[home as usize].push(row));
    Ok(members)
}

/// Whether the search is by cells, which are then quicker than an exact one.
pub fn is_approximate(rows: usize, cols: usize) -> bool {
    cols > 8 && rows > 3 * PROBES * SAMPLED * CELL_SAMPLE
}

fn centres(points: &Rows, shrink: f64, monitor: &Monitor) -> Result<Rows> {
    // The offset keeps the sample from falling into step with groups that take turns.
    let pick = |i: u32| i * SAMPLED as u32 + (i.wrapping_mul(0x9E37_79B1) >> 16) % SAMPLED as u32;
    let sample = points.select((0..(points.count() / SAMPLED) as u32).map(pick));
    let rough =
        centres_of(Ball::tree(&sample, CELL_SAMPLE, shrink, monitor)?.leaves(), points.cols);
    // One step of k-means rounds the cells.
    let filled =
        members(&sample, &rough, shrink, monitor)?.into_iter().filter(|rows| !rows.is_empty());
    Ok(Rows::from_values(filled.flat_map(|rows| centre_of(&sample, &rows)).collect(), points.cols))
}

/// Gives `visit` each row's number and at most `k` near rows, nearest first. Returns the rows, with
/// near ones together.
pub fn for_each_nearest(
    points: &Rows,
    k: usize,
    monitor: &Monitor,
    visit: impl Fn(usize, &[u32]) + Sync,
) -> Result<Vec<u32>> {
    let shrink = shrink_for(points);
    let members = members(points, &centres(points, shrink, monitor)?, shrink, monitor)?;
    let cells: Vec<&[u32]> = members.iter().flat_map(|rows| rows.chunks(MOST_ROWS)).collect();
    let size = |rows: &[u32]| Block::room(rows.len(), points.cols);
    let mut room = vec![BLANK; cells.iter().map(|rows| size(rows)).sum()];
    let mut rest = &mut room[..];
    let parts: Vec<_> =
        cells.iter().map(|rows| rest.split_off_mut(..size(rows)).unwrap_or_default()).collect();
    let lay_out = |(rows, part): (&&[u32], _)| {
        monitor.check().map(|()| Block::within(points, rows.to_vec(), shrink, part))
    };
    let cells: Vec<Block> = cells.par_iter().zip(parts).map(lay_out).collect::<Result<_>>()?;

    let centres = centres_of(&cells, points.cols);
    let index = Index::with_shrink(&centres, shrink, monitor)?;
    monitor.plan(points.count());
    cells.par_iter().enumerate().try_for_each(|(home, batch)| {
        let routes = index.search(points, batch, PROBES.min(cells.len()), monitor)?;
        let mut lists = Shortlists::new(points, &batch.rows, k);
        for (cell, queries) in visits(&routes, home) {
            monitor.check()?;
            lists.scan(&cells[cell], &queries);
        }
        for (query, &row) in batch.rows.iter().enumerate() {
            visit(row as usize, &lists.nearest(query).collect::<Vec<u32>>());
        }
        monitor.advance(batch.rows.len());
        Ok(())
    })?;
    Ok(members.concat())
}

/// The cells that a batch visits, each with the queries that go there. Those that most queries want
/// come first, since they are the nearest and set the tightest bars.
fn visits(routes: &Shortlists, home: usize) -> Vec<(usize, Vec<u32>)> {
    let mut visitors: HashMap<usize, Vec<u32>> = HashMap::new();
    for query in 0..routes.count() {
        routes
            .nearest(query)
            .for_each(|cell| visitors.entry(cell as usize).or_default().push(query as u32));
    }
    visitors.insert(home, (0..routes.count() as u32).collect());
    let mut visits: Vec<_> = visitors.into_iter().collect();
    visits.sort_by_key(|(cell, queries)| (*cell != home, std::cmp::Reverse(queries.len()), *cell));
    visits
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::testing::clusters;

    fn found_by_cells(points: &Rows, k: usize) -> Vec<Vec<u32>> {
        let found = Mutex::new(vec![Vec::new(); points.count()]);
        let keep = |row: usize, nearest: &[u32]| found.lock().unwrap()[row] = nearest.to_vec();
        let mut order = for_each_nearest(points, k, &Monitor::default(), keep).unwrap();
        order.sort_unstable();
        assert!(order.into_iter().eq(0..points.count() as u32));
        found.into_inner().unwrap()
    }

    #[test]
    fn nearly_all_of_the_exact_neighbours_are_found() {
        let (points, monitor) =
            (Rows::new(clusters(30_000, 14, 2, 6.0).view()), &Monitor::default());
        let index = Index::new(&points, monitor).unwrap();
        let exact = index.map_nearest(None, 10, monitor, |_, rows| rows.to_vec()).unwrap();
        let shared = |(found, exact): (Vec<u32>, Vec<u32>)| {
            found.iter().filter(|row| exact.contains(row)).count()
        };
        let recalled: usize = found_by_cells(&points, 10).into_iter().zip(exact).map(shared).sum();
        assert!(recalled as f64 > 0.97 * 300_000.0);
    }

    #[test]
    fn copies_of_one_row_fill_their_lists() {
        let points = Rows::from_values(vec![1.0; 9000 * 12], 12);
        assert!(found_by_cells(&points, 10).iter().all(|nearest| nearest.len() == 10));
    }
}
