//! Hands each component's members to a discrepancy.

use super::posterior::Posterior;
use crate::data::labels;
use crate::discrepancy::{Score, Scorer};
use crate::error::Result;
use crate::matrix;
use crate::parallel;
use crate::random::{subset, Seed};

/// Scores component j on the rows labelled j.
pub fn score(fit: Posterior, labels: &[usize], scorer: &Scorer, seed: Seed) -> Result<Vec<Score>> {
    let groups = labels::members(labels, fit.mixture.k());
    parallel::try_map(
        groups.iter().zip(&fit.mixture.components).enumerate(),
        |(j, (rows, component))| {
            let mut rng = seed.child(j).generator();
            let chosen = subset(rows.len(), scorer.max_points, &mut rng);
            let chosen: Vec<usize> = chosen.into_iter().map(|i| rows[i]).collect();
            let sample = fit.family.sample(component, matrix::select_rows(fit.data, &chosen));
            let score = scorer.score(sample, rows.len(), &mut rng, fit.monitor);
            fit.monitor.advance(1);
            score
        },
    )
}
