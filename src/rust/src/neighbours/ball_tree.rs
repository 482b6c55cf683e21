//! A binary tree of balls, each around rows that lie near each other.

use super::block::{PointBlock, LANES};
use super::distance;
use crate::data::{PointRows, Points};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::order::arg_max;
use crate::numeric::vector::{difference, dot};

/// About this many rows decide the direction in which a ball is split.
const PROBES: usize = 64;

pub struct Ball {
    pub centre: Vec<f64>,
    pub radius: f64,
    pub inside: Inside,
}

pub enum Inside {
    /// Every leaf but the last holds a multiple of `LANES` rows.
    Leaf(PointBlock<'static>),
    Halves(Box<[Ball; 2]>),
}

impl Ball {
    /// Leaves have at most `leaf` rows.
    pub fn tree(points: &Points, leaf: usize, scale: f64, monitor: &Monitor) -> Result<Self> {
        let mut all: Vec<u32> = (0..points.nrows() as u32).collect();
        Self::around(points, &mut all, leaf, scale, monitor)
    }

    fn around(
        points: &Points,
        rows: &mut [u32],
        leaf: usize,
        scale: f64,
        monitor: &Monitor,
    ) -> Result<Self> {
        monitor.check()?;
        if rows.len() <= leaf {
            rows.sort_unstable();
            let block = PointBlock::new(points, rows.to_vec(), scale);
            return Ok(Self {
                centre: block.centre.clone(),
                radius: block.radius,
                inside: Inside::Leaf(block),
            });
        }
        let centre = points.centroid(rows);
        let radius = rows.iter().map(|&i| distance(points.point(i), &centre)).fold(0.0, f64::max);
        let cut = partition(points, rows, &centre);
        let (left, right) = rows.split_at_mut(cut);
        let half = |rows: &mut [u32]| Self::around(points, rows, leaf, scale, monitor);
        let (left, right) = rayon::join(|| half(left), || half(right));
        Ok(Self { centre, radius, inside: Inside::Halves(Box::new([left?, right?])) })
    }

    pub fn leaves(&self) -> Vec<&PointBlock<'static>> {
        match &self.inside {
            Inside::Halves(halves) => halves.iter().flat_map(Self::leaves).collect(),
            Inside::Leaf(block) => vec![block],
        }
    }
}

/// The most rows in a leaf. In many columns little is pruned, and larger leaves waste less time on
/// trying.
pub fn leaf_rows(points: &Points) -> usize {
    LANES * (2 + points.ncols() / 4).min(8)
}

/// The rows' numbers, leaf after leaf, so that near rows are together. Unlike a k-d tree's order,
/// it stays the same when the columns are reordered or rotated, and so do the clusters found in it.
pub fn spatial_order(points: &Points, monitor: &Monitor) -> Result<Vec<u32>> {
    fn arrange(points: &Points, rows: &mut [u32], monitor: &Monitor) -> Result<()> {
        if rows.len() <= leaf_rows(points) {
            rows.sort_unstable();
            return monitor.check();
        }
        let cut = partition(points, rows, &points.centroid(rows));
        let (left, right) = rows.split_at_mut(cut);
        let halves =
            rayon::join(|| arrange(points, left, monitor), || arrange(points, right, monitor));
        halves.0.and(halves.1)
    }
    let mut rows: Vec<u32> = (0..points.nrows() as u32).collect();
    arrange(points, &mut rows, monitor).map(|()| rows)
}

/// Two centres, from three steps of 2-means on a sample of the rows.
pub fn two_means(points: &Points, rows: &[u32], centre: &[f64]) -> [Vec<f64>; 2] {
    let probes: Vec<u32> = rows.iter().copied().step_by(rows.len().div_ceil(PROBES)).collect();
    let far =
        points.point(probes[arg_max(probes.iter().map(|&i| distance(points.point(i), centre)))]);
    let mut means = [far.to_vec(), centre.iter().zip(far).map(|(c, x)| 2.0 * c - x).collect()];
    for _ in 0..3 {
        let nearer_first = |&&i: &&u32| {
            distance(points.point(i), &means[0]) < distance(points.point(i), &means[1])
        };
        let (first, second): (Vec<u32>, Vec<u32>) = probes.iter().partition(nearer_first);
        if !first.is_empty() && !second.is_empty() {
            means = [points.centroid(&first), points.centroid(&second)];
        }
    }
    means
}

/// Splits the rows between their two means: moves one part to the front, and returns its size.
fn partition(points: &Points, rows: &mut [u32], centre: &[f64]) -> usize {
    let [from, to] = two_means(points, rows, centre);
    let axis = difference(&to, &from);
    let middle = (dot(&axis, &from) + dot(&axis, &to)) / 2.0;
    let mut along: Vec<(f64, u32)> =
        rows.iter().map(|&i| (dot(&axis, points.point(i)), i)).collect();
    let below = along.iter().filter(|place| place.0 < middle).count();
    // The smaller part gets at least an eighth of the rows, which bounds the depth of the tree.
    let groups = rows.len().div_ceil(LANES);
    let least = groups.div_ceil(8);
    let cut = LANES * ((below + LANES / 2) / LANES).clamp(least, groups - least);
    along.select_nth_unstable_by(cut, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    rows.iter_mut().zip(along).for_each(|(row, place)| *row = place.1);
    cut
}
