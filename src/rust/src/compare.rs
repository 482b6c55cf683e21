//! What the usual criteria need from a clustering. None of it holds a matrix of distances.

use rayon::prelude::*;

use crate::data::View;
use crate::error::Result;
use crate::fit::mixture::kmeans;
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::numeric::vector::group_rows;
use crate::random::Seed;

/// Labels from 0, and how many groups they index.
pub type Labeling = (Vec<usize>, usize);

pub fn within_sum_of_squares(points: View, (labels, groups): &Labeling) -> f64 {
    let members = group_rows(labels.iter().copied(), *groups);
    let scatter = |column: &[f64], rows: &[usize]| {
        let centre = rows.iter().map(|&i| column[i]).sum::<f64>() / rows.len() as f64;
        rows.iter().map(|&i| (column[i] - centre).powi(2)).sum::<f64>()
    };
    points
        .columns()
        .map(|column| members.iter().map(|rows| scatter(column, rows)).sum::<f64>())
        .sum()
}

/// The least within-group sum of squares that a few runs of k-means find.
pub fn kmeans_sum_of_squares(points: View, k: usize, seed: Seed, monitor: &Monitor) -> Result<f64> {
    let (mut rng, mut least) = (seed.generator(), f64::INFINITY);
    for _ in 0..3 {
        let mut labels = kmeans::cluster(points, k, &mut rng, monitor)?;
        for _ in 0..3 {
            labels = kmeans::lloyd(points, labels, k, monitor)?;
        }
        least = least.min(within_sum_of_squares(points, &(labels, k)));
    }
    Ok(least)
}

/// A row alone in its group has width 0.
fn silhouette_width(distances: &[f64], labels: &[usize], own: usize, sizes: &[f64]) -> f64 {
    let mut totals = vec![0.0; sizes.len()];
    distances.iter().zip(labels).for_each(|(distance, &label)| totals[label] += distance);
    let others = (0..sizes.len()).filter(|&group| group != own && sizes[group] > 0.0);
    let nearest = others.map(|group| totals[group] / sizes[group]).fold(f64::INFINITY, f64::min);
    let within = totals[own] / (sizes[own] - 1.0);
    if sizes[own] > 1.0 && nearest.max(within) > 0.0 {
        (nearest - within) / nearest.max(within)
    } else {
        0.0
    }
}

/// The mean silhouette width of each labeling; NaN for a single group.
pub fn silhouettes(points: View, labelings: &[Labeling], monitor: &Monitor) -> Result<Vec<f64>> {
    let count = |(labels, groups): &Labeling| {
        group_rows(labels.iter().copied(), *groups).iter().map(|rows| rows.len() as f64).collect()
    };
    let sizes: Vec<Vec<f64>> = labelings.iter().map(count).collect();
    monitor.plan(points.rows);
    let widths_of = |row: usize| {
        monitor.check()?;
        let mut distances = vec![0.0; points.rows];
        squared_distances(points, &points.row(row), &mut distances);
        distances.iter_mut().for_each(|distance| *distance = distance.sqrt());
        monitor.advance(1);
        let each = labelings.iter().zip(&sizes);
        Ok(each
            .map(|((labels, _), sizes)| silhouette_width(&distances, labels, labels[row], sizes))
            .collect())
    };
    let widths: Vec<Vec<f64>> =
        (0..points.rows).into_par_iter().map(widths_of).collect::<Result<_>>()?;
    Ok((0..labelings.len())
        .map(|l| widths.iter().map(|row| row[l]).sum::<f64>() / points.rows as f64)
        .collect())
}
