//! The search for good starts, on a bounded sample of the rows.

use super::em::Em;
use super::{kmeans, split, Component, Mixture};
use crate::error::{unless_failed, Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::{self, Columns, Matrix, View};
use crate::numeric::order::ascending;
use crate::numeric::vector::dot;
use crate::parallel;
use crate::random::{subset, Seed};

/// How many splits of K - 1, and how many removals from K + 1, are tried.
const SPLITS: usize = 2;
const REMOVALS: usize = 2;
const TRIAL: Stopping = Stopping { tolerance: 1e-4, max_iterations: 30 };
/// At most this many far rows join the sample, so that the starts have a place for outliers.
const FAR_ROWS: usize = 20;

#[derive(Clone, Copy)]
pub struct StartSearch {
    pub restarts: usize,
    /// The size of the sample.
    pub start_rows: usize,
}

fn sample_rows(em: Em, size: usize, seed: Seed) -> Matrix {
    let mut rows = subset(em.data.nrows(), size, &mut seed.generator());
    if rows.len() < em.data.nrows() {
        let points = em.family.coordinates(em.data, &em.family.origin());
        rows.extend(split::far_rows(points.view()).into_iter().take(FAR_ROWS));
        rows.sort_unstable();
        rows.dedup();
    }
    matrix::select_rows(em.data, &rows)
}

/// The best start for the K after those in `smaller`. `whole` is the one-component fit.
fn best_start(
    em: Em,
    points: View,
    smaller: &[Result<Fitted<Mixture>>],
    whole: &Component,
    restarts: usize,
    seed: Seed,
) -> Result<Fitted<Mixture>> {
    let k = smaller.len() + 1;
    let splits = match smaller.last() {
        Some(Ok(previous)) => split::grow(em, &previous.model, SPLITS, seed.stage("split"))?,
        _ => Vec::new(),
    };
    let fits = parallel::try_map(0..splits.len() + restarts, |index| {
        let start = match index.checked_sub(splits.len()) {
            None => splits[index].clone(),
            Some(restart) => {
                let mut rng = seed.child(restart).generator();
                em.fit_labels(&kmeans::cluster(points, k, &mut rng, em.monitor)?, k)?
            }
        };
        unless_failed(em.run(start, TRIAL))
    })?;
    best_of(em, fits.into_iter(), whole)
}

fn best_of(
    em: Em,
    fits: impl Iterator<Item = Option<Fitted<Mixture>>>,
    whole: &Component,
) -> Result<Fitted<Mixture>> {
    fits.flatten()
        .max_by(|a, b| {
            em.penalised_log_likelihood(a, whole).total_cmp(&em.penalised_log_likelihood(b, whole))
        })
        .ok_or_else(|| Error::Numerical("no start gave a finite likelihood".into()))
}

/// Fits from `larger` without one component: each in turn if it has few, and otherwise those with
/// the least sum of squared responsibilities, which are small or overlap others.
fn shrink(em: Em, larger: &Mixture) -> Result<Vec<Option<Fitted<Mixture>>>> {
    let responsibilities = em.posterior(larger).probabilities()?;
    let mut order = ascending(responsibilities.column_slices().map(|own| dot(own, own)));
    order.truncate(if larger.k() <= 4 { 4 } else { REMOVALS });
    parallel::try_map(order, |removed| {
        let kept: Vec<usize> = (0..larger.k()).filter(|&j| j != removed).collect();
        unless_failed(em.run(larger.reordered(&kept), TRIAL))
    })
}

/// A start for each K from 1 to `largest`.
pub fn search(
    em: Em,
    largest: usize,
    search: StartSearch,
    seed: Seed,
) -> Result<Vec<Result<Mixture>>> {
    let sample = sample_rows(em, search.start_rows, seed.stage("sample"));
    let em = em.on(sample.view());
    let one = em.fit_labels(&vec![0; sample.nrows()], 1)?;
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
