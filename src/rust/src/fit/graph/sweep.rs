//! One partition for each resolution.

use rayon::prelude::*;

use super::labels::absorb_small;
use super::louvain::{communities, quality};
use super::network::Network;
use crate::data::{Rows, View};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::Neighbours;
use crate::numeric::vector::arg_max;
use crate::random::Seed;

pub struct Sweep<'a> {
    pub neighbours: usize,
    pub resolutions: &'a [f64],
    pub restarts: usize,
}

pub fn partitions(
    points: View,
    sweep: &Sweep,
    seed: Seed,
    monitor: &Monitor,
) -> Result<Vec<Vec<usize>>> {
    // Finding the neighbours counts as one unit of work for each row.
    let work = points.rows / 8;
    monitor.plan(sweep.resolutions.len() * work);
    let k = sweep.neighbours.min(points.rows);
    let (neighbours, _) = Neighbours::find(&Rows::new(points), k, monitor)?;
    let network = Network::from_shared_neighbours(&neighbours);
    let partition = |(index, &resolution): (usize, &f64)| {
        let mut rng = seed.child(index).generator();
        let mut tries: Vec<Vec<usize>> = (0..sweep.restarts)
            .map(|_| communities(&network, resolution, &mut rng, monitor))
            .collect::<Result<_>>()?;
        let best = arg_max(tries.iter().map(|labels| quality(&network, labels, resolution)));
        let mut labels = tries.swap_remove(best);
        absorb_small(&mut labels, |row| neighbours.of(row).iter().copied());
        monitor.advance(work);
        Ok(labels)
    };
    sweep.resolutions.par_iter().enumerate().with_max_len(1).map(partition).collect()
}
