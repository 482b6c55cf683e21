//! The rows as a nearest-neighbour graph, and the small pieces that it is cut into.

use super::manifold::Manifold;
use super::tuning::Tuning;
use crate::data::points::reordered;
use crate::data::{labels, PointRows, Points};
use crate::discrepancy::MIN_POINTS;
use crate::error::Result;
use crate::fit::graph::louvain::communities;
use crate::fit::graph::network::Network;
use crate::fit::graph::small::absorb_small;
use crate::matrix::Matrix;
use crate::monitor::Monitor;
use crate::neighbours::{distance, two_means, NeighbourLists};
use crate::numeric::linalg::product;
use crate::numeric::order::{arg_max, quantile};
use crate::parallel;
use crate::random::{subset, Seed};

/// The rows without outliers and replicates, renumbered so that near rows are near in memory.
pub struct Graph {
    pub points: Points,
    /// The points' cross-product, which each step of `polish` needs.
    pub products: Matrix,
    pub neighbours: NeighbourLists,
    /// `None` unless the rows lie along curves or surfaces.
    pub manifold: Option<Manifold>,
    /// How many rows were left out as replicates of others.
    pub replicates: usize,
    /// The rows of each group that is too small for a piece, but lies together far from the rest.
    far_groups: Vec<Vec<u32>>,
}

/// Whether each row is an inlier: at most `far` times as isolated as its neighbours, or as the
/// median row. An outlier would stretch any group that held it.
fn inliers(points: &Points, neighbours: &NeighbourLists, tuning: &Tuning) -> Vec<bool> {
    let isolation = neighbours.distances(points, MIN_POINTS);
    let median = quantile(&mut isolation.clone(), 0.5);
    let local = |row: usize| {
        let mut around: Vec<f64> =
            neighbours.of(row).iter().map(|&j| isolation[j as usize]).collect();
        quantile(&mut around, tuning.outlier_quantile)
    };
    parallel::map_rows(points.nrows(), |row| {
        median == 0.0
            || isolation[row] <= tuning.far * median
            || isolation[row] <= tuning.far * local(row)
    })
}

/// Sets of three or four outliers that are each other's nearest rows, with a jump to the next.
/// Among many outliers a few are close by chance, so a set must be a quarter of them all.
fn far_groups(
    points: &Points,
    neighbours: &NeighbourLists,
    is_inlier: &[bool],
    tuning: &Tuning,
) -> Vec<Vec<u32>> {
    let group_of = |row: u32| {
        let near = neighbours.of(row as usize);
        let away = |rank: usize| distance(points.point(row), points.point(near[rank]));
        let has_jump = |&size: &usize| away(size) > tuning.far.sqrt() * away(size - 1);
        let mut group = near[..(3..MIN_POINTS.min(near.len())).rfind(has_jump)?].to_vec();
        group.sort_unstable();
        (!is_inlier[row as usize]).then_some(group)
    };
    let is_agreed =
        |group: &Vec<u32>| group.iter().all(|&row| group_of(row).as_ref() == Some(group));
    let outliers = (0..points.nrows() as u32).filter(|&row| !is_inlier[row as usize]);
    let least = outliers.clone().count().div_ceil(4);
    let firsts = outliers.filter_map(|row| group_of(row).filter(|group| group[0] == row));
    firsts.filter(|group| group.len() >= least && is_agreed(group)).collect()
}

/// The first row of each set of replicates, or `None` unless most rows are in one. A row's
/// replicates are its few nearest rows, if the next is `far` times as distant. The sets must be
/// small, since a few large ones are clusters.
fn without_replicates(
    points: &Points,
    neighbours: &NeighbourLists,
    tuning: &Tuning,
) -> Option<Vec<u32>> {
    let largest = points.nrows().isqrt() / 2;
    let first_replicate = |row: u32, jump: f64| {
        let near = neighbours.of(row as usize);
        let away = |rank: usize| distance(points.point(row), points.point(near[rank]));
        let size = (2..near.len().min(largest + 1)).rfind(|&n| away(n) > jump * away(n - 1))?;
        near[..size].iter().copied().min()
    };
    let sample = subset(points.nrows(), 1000, &mut Seed(0).generator());
    let replicated =
        sample.iter().filter_map(|&row| first_replicate(row as u32, tuning.far)).count();
    // Once replicates are known to exist, a smaller jump is enough to show one.
    let is_first =
        |&row: &u32| first_replicate(row, tuning.far.sqrt()).is_none_or(|first| first == row);
    (replicated as f64 / sample.len() as f64 > tuning.replicated_share)
        .then(|| (0..points.nrows() as u32).filter(is_first).collect())
}

impl Graph {
    pub fn new(mut points: Points, tuning: &Tuning, monitor: &Monitor) -> Result<Self> {
        let search = |points: &Points| {
            let k = tuning.neighbours.min(points.nrows().isqrt()).max(MIN_POINTS);
            NeighbourLists::find(points, points.nrows().min(k + 1), monitor)
        };
        let (given, (mut neighbours, mut order)) = (points.nrows(), search(&points)?);
        if let Some(firsts) = without_replicates(&points, &neighbours, tuning) {
            points = points.subset(&firsts);
            (neighbours, order) = search(&points)?;
        }
        let replicates = given - points.nrows();
        let mut is_inlier = inliers(&points, &neighbours, tuning);
        let mut far_groups = far_groups(&points, &neighbours, &is_inlier, tuning);
        far_groups.iter().flatten().for_each(|&row| is_inlier[row as usize] = true);
        let (mut order, outliers): (Vec<u32>, Vec<u32>) =
            order.into_iter().partition(|&row| is_inlier[row as usize]);
        let kept = order.len();
        order.extend(outliers);
        for row in far_groups.iter_mut().flatten() {
            *row = order.iter().position(|old| old == row).expect("every row has a place") as u32;
        }
        monitor.check()?;
        let (points, neighbours) =
            rayon::join(|| reordered(points, &order, kept), || neighbours.renumbered(&order, kept));
        monitor.check()?;
        let manifold = Manifold::new(&points, &neighbours, tuning);
        Ok(Self {
            products: product(points.t(), points.view()),
            points,
            neighbours,
            manifold,
            replicates,
            far_groups,
        })
    }

    /// The graph of only these `rows`, which are in order. Each keeps its neighbours among them.
    pub fn among(&self, rows: &[usize]) -> Self {
        let rows: Vec<u32> = rows.iter().map(|&row| row as u32).collect();
        let points = self.points.subset(&rows);
        let renumbered = |group: &Vec<u32>| -> Vec<u32> {
            group.iter().filter_map(|row| Some(rows.binary_search(row).ok()? as u32)).collect()
        };
        Self {
            products: product(points.t(), points.view()),
            points,
            neighbours: self.neighbours.among(&rows),
            manifold: self.manifold.as_ref().map(|manifold| manifold.among(&rows)),
            replicates: self.replicates,
            far_groups: self.far_groups.iter().map(renumbered).collect(),
        }
    }

    /// Each row's Louvain community. The resolution grows with the number of rows, or a rare
    /// cluster would be lost inside a piece.
    pub fn pieces(&self, tuning: &Tuning, seed: Seed, monitor: &Monitor) -> Result<Vec<usize>> {
        let resolution = tuning.resolution_slope * (4.0 * self.points.nrows() as f64).log10();
        let network = Network::mutual_neighbours(&self.neighbours, monitor)?;
        let pieces = communities(&network, resolution, &mut seed.generator(), monitor)?;
        Ok(self.without_small(pieces))
    }

    /// Gives the rows of each small piece to their neighbours, but each far group a piece of its
    /// own.
    pub fn without_small(&self, pieces: Vec<usize>) -> Vec<usize> {
        let mut pieces = absorb_small(pieces, &self.neighbours);
        for (piece, group) in (labels::count(&pieces)..).zip(&self.far_groups) {
            group.iter().for_each(|&row| pieces[row as usize] = piece);
        }
        labels::compact(&mut pieces);
        pieces
    }

    /// Splits the largest of `count` pieces by 2-means, and gives one part the label `count`.
    /// Returns the piece that was split, or `None` if its rows are all the same.
    pub fn bisect_largest(&self, pieces: &mut [usize], count: usize) -> Option<usize> {
        let members = labels::members(pieces, count);
        let parent = arg_max(members.iter().map(|rows| rows.len() as f64));
        let rows: Vec<u32> = members[parent].iter().map(|&i| i as u32).collect();
        let [first, second] = two_means(&self.points, &rows, &self.points.centroid(&rows));
        let is_leaving = |&&i: &&u32| {
            distance(self.points.point(i), &first) < distance(self.points.point(i), &second)
        };
        let leaving: Vec<&u32> = rows.iter().filter(is_leaving).collect();
        (!leaving.is_empty() && leaving.len() < rows.len()).then(|| {
            leaving.into_iter().for_each(|&i| pieces[i as usize] = count);
            parent
        })
    }
}
