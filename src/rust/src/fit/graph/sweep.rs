//! One partition for each resolution.

use rayon::prelude::*;

use super::louvain::{communities, compact, quality};
use super::nearest::Reference;
use super::network::Network;
use crate::data::View;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::vector::{arg_max, group_rows};
use crate::random::Seed;

/// A community smaller than this cannot be judged, and its rows join their neighbours'.
const LEAST_SIZE: usize = 5;

pub struct Sweep<'a> {
    pub neighbours: usize,
    pub resolutions: &'a [f64],
    pub restarts: usize,
}

fn absorb_strays(labels: &mut [usize], neighbours: &[Vec<u32>]) {
    let groups = compact(labels);
    let sizes: Vec<usize> =
        group_rows(labels.iter().copied(), groups).iter().map(Vec::len).collect();
    let (before, largest) = (labels.to_vec(), arg_max(sizes.iter().map(|&size| size as f64)));
    for (label, nearest) in
        labels.iter_mut().zip(neighbours).filter(|(l, _)| sizes[**l] < LEAST_SIZE)
    {
        let mut homes = nearest.iter().map(|&row| before[row as usize]);
        *label = homes.find(|&home| sizes[home] >= LEAST_SIZE).unwrap_or(largest);
    }
    compact(labels);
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
    let neighbours = Reference::new(points).map_nearest(points, k, monitor, |_, rows| rows)?;
    let network = Network::from_shared_neighbours(&neighbours);
    let partition = |(index, &resolution): (usize, &f64)| {
        let mut rng = seed.child(index).generator();
        let mut tries: Vec<Vec<usize>> = (0..sweep.restarts)
            .map(|_| communities(&network, resolution, &mut rng, monitor))
            .collect::<Result<_>>()?;
        let best = arg_max(tries.iter().map(|labels| quality(&network, labels, resolution)));
        let mut labels = tries.swap_remove(best);
        absorb_strays(&mut labels, &neighbours);
        monitor.advance(work);
        Ok(labels)
    };
    sweep.resolutions.par_iter().enumerate().with_max_len(1).map(partition).collect()
}
