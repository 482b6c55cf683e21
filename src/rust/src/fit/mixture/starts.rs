//! The search for good starts. It runs on a bounded sample of the rows, and each K competes
//! splits of K - 1, independent restarts, and K + 1 with a component removed.

use rayon::prelude::*;

use super::em::Em;
use super::merit::merit;
use super::{kmeans, split, Component, Mixture};
use crate::data::{Matrix, View};
use crate::error::{survivor, Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::numeric::vector::dot;
use crate::random::{subset, Seed};

const SPLITS: usize = 2;
const REMOVALS: usize = 2;
const TRIAL: Stopping = Stopping { tolerance: 1e-4, max_iterations: 30 };
/// At most this many far rows join the sample, so that the starts have a place for outliers.
const FAR_ROWS: usize = 20;

#[derive(Clone, Copy)]
pub struct Search {
    pub restarts: usize,
    pub sample_size: usize,
}

fn sample_rows(em: Em, size: usize, seed: Seed) -> Matrix {
    let mut rows = subset(em.data.rows, size, &mut seed.generator());
    if rows.len() < em.data.rows {
        let points = em.family.coordinates(em.data, &em.family.origin());
        rows.extend(split::far_rows(points.view()).into_iter().take(FAR_ROWS));
        rows.sort_unstable();
        rows.dedup();
    }
    em.data.select_rows(&rows)
}

fn best_start(
    em: Em,
    points: View,
    smaller: &[Result<Fitted<Mixture>>],
    whole: &Component,
    restarts: usize,
    seed: Seed,
) -> Result<Fitted<Mixture>> {
    let k = smaller.len() + 1;
    let trial = |start: Mixture| survivor(em.run(start, TRIAL));
    let (grown, fresh): (Result<Vec<_>>, Result<Vec<_>>) = rayon::join(
        || match smaller.last() {
            Some(Ok(previous)) => {
                let starts = split::grow(em, &previous.model, SPLITS, seed.stage("split"))?;
                starts.into_par_iter().map(trial).collect()
            }
            _ => Ok(Vec::new()),
        },
        || {
            let restart = |index: usize| {
                let mut rng = seed.child(index).generator();
                trial(em.fit_labels(&kmeans::cluster(points, k, &mut rng, em.monitor)?, k)?)
            };
            (0..restarts).into_par_iter().map(restart).collect()
        },
    );
    best_of(em, grown?.into_iter().chain(fresh?), whole)
}

fn best_of(
    em: Em,
    fits: impl Iterator<Item = Option<Fitted<Mixture>>>,
    whole: &Component,
) -> Result<Fitted<Mixture>> {
    fits.flatten()
        .max_by(|a, b| merit(em, a, whole).total_cmp(&merit(em, b, whole)))
        .ok_or_else(|| Error::Numerical("no start gave a finite likelihood".into()))
}

/// Fits from `larger` without one component: each in turn if it has few, and otherwise those
/// whose rows the others explain best.
fn shrink(em: Em, larger: &Mixture) -> Result<Vec<Option<Fitted<Mixture>>>> {
    let shares = em.posterior(larger).probabilities()?;
    let needed = |j: usize| dot(shares.column(j), shares.column(j));
    let mut order: Vec<(f64, usize)> = (0..larger.k()).map(|j| (needed(j), j)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    order.truncate(if larger.k() <= 4 { 4 } else { REMOVALS });
    (order.par_iter())
        .map(|&(_, removed)| {
            let kept: Vec<usize> = (0..larger.k()).filter(|&j| j != removed).collect();
            survivor(em.run(larger.reordered(&kept), TRIAL))
        })
        .collect()
}

/// A start for each K from 1 to `largest`.
pub fn search(em: Em, largest: usize, search: Search, seed: Seed) -> Result<Vec<Result<Mixture>>> {
    let sample = sample_rows(em, search.sample_size, seed.stage("sample"));
    let em = Em { data: sample.view(), ..em };
    let one = em.fit_labels(&vec![0; sample.rows], 1)?;
    let whole = one.components[0].clone();
    let points = em.family.coordinates(em.data, &whole);
    em.monitor.plan((2..=largest).map(|k| 3 * k).sum());
    let mut starts = vec![em.run(one, TRIAL)];
    for k in 2..=largest {
        let start = best_start(em, points.view(), &starts, &whole, search.restarts, seed.child(k));
        em.monitor.check()?;
        em.monitor.advance(2 * k);
        starts.push(start);
    }
    for k in (2..largest).rev() {
        if let Ok(larger) = &starts[k] {
            let rivals = shrink(em, &larger.model)?.into_iter().chain([starts[k - 1].clone().ok()]);
            starts[k - 1] = best_of(em, rivals, &whole);
        }
        em.monitor.advance(k);
    }
    Ok(starts.into_iter().map(|start| start.map(|fit| fit.model)).collect())
}
