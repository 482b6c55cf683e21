//! The rows as a graph, and the pieces that it falls into.

use rayon::prelude::*;

use super::shape::Shape;
use super::tuning::Tuning;
use crate::data::Rows;
use crate::discrepancy::MIN_POINTS;
use crate::error::Result;
use crate::fit::graph::labels::absorb_small;
use crate::fit::graph::louvain::communities;
use crate::fit::graph::network::Network;
use crate::monitor::Monitor;
use crate::neighbours::{distance, poles, Neighbours};
use crate::numeric::vector::{arg_max, group_rows, quantile};
use crate::random::{subset, Seed};

/// The rows that shape the clusters, numbered anew so that near rows are near in memory.
pub struct Graph {
    pub rows: Rows,
    pub neighbours: Neighbours,
    pub shape: Option<Shape>,
    /// How many rows were left out as replicates of others.
    pub replicates: usize,
    network: Network,
}

/// How far each row is from its neighbour at `rank`, or else from its last.
pub fn reaches(rows: &Rows, neighbours: &Neighbours, rank: usize) -> Vec<f64> {
    let reach = |i: usize| {
        let nearest = neighbours.of(i).iter().take(rank + 1).next_back();
        nearest.map_or(0.0, |&j| distance(rows.row(i as u32), rows.row(j)))
    };
    (0..rows.count()).into_par_iter().map(reach).collect()
}

/// Whether each row is at most `far` times as isolated as its neighbours, or as the typical row.
/// The others are outliers, which would stretch any group that held them.
fn inliers(rows: &Rows, neighbours: &Neighbours, far: f64) -> Vec<bool> {
    let reaches = reaches(rows, neighbours, MIN_POINTS);
    let typical = quantile(&mut reaches.clone(), 0.5);
    let local = |i: usize| {
        let mut around: Vec<f64> = neighbours.of(i).iter().map(|&j| reaches[j as usize]).collect();
        quantile(&mut around, 0.3)
    };
    let belongs =
        |i: usize| typical == 0.0 || reaches[i] <= far * typical || reaches[i] <= far * local(i);
    (0..rows.count()).into_par_iter().map(belongs).collect()
}

/// The first row of each set of replicates, if most rows have replicates: a few neighbours, after
/// which the next is `far` times as far. A few large sets would be clusters instead.
fn without_replicates(rows: &Rows, neighbours: &Neighbours, far: f64) -> Option<Vec<u32>> {
    let largest = rows.count().isqrt() / 2;
    let first_replicate = |row: u32, jump: f64| {
        let near = neighbours.of(row as usize);
        let away = |rank: usize| distance(rows.row(row), rows.row(near[rank]));
        let size = (2..near.len().min(largest + 1)).rfind(|&n| away(n) > jump * away(n - 1))?;
        near[..size].iter().copied().min()
    };
    let probes = subset(rows.count(), 1000, &mut Seed(0).generator());
    let have = probes.iter().filter_map(|&row| first_replicate(row as u32, far)).count();
    let most_have = 3 * have > 2 * probes.len();
    // Once replicates are known to exist, a smaller jump is enough to show one.
    let is_first = |&row: &u32| first_replicate(row, far.sqrt()).is_none_or(|first| first == row);
    most_have.then(|| (0..rows.count() as u32).filter(is_first).collect())
}

impl Graph {
    pub fn new(mut rows: Rows, tuning: &Tuning, monitor: &Monitor) -> Result<Self> {
        let link = |rows: &Rows| {
            let k = tuning.neighbours.min(rows.count().isqrt()).max(MIN_POINTS);
            Neighbours::find(rows, rows.count().min(k + 1), monitor)
        };
        let (given, (mut neighbours, mut order)) = (rows.count(), link(&rows)?);
        if let Some(firsts) = without_replicates(&rows, &neighbours, tuning.far) {
            rows = rows.select(firsts.into_iter());
            (neighbours, order) = link(&rows)?;
        }
        let replicates = given - rows.count();
        let is_inlier = inliers(&rows, &neighbours, tuning.far);
        let kept = is_inlier.iter().filter(|&&inlier| inlier).count();
        order.sort_by_key(|&row| !is_inlier[row as usize]);
        monitor.check()?;
        rayon::join(|| rows.reorder(&order, kept), || neighbours.renumber(&order, kept));
        monitor.check()?;
        let network = Network::between_neighbours(&neighbours, monitor)?;
        let shape = Shape::new(&rows, &neighbours, tuning.thin_dimension);
        Ok(Self { rows, neighbours, shape, replicates, network })
    }

    /// Gives the rows of groups that are too small to judge to their neighbours' groups.
    pub fn tidied(&self, mut labels: Vec<usize>) -> Vec<usize> {
        absorb_small(&mut labels, |row| self.neighbours.of(row).iter().copied());
        labels
    }

    /// Louvain communities. Their resolution grows with the rows, or a rare group would be lost.
    pub fn pieces(&self, seed: Seed, monitor: &Monitor) -> Result<Vec<usize>> {
        let resolution = (4.0 * self.rows.count() as f64).log10() / 2.0;
        Ok(self.tidied(communities(&self.network, resolution, &mut seed.generator(), monitor)?))
    }

    /// Gives about half of the largest of `count` pieces the label `count`, and says which it was.
    pub fn bisect_largest(&self, pieces: &mut [usize], count: usize) -> Option<usize> {
        let members = group_rows(pieces.iter().copied(), count);
        let parent = arg_max(members.iter().map(|rows| rows.len() as f64));
        let rows: Vec<u32> = members[parent].iter().map(|&i| i as u32).collect();
        let [first, second] = poles(&self.rows, &rows, &self.rows.mean(&rows));
        let leaves =
            |&&i: &&u32| distance(self.rows.row(i), &first) < distance(self.rows.row(i), &second);
        let leaving: Vec<&u32> = rows.iter().filter(leaves).collect();
        (!leaving.is_empty() && leaving.len() < rows.len()).then(|| {
            leaving.into_iter().for_each(|&i| pieces[i as usize] = count);
            parent
        })
    }
}
