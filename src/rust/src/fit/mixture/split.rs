//! Starts for K + 1 made by splitting one component of K.

use super::em::Em;
use super::{kmeans, Component, Mixture};
use crate::data::labels;
use crate::error::{unless_failed, Result};
use crate::fit::Stopping;
use crate::matrix::{self, Columns, View};
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::numeric::eigen::principal_axes;
use crate::numeric::linalg::product;
use crate::numeric::moments::{best_threshold, centred};
use crate::numeric::order::{arg_max, descending, upper_median};
use crate::parallel;
use crate::random::{Generator, Seed};

const TRIAL: Stopping = Stopping { tolerance: 3e-4, max_iterations: 10 };
/// A row is far if its squared distance from the middle is this many times the median one.
const FAR: f64 = 100.0;

struct Split {
    parent: usize,
    halves: Mixture,
    gain: f64,
}

/// The rows that lie far from all the rest, the farthest first.
pub fn far_rows(points: View) -> Vec<usize> {
    let middle: Vec<f64> = points.column_slices().map(|x| upper_median(x.to_vec())).collect();
    let mut distances = vec![0.0; points.nrows()];
    squared_distances(points, &middle, &mut distances);
    let fence = FAR * upper_median(distances.clone());
    let far: Vec<usize> = (0..points.nrows()).filter(|&i| distances[i] > fence).collect();
    descending(far.iter().map(|&i| distances[i])).into_iter().map(|place| far[place]).collect()
}

/// Cuts the column that is nearest to having two modes, however narrow it is beside the others.
fn cut_one_column(centred: View) -> Vec<usize> {
    let thresholds: Vec<(f64, f64)> =
        centred.column_slices().map(|column| best_threshold(column.to_vec())).collect();
    let j = arg_max(thresholds.iter().map(|threshold| threshold.0));
    centred.column_slice(j).iter().map(|&x| usize::from(x > thresholds[j].1)).collect()
}

/// Ways to cut points in two: across their longest axis, in one column, by 2-means, and far rows
/// from the rest.
fn cuts(points: View, rng: &mut Generator, monitor: &Monitor) -> Result<Vec<Vec<usize>>> {
    let centred = centred(points);
    let along = product(centred.view(), principal_axes(centred.view(), 1, rng)?.view());
    let sides = along.values().iter().map(|&x| usize::from(x > 0.0)).collect();
    let mut outlying = vec![0; points.nrows()];
    for row in far_rows(points) {
        outlying[row] = 1;
    }
    let mut cuts = vec![
        kmeans::lloyd(points, sides, 2, monitor)?,
        cut_one_column(centred.view()),
        kmeans::cluster(points, 2, rng, monitor)?,
        outlying,
    ];
    cuts.retain(|labels| labels.contains(&0) && labels.contains(&1));
    cuts.dedup();
    Ok(cuts)
}

/// The best two-component fit to one component's members.
fn best_split(em: Em, parent: usize, whole: &Component, seed: Seed) -> Result<Option<Split>> {
    let one = em.fit_labels(&vec![0; em.data.nrows()], 1)?;
    let Some(one) = unless_failed(em.run(one, Stopping { max_iterations: 0, ..TRIAL }))? else {
        return Ok(None);
    };
    let points = em.family.coordinates(em.data, whole);
    let mut best: Option<Split> = None;
    for labels in cuts(points.view(), &mut seed.generator(), em.monitor)? {
        let Some(two) = unless_failed(em.run(em.fit_labels(&labels, 2)?, TRIAL))? else {
            continue;
        };
        let gain = em.penalised_log_likelihood(&two, &one.model.components[0]) - one.log_likelihood;
        if best.as_ref().is_none_or(|best| gain > best.gain) {
            best = Some(Split { parent, halves: two.model, gain });
        }
    }
    Ok(best)
}

/// Up to `count` mixtures with one more component, the most promising first.
pub fn grow(em: Em, mixture: &Mixture, count: usize, seed: Seed) -> Result<Vec<Mixture>> {
    let groups = labels::members(&em.posterior(mixture).labels()?, mixture.k());
    let splittable = groups.iter().enumerate().filter(|(_, rows)| rows.len() > 1);
    let splits = parallel::try_map(splittable, |(j, rows)| {
        let members = matrix::select_rows(em.data, rows);
        best_split(em.on(members.view()), j, &mixture.components[j], seed.child(j))
    })?;
    let splits: Vec<Split> = splits.into_iter().flatten().collect();
    let best = descending(splits.iter().map(|split| split.gain)).into_iter().take(count);
    Ok(best.map(|place| apply(em, mixture, &splits[place])).collect())
}

/// The mixture with one component replaced by its two halves.
fn apply(em: Em, mixture: &Mixture, split: &Split) -> Mixture {
    let mut grown = mixture.clone();
    let weight = grown.weights.remove(split.parent);
    let parent = grown.components.remove(split.parent);
    for (share, mut half) in split.halves.weights.iter().zip(split.halves.components.clone()) {
        if em.family.shares_spread() {
            half = em.family.component(half.location, parent.spread.clone());
        }
        grown.weights.push(weight * share);
        grown.components.push(half);
    }
    grown
}
