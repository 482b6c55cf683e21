//! Approximate neighbours for many rows in many columns, by an inverted file. Each row belongs to
//! the Voronoi cell of its nearest centre, and is compared only with the rows of the cells nearest
//! to it.

use std::collections::BTreeMap;

use super::ball_search::BallIndex;
use super::ball_tree::Ball;
use super::block::{robust_centroid, single_precision_scale, PointBlock, BLANK};
use super::shortlists::Shortlists;
use super::Visit;
use crate::data::{points, PointRows, Points};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::order::descending;
use crate::parallel;

/// The centres come from one row in this many.
const SAMPLED: usize = 8;
/// A cell has at most this many sampled rows, and so about 400 rows in all.
const CELL_SAMPLE: usize = 64;
/// A row is compared with the rows of this many cells.
const PROBES: usize = 24;
/// A larger cell, as of many copies of one row, is cut up.
const MOST_ROWS: usize = 2048;
/// Rows look for their own cell this many at a time.
const BATCH: usize = 512;

fn centres_of<'b>(blocks: impl IntoIterator<Item = &'b PointBlock<'b>>, cols: usize) -> Points {
    points::from_rows(blocks.into_iter().flat_map(|block| block.centre.clone()).collect(), cols)
}

/// The rows that lie nearest to each centre.
fn members(
    points: &Points,
    centres: &Points,
    scale: f64,
    monitor: &Monitor,
) -> Result<Vec<Vec<u32>>> {
    let index = BallIndex::new(centres, scale, monitor)?;
    let all: Vec<u32> = (0..points.nrows() as u32).collect();
    let own_cells = |rows: &[u32]| {
        let batch = PointBlock::new(points, rows.to_vec(), scale);
        let lists = index.search(points, &batch, 1, monitor)?;
        Ok((0..rows.len()).map(|query| lists.nearest(query).next().unwrap_or(0)).collect())
    };
    let own_cells: Vec<Vec<u32>> = parallel::try_map(all.chunks(BATCH), own_cells)?;
    let mut members = vec![Vec::new(); centres.nrows()];
    own_cells
        .into_iter()
        .flatten()
        .zip(all)
        .for_each(|(own_cell, row)| members[own_cell as usize].push(row));
    Ok(members)
}

/// Whether a graph's neighbours come from this search, which is then faster than an exact one.
pub fn is_approximate(rows: usize, cols: usize) -> bool {
    cols > 8 && rows > 3 * PROBES * SAMPLED * CELL_SAMPLE
}

fn centres(points: &Points, scale: f64, monitor: &Monitor) -> Result<Points> {
    // A hashed offset, since a regular stride could miss groups whose rows alternate.
    let pick = |i: u32| i * SAMPLED as u32 + (i.wrapping_mul(0x9E37_79B1) >> 16) % SAMPLED as u32;
    let sample =
        points.subset(&(0..(points.nrows() / SAMPLED) as u32).map(pick).collect::<Vec<_>>());
    let rough =
        centres_of(Ball::tree(&sample, CELL_SAMPLE, scale, monitor)?.leaves(), points.ncols());
    // One step of k-means rounds the cells.
    let filled =
        members(&sample, &rough, scale, monitor)?.into_iter().filter(|rows| !rows.is_empty());
    Ok(points::from_rows(
        filled.flat_map(|rows| robust_centroid(&sample, &rows)).collect(),
        points.ncols(),
    ))
}

/// Like [`super::visit_nearest`] without queries, but approximate, so a row may get fewer than `k`.
/// Returns the rows' numbers, cell after cell.
pub fn visit_nearest(
    points: &Points,
    k: usize,
    monitor: &Monitor,
    visit: Visit,
) -> Result<Vec<u32>> {
    let scale = single_precision_scale(points);
    let members = members(points, &centres(points, scale, monitor)?, scale, monitor)?;
    let cells: Vec<&[u32]> = members.iter().flat_map(|rows| rows.chunks(MOST_ROWS)).collect();
    let size = |rows: &[u32]| PointBlock::buffer_len(rows.len(), points.ncols());
    let mut buffer = vec![BLANK; cells.iter().map(|rows| size(rows)).sum()];
    let mut rest = &mut buffer[..];
    let mut parts = Vec::new();
    for rows in &cells {
        let part;
        (part, rest) = rest.split_at_mut(size(rows));
        parts.push(part);
    }
    let lay_out = |(rows, part): (&&[u32], _)| {
        monitor.check().map(|()| PointBlock::within(points, rows.to_vec(), scale, part))
    };
    let cells: Vec<PointBlock> = parallel::try_map(cells.iter().zip(parts), lay_out)?;

    let centres = centres_of(&cells, points.ncols());
    let index = BallIndex::new(&centres, scale, monitor)?;
    monitor.plan(points.nrows());
    parallel::try_map(cells.iter().enumerate(), |(own_cell, batch)| {
        let routes = index.search(points, batch, PROBES.min(cells.len()), monitor)?;
        let mut lists = Shortlists::new(points, &batch.rows, k);
        for (cell, queries) in visits(&routes, own_cell) {
            monitor.check()?;
            lists.scan(&cells[cell], &queries);
        }
        lists.visit_each(&batch.rows, visit);
        monitor.advance(batch.rows.len());
        Ok(())
    })?;
    Ok(members.concat())
}

/// The cells that a cell's rows search, each with the queries that need it. The most needed come
/// first, since they are the nearest and set the tightest bounds.
fn visits(routes: &Shortlists, own_cell: usize) -> Vec<(usize, Vec<u32>)> {
    let mut visitors: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for query in 0..routes.count() {
        for cell in routes.nearest(query).filter(|&cell| cell as usize != own_cell) {
            visitors.entry(cell).or_default().push(query as u32);
        }
    }
    let mut others: Vec<(u32, Vec<u32>)> = visitors.into_iter().collect();
    let order = descending(others.iter().map(|other| other.1.len() as f64));
    let others =
        order.into_iter().map(|i| (others[i].0 as usize, std::mem::take(&mut others[i].1)));
    std::iter::once((own_cell, (0..routes.count() as u32).collect())).chain(others).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::data::points;
    use crate::neighbours::Visit;
    use crate::testing::clusters;

    fn found_by<T>(search: impl Fn(Visit) -> Result<T>, rows: usize) -> Vec<Vec<u32>> {
        let found = Mutex::new(vec![Vec::new(); rows]);
        search(&|row, near| found.lock().unwrap()[row] = near.to_vec()).unwrap();

        found.into_inner().unwrap()
    }

    #[test]
    fn nearly_all_of_the_exact_neighbours_are_found() {
        let (points, monitor) =
            (points::row_major(clusters(30_000, 14, 2, 6.0).view()), Monitor::default());
        let exact = found_by(
            |visit| crate::neighbours::visit_nearest(&points, None, 10, &monitor, visit),
            30_000,
        );
        let found = found_by(|visit| visit_nearest(&points, 10, &monitor, visit), 30_000);
        let hits = |row: usize| found[row].iter().filter(|near| exact[row].contains(near)).count();
        assert!((0..30_000).map(hits).sum::<usize>() as f64 > 0.97 * 300_000.0);
    }

    #[test]
    fn copies_of_one_row_fill_their_lists() {
        let points = points::from_rows(vec![1.0; 9000 * 12], 12);
        let found = found_by(|visit| visit_nearest(&points, 10, &Monitor::default(), visit), 9000);
        assert!(found.iter().all(|nearest| nearest.len() == 10));
    }
}
