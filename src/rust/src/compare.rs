//! What the rival criteria need from a clustering. None of it holds a matrix of distances.

use crate::data::labels;
use crate::error::Result;
use crate::fit::mixture::kmeans;
use crate::matrix::{Columns, View};
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::parallel;
use crate::random::Seed;

pub fn within_sum_of_squares(points: View, labels: &[usize]) -> f64 {
    let members = labels::members(labels, labels::count(labels));
    let squares = |column: &[f64], rows: &[usize]| {
        let centre = rows.iter().map(|&i| column[i]).sum::<f64>() / rows.len() as f64;
        rows.iter().map(|&i| (column[i] - centre).powi(2)).sum::<f64>()
    };
    let in_column = |column: &[f64]| members.iter().map(|rows| squares(column, rows)).sum::<f64>();
    points.column_slices().map(in_column).sum()
}

/// The least within-cluster sum of squares that three runs of k-means find.
pub fn kmeans_sum_of_squares(points: View, k: usize, seed: Seed, monitor: &Monitor) -> Result<f64> {
    let (mut rng, mut least) = (seed.generator(), f64::INFINITY);
    for _ in 0..3 {
        let mut labels = kmeans::cluster(points, k, &mut rng, monitor)?;
        for _ in 0..3 {
            labels = kmeans::lloyd(points, labels, k, monitor)?;
        }
        least = least.min(within_sum_of_squares(points, &labels));
    }
    Ok(least)
}

/// One row's silhouette width, from its `distances` to all rows. It is 0 in a cluster of one.
fn silhouette_width(distances: &[f64], labels: &[usize], own: usize, sizes: &[usize]) -> f64 {
    let mut totals = vec![0.0; sizes.len()];
    distances.iter().zip(labels).for_each(|(distance, &label)| totals[label] += distance);
    let others = (0..sizes.len()).filter(|&label| label != own && sizes[label] > 0);
    let nearest = others.map(|c| totals[c] / sizes[c] as f64).fold(f64::INFINITY, f64::min);
    let within = totals[own] / (sizes[own] as f64 - 1.0);
    if sizes[own] > 1 && nearest.max(within) > 0.0 {
        (nearest - within) / nearest.max(within)
    } else {
        0.0
    }
}

/// The mean silhouette width of each labeling; NaN for a single cluster.
pub fn silhouettes(points: View, labelings: &[Vec<usize>], monitor: &Monitor) -> Result<Vec<f64>> {
    let n = points.nrows();
    let sizes: Vec<_> = labelings.iter().map(|l| labels::sizes(l, labels::count(l))).collect();
    monitor.plan(n);
    let widths: Vec<Vec<f64>> = parallel::try_map(0..n, |row| {
        monitor.check()?;
        let mut distances = vec![0.0; n];
        squared_distances(points, &points.row(row).to_vec(), &mut distances);
        distances.iter_mut().for_each(|distance| *distance = distance.sqrt());
        monitor.advance(1);
        let each = labelings.iter().zip(&sizes);
        Ok(each.map(|(l, sizes)| silhouette_width(&distances, l, l[row], sizes)).collect())
    })?;
    let mean_width = |l: usize| widths.iter().map(|row| row[l]).sum::<f64>() / n as f64;
    Ok((0..labelings.len()).map(mean_width).collect())
}
