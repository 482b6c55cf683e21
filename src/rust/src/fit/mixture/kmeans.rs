//! k-means, as a source of starts.

use multiversion::multiversion;

use crate::error::Result;
use crate::matrix::View;
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::random::{weighted_index, Generator};

const LLOYD_ITERATIONS: usize = 6;
/// Greedy k-means++ keeps the best of this many draws for each centre.
const DRAWS: usize = 3;

/// Gives `label` to the rows whose `distances` to its centre beat their `nearest` so far.
#[multiversion(targets("x86_64+avx2"))]
fn keep_nearer(distances: &[f64], label: usize, nearest: &mut [f64], labels: &mut [usize]) {
    for ((&distance, nearest), current) in distances.iter().zip(nearest).zip(labels) {
        let closer = distance < *nearest;
        *current = if closer { label } else { *current };
        *nearest = if closer { distance } else { *nearest };
    }
}

/// Labels from greedy k-means++ and a few Lloyd iterations.
pub fn cluster(
    points: View,
    k: usize,
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let mut nearest = vec![f64::MAX / (2 * points.nrows()) as f64; points.nrows()];
    let mut labels = vec![0; points.nrows()];
    let mut distances = vec![0.0; points.nrows()];
    for label in 0..k {
        monitor.check()?;
        let mut best = (f64::INFINITY, distances.clone());
        for _ in 0..if label == 0 { 1 } else { DRAWS } {
            let centre = points.row(weighted_index(nearest.iter().copied(), rng)).to_vec();
            squared_distances(points, &centre, &mut distances);
            let cost = distances.iter().zip(&nearest).map(|(a, b)| a.min(*b)).sum();
            if cost < best.0 {
                best.0 = cost;
                best.1.copy_from_slice(&distances);
            }
        }
        keep_nearer(&best.1, label, &mut nearest, &mut labels);
    }
    lloyd(points, labels, k, monitor)
}

/// A few of Lloyd's iterations from these labels.
pub fn lloyd(
    points: View,
    mut labels: Vec<usize>,
    k: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let mut distances = vec![0.0; points.nrows()];
    for _ in 0..LLOYD_ITERATIONS {
        let mut sizes = vec![0.0; k];
        let mut totals = vec![vec![0.0; points.ncols()]; k];
        for (i, &label) in labels.iter().enumerate() {
            sizes[label] += 1.0;
            for (j, total) in totals[label].iter_mut().enumerate() {
                *total += points[(i, j)];
            }
        }
        let previous = labels.clone();
        let mut nearest = vec![f64::INFINITY; points.nrows()];
        for label in (0..k).filter(|&label| sizes[label] > 0.0) {
            monitor.check()?;
            let centre: Vec<f64> = totals[label].iter().map(|t| t / sizes[label]).collect();
            squared_distances(points, &centre, &mut distances);
            keep_nearer(&distances, label, &mut nearest, &mut labels);
        }
        if labels == previous {
            break;
        }
    }
    Ok(labels)
}
