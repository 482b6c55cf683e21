//! Communities of high modularity, by the Louvain method with refinement at every level.

use std::collections::VecDeque;

use rand::seq::SliceRandom;

use super::network::{Network, SparseSums};
use crate::data::labels;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;

/// Nodes are shuffled only within windows of this size, since nodes with near numbers share cache.
const WINDOW: usize = 8192;

/// The expected weight of a link under modularity's null model, per product of its ends' strengths.
fn null_weight(network: &Network, resolution: f64) -> f64 {
    resolution / network.strengths.iter().sum::<f64>().max(f64::MIN_POSITIVE)
}

/// Moves single nodes to the best neighbouring community until none gains.
fn move_nodes(
    network: &Network,
    labels: &mut [usize],
    resolution: f64,
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<()> {
    let (n, expected) = (network.nodes(), null_weight(network, resolution));
    let mut totals = vec![0.0; n];
    for (&label, strength) in labels.iter().zip(&network.strengths) {
        totals[label] += strength;
    }
    let mut order: Vec<usize> = (0..n).collect();
    order.chunks_mut(WINDOW).for_each(|window| window.shuffle(rng));
    let (mut queue, mut waiting, mut sums) =
        (VecDeque::from(order), vec![true; n], SparseSums::new(n));
    while let Some(node) = queue.pop_front() {
        monitor.check()?;
        waiting[node] = false;
        let (current, strength) = (labels[node], network.strengths[node]);
        for (other, weight) in network.links(node) {
            sums.add(labels[other as usize], weight);
        }
        totals[current] -= strength;
        let gain =
            |label: usize, weight: f32| f64::from(weight) - expected * strength * totals[label];
        // The margin stops rounding from moving a node back and forth.
        let staying = (current, gain(current, sums.get(current)) + 1e-6 * strength);
        let options =
            sums.drain().map(|(label, weight)| (label as usize, gain(label as usize, weight)));
        let (best, _) =
            options.fold(staying, |best, option| if option.1 > best.1 { option } else { best });
        totals[best] += strength;
        labels[node] = best;
        if best == current {
            continue;
        }
        for (other, _) in network.links(node) {
            let other = other as usize;
            if labels[other] != best && !std::mem::replace(&mut waiting[other], true) {
                queue.push_back(other);
            }
        }
    }
    Ok(())
}

/// Each node's community. Nodes move, communities become the nodes of a coarser graph, and on the
/// way back the nodes move again.
pub fn communities(
    network: &Network,
    resolution: f64,
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let mut labels: Vec<usize> = (0..network.nodes()).collect();
    move_nodes(network, &mut labels, resolution, rng, monitor)?;
    let groups = labels::compact(&mut labels);
    if groups < network.nodes() {
        let coarse = communities(&network.collapse(&labels, groups), resolution, rng, monitor)?;
        labels.iter_mut().for_each(|label| *label = coarse[*label]);
        move_nodes(network, &mut labels, resolution, rng, monitor)?;
        labels::compact(&mut labels);
    }
    Ok(labels)
}

/// The modularity, up to a positive factor and a constant, which is enough to rank partitions.
pub fn modularity_rank(network: &Network, labels: &[usize], resolution: f64) -> f64 {
    let coarse = network.collapse(labels, labels::count(labels));
    let cut: f64 =
        (0..coarse.nodes()).flat_map(|node| coarse.links(node)).map(|link| f64::from(link.1)).sum();
    -cut - null_weight(network, resolution) * coarse.strengths.iter().map(|s| s * s).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;

    #[test]
    fn a_ring_of_cliques_gets_the_best_modularity() {
        // Three triangles, joined in a ring.
        let linked =
            |a: usize, b: usize| a != b && (a / 3 == b / 3 || (a + 1) % 9 == b || (b + 1) % 9 == a);
        let links: Vec<Vec<(u32, f32)>> = (0..9)
            .map(|a| (0..9).filter(|&b| linked(a, b)).map(|b| (b as u32, 1.0)).collect())
            .collect();
        let network = Network::new(links);
        let found =
            communities(&network, 1.0, &mut Seed(1).generator(), &Monitor::default()).unwrap();
        assert_eq!(found, [0, 0, 0, 1, 1, 1, 2, 2, 2]);
        for code in 0..3_usize.pow(9) {
            let labels: Vec<usize> = (0..9).map(|i| code / 3_usize.pow(i) % 3).collect();
            assert!(
                modularity_rank(&network, &labels, 1.0)
                    <= modularity_rank(&network, &found, 1.0) + 1e-9
            );
        }
    }
}
