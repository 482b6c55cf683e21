//! Hands each component's members to a discrepancy.

use rayon::prelude::*;

use super::posterior::Posterior;
use crate::discrepancy::{Score, Scorer};
use crate::error::Result;
use crate::numeric::vector::group_rows;
use crate::random::{subset, Seed};

#[derive(Clone, Copy)]
pub enum Membership {
    MostProbable,
    Drawn,
}

pub fn score(
    fit: Posterior,
    membership: Membership,
    scorer: &Scorer,
    seed: Seed,
) -> Result<Vec<Score>> {
    let labels = match membership {
        Membership::MostProbable => fit.labels()?,
        Membership::Drawn => fit.drawn_labels(seed.stage("members"))?,
    };
    score_labels(fit, labels, scorer, seed)
}

/// Scores component j on the rows labelled j.
pub fn score_labels(
    fit: Posterior,
    labels: Vec<usize>,
    scorer: &Scorer,
    seed: Seed,
) -> Result<Vec<Score>> {
    let groups = group_rows(labels, fit.mixture.k());
    (groups.par_iter().zip(&fit.mixture.components).enumerate())
        .map(|(j, (rows, component))| {
            let mut rng = seed.child(j).generator();
            let chosen = subset(rows.len(), scorer.max_points, &mut rng);
            let chosen: Vec<usize> = chosen.into_iter().map(|i| rows[i]).collect();
            let sample = fit.family.sample(component, fit.data.select_rows(&chosen));
            let score = scorer.score(sample, rows.len(), &mut rng, fit.monitor);
            fit.monitor.advance(1);
            score
        })
        .collect()
}
