//! One partition for each resolution.

use super::louvain::{communities, modularity_rank};
use super::network::Network;
use super::small::absorb_small;
use crate::data::points;
use crate::error::Result;
use crate::matrix::View;
use crate::monitor::Monitor;
use crate::neighbours::NeighbourLists;
use crate::numeric::order::arg_max;
use crate::parallel;
use crate::random::Seed;

pub struct Sweep {
    pub neighbours: usize,
    pub resolutions: Vec<f64>,
    pub restarts: usize,
}

/// Each row's community at each resolution, from the best of the restarts.
pub fn partitions(
    points: View,
    sweep: &Sweep,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Vec<Vec<usize>>> {
    // For the progress bar: a resolution takes about an eighth as long as the neighbour search.
    let work = points.nrows() / 8;
    monitor.plan(sweep.resolutions.len() * work);
    let k = sweep.neighbours.min(points.nrows());
    let (neighbours, _) = NeighbourLists::find(&points::row_major(points), k, monitor)?;
    let network = Network::shared_neighbours(&neighbours, monitor)?;
    let partition = |(index, &resolution): (usize, &f64)| {
        let mut rng = seed.child(index).generator();
        let mut tries: Vec<Vec<usize>> = (0..sweep.restarts)
            .map(|_| communities(&network, resolution, &mut rng, monitor))
            .collect::<Result<_>>()?;
        let best =
            arg_max(tries.iter().map(|labels| modularity_rank(&network, labels, resolution)));
        monitor.advance(work);
        Ok(absorb_small(tries.swap_remove(best), &neighbours))
    };
    parallel::try_map(sweep.resolutions.iter().enumerate(), partition)
}
