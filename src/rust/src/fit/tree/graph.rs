//! The rows as a graph, and the pieces that it falls into.

use rayon::prelude::*;

use super::tuning::Tuning;
use crate::data::Rows;
use crate::discrepancy::MIN_POINTS;
use crate::error::Result;
use crate::fit::graph::labels::absorb_small;
use crate::fit::graph::louvain::communities;
use crate::fit::graph::network::Network;
use crate::monitor::Monitor;
use crate::neighbours::{distance, poles, Neighbours};
use crate::numeric::vector::{arg_max, group_rows, members, quantile};
use crate::random::Seed;

/// So many of a row's neighbours are enough to show which groups touch.
const TOUCHING: usize = 16;

/// Every row but the strays, numbered anew so that near rows are near in memory.
pub struct Graph {
    /// Their numbers among all rows.
    pub kept: Vec<usize>,
    pub rows: Rows,
    pub neighbours: Neighbours,
    network: Network,
}

/// How far each row is from its neighbour at `rank`, or else from its last.
fn reaches(rows: &Rows, neighbours: &Neighbours, rank: usize) -> Vec<f64> {
    let reach = |i: usize| {
        let nearest = neighbours.of(i).iter().take(rank + 1).next_back();
        nearest.map_or(0.0, |&j| distance(rows.row(i as u32), rows.row(j)))
    };
    (0..rows.count()).into_par_iter().map(reach).collect()
}

/// Whether each row is no more than `stray` times as isolated as the denser of its neighbours, or
/// as the typical row.
fn belonging(rows: &Rows, neighbours: &Neighbours, stray: f64) -> Vec<bool> {
    let reaches = reaches(rows, neighbours, MIN_POINTS);
    let typical = quantile(&mut reaches.clone(), 0.5);
    let local = |i: usize| {
        let mut around: Vec<f64> = neighbours.of(i).iter().map(|&j| reaches[j as usize]).collect();
        quantile(&mut around, 0.3)
    };
    let belongs = |i: usize| {
        typical == 0.0 || reaches[i] <= stray * typical || reaches[i] <= stray * local(i)
    };
    (0..rows.count()).into_par_iter().map(belongs).collect()
}

/// A group with fewer rows than neighbours fills its lists from afar. This moves to the back each
/// neighbour that is more than `stray` times as far as its own are, and counts those that stay.
fn demote_leaps(rows: &Rows, neighbours: &mut Neighbours, stray: f64) -> Vec<u8> {
    let radii = reaches(rows, neighbours, neighbours.most());
    neighbours.map_in_place(|i, own| {
        let is_leap = |&j: &u32| {
            let allowed = stray * radii[j as usize];
            radii[i] > allowed && distance(rows.row(i as u32), rows.row(j)) > allowed
        };
        let leaps = own.iter().filter(|j| is_leap(j)).count();
        if leaps > 0 {
            own.sort_by_cached_key(is_leap);
        }
        (own.len() - leaps) as u8
    })
}

impl Graph {
    pub fn new(mut rows: Rows, tuning: &Tuning, monitor: &Monitor) -> Result<Self> {
        let k = tuning.neighbours.min(rows.count() / tuning.rows_per_neighbour).max(MIN_POINTS);
        let (mut neighbours, order) = Neighbours::find(&rows, rows.count().min(k + 1), monitor)?;
        let belongs = belonging(&rows, &neighbours, tuning.stray);
        let (kept, strays): (Vec<u32>, Vec<u32>) =
            order.into_iter().partition(|&i| belongs[i as usize]);
        let order = [&kept[..], &strays].concat();
        monitor.check()?;
        rayon::join(
            || rows.reorder(&order, kept.len()),
            || neighbours.renumber(&order, kept.len()),
        );
        monitor.check()?;
        let used = demote_leaps(&rows, &mut neighbours, tuning.stray);
        let network = Network::between_neighbours(&neighbours, &used, monitor)?;
        neighbours.truncate(TOUCHING);
        Ok(Self { kept: kept.into_iter().map(|i| i as usize).collect(), rows, neighbours, network })
    }

    /// Gives the rows of groups that are too small to judge to their neighbours' groups.
    pub fn tidied(&self, mut labels: Vec<usize>) -> Vec<usize> {
        absorb_small(&mut labels, |row| self.neighbours.of(row).iter().copied());
        labels
    }

    pub fn pieces(&self, resolution: f64, seed: Seed, monitor: &Monitor) -> Result<Vec<usize>> {
        Ok(self.tidied(communities(&self.network, resolution, &mut seed.generator(), monitor)?))
    }

    /// Finds communities inside each core, where a rare group that the whole graph cannot resolve
    /// shows. Returns each row's piece, and each piece's core.
    pub fn subdivide(
        &self,
        cores: &[usize],
        seed: Seed,
        monitor: &Monitor,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        let (members, mut places) = (members(cores), vec![(0, 0); cores.len()]);
        for (core, rows) in (0..).zip(&members) {
            (0..).zip(rows).for_each(|(place, &row)| places[row] = (core, place));
        }
        let inside = |(core, rows): (usize, &Vec<usize>)| {
            let place =
                |row: u32| Some(places[row as usize]).filter(|p| p.0 == core as u32).map(|p| p.1);
            let mut rng = seed.child(core).generator();
            let mut labels = communities(&self.network.among(rows, place), 1.0, &mut rng, monitor)?;
            let near = |i: usize| self.neighbours.of(rows[i]).iter().filter_map(|&row| place(row));
            Ok((absorb_small(&mut labels, near), labels))
        };
        let found: Vec<_> =
            members.par_iter().with_max_len(1).enumerate().map(inside).collect::<Result<_>>()?;
        let (mut pieces, mut homes) = (vec![0; cores.len()], Vec::new());
        for (core, (count, labels)) in found.into_iter().enumerate() {
            members[core]
                .iter()
                .zip(labels)
                .for_each(|(&i, label)| pieces[i] = homes.len() + label);
            homes.resize(homes.len() + count, core);
        }
        Ok((pieces, homes))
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
