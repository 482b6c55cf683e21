//! How rival starts are ranked.

use super::em::Em;
use super::{Component, Mixture};
use crate::fit::Fitted;

/// The log-likelihood, less what tiny components gain by being narrower than `whole`.
pub fn merit(em: Em, fit: &Fitted<Mixture>, whole: &Component) -> f64 {
    let sizes = fit.model.weights.iter().map(|w| w * em.data.rows as f64);
    let spurious: f64 = (sizes.zip(&fit.model.components))
        .filter(|&(size, _)| size < em.family.spike_size())
        .map(|(size, part)| size * (part.log_constant - whole.log_constant).max(0.0))
        .sum();
    fit.log_likelihood - spurious
}
