//! The coarsened posterior of Miller and Dunson (2019), as a rival way to choose K.
//!
//! Coarsening raises the likelihood to a power below 1, so that the rows count as at most `alpha`.
//! A Gibbs sampler runs with more components than are needed, under a Dirichlet prior that leaves
//! the spare ones empty. Each sweep draws every row's component, and then the weights and the
//! parameters from their [`priors`], updated with the down-weighted rows. K is the commonest number
//! of components that hold more than a small share of the rows.

pub mod priors;

use rand::RngExt;

use self::priors::{for_normals, gamma, Prior, Rates};
use super::em::Em;
use super::posterior::EStep;
use super::Mixture;
use crate::error::{Error, Result};
use crate::fit::mixture::gaussian::Gaussian;
use crate::numeric::order::descending;
use crate::parallel;
use crate::random::{weighted_index, Generator, Seed};

/// The Dirichlet prior's total. Well below 1, so that spare components stay empty.
const CONCENTRATION: f64 = 0.5;
/// An empty component seldom fills by itself, so in the first tenth of a chain the largest are
/// split every this many sweeps.
const SPLIT_EVERY: usize = 20;
/// Most empty components draw a weight far below this, and would only cost time.
const LEAST_WEIGHT: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Chain {
    pub components: usize,
    /// The first half are discarded.
    pub sweeps: usize,
    /// A component is a cluster if it has more than this share of the rows.
    pub least_share: f64,
    /// A component's prior covariance, as a share of the data's.
    pub variance_share: f64,
}

pub struct Draws {
    /// The log-likelihood of each draw that was kept, without the family's base measure.
    pub log_likelihoods: Vec<f64>,
    pub clusters: Vec<usize>,
    /// The commonest number of clusters, and the likeliest draw that has it.
    pub mode: (usize, Mixture),
}

/// For each of the largest components, an empty one to take half of its rows.
fn split_partners(shares: &[f64], rows: usize) -> Vec<Option<usize>> {
    let order = descending(shares.iter().copied());
    let (used, empty) = order.split_at(order.partition_point(|&j| shares[j] * rows as f64 > 0.5));
    let mut partners = vec![None; shares.len()];
    used.iter().zip(empty).for_each(|(&from, &to)| partners[from] = Some(to));
    partners
}

/// Draws each row's component. Returns the log-likelihood, and the fit to the drawn groups.
fn draw_groups(
    em: Em,
    mixture: &Mixture,
    partners: &[Option<usize>],
    seed: Seed,
) -> Result<(f64, Mixture)> {
    em.step(mixture, |e_step: &mut EStep, start| {
        let (log_likelihood, mut rng) = (e_step.compute(), seed.child(start).generator());
        for i in 0..e_step.len {
            let drawn = weighted_index(e_step.row_responsibilities(i), &mut rng);
            let label = partners[drawn].filter(|_| rng.random()).unwrap_or(drawn);
            e_step.responsibilities.iter_mut().for_each(|strip| strip[i] = 0.0);
            e_step.responsibilities[label][i] = 1.0;
        }
        log_likelihood
    })
}

/// As [`draw_groups`] without splits, among the components that could gain a row.
fn draw_live_groups(em: Em, mixture: &Mixture, seed: Seed) -> Result<(f64, Mixture)> {
    let live: Vec<usize> =
        (0..mixture.k()).filter(|&j| mixture.weights[j] > LEAST_WEIGHT).collect();
    let (log_likelihood, found) =
        draw_groups(em, &mixture.reordered(&live), &vec![None; live.len()], seed)?;
    let mut groups = Mixture { weights: vec![0.0; mixture.k()], ..mixture.clone() };
    for ((j, weight), component) in live.into_iter().zip(found.weights).zip(found.components) {
        (groups.weights[j], groups.components[j]) = (weight, component);
    }
    Ok((log_likelihood, groups))
}

impl Chain {
    fn draw_parameters(
        self,
        prior: &dyn Prior,
        old: &Mixture,
        groups: &Mixture,
        counted_rows: f64,
        rng: &mut Generator,
    ) -> Mixture {
        let sizes: Vec<f64> = groups.weights.iter().map(|share| share * counted_rows).collect();
        let each = CONCENTRATION / self.components as f64;
        let masses: Vec<f64> = sizes.iter().map(|size| gamma(each + size, rng)).collect();
        let total: f64 = masses.iter().sum();
        Mixture {
            weights: masses.iter().map(|mass| mass / total).collect(),
            components: prior.draw(&old.components, &groups.components, &sizes, rng),
            gate: None,
        }
    }

    /// A chain for each alpha. The family is `gaussian`, or else Poisson.
    pub fn run_each(
        self,
        em: Em,
        gaussian: Option<Gaussian>,
        alphas: &[f64],
        seed: Seed,
    ) -> Result<Vec<Draws>> {
        em.monitor.plan(alphas.len() * self.sweeps);
        let one = em.fit_labels(&vec![0; em.data.nrows()], 1)?;
        let whole = one.components[0].clone();
        let prior = match gaussian {
            Some(family) => for_normals(family, whole, self.variance_share),
            None => Box::new(Rates { whole }),
        };
        parallel::try_map(alphas, |&alpha| self.run(em, &*prior, &one, alpha, seed))
    }

    /// Every component starts as that of the fit `one`.
    fn run(
        self,
        em: Em,
        prior: &dyn Prior,
        one: &Mixture,
        alpha: f64,
        seed: Seed,
    ) -> Result<Draws> {
        let (k, rows, mut rng) = (self.components, em.data.nrows(), seed.generator());
        let counted_rows = 1.0 / (1.0 / alpha + 1.0 / rows as f64);
        let mut mixture = one.reordered(&vec![0; k]);
        mixture.weights.fill(1.0 / k as f64);
        let mut shares = mixture.weights.clone();
        let (mut log_likelihoods, mut clusters) = (Vec::new(), Vec::new());
        let mut likeliest: Vec<Option<(f64, Mixture)>> = vec![None; k + 1];
        for sweep in 0..self.sweeps {
            let splits = sweep < self.sweeps / 10 && sweep % SPLIT_EVERY == 0;
            let (log_likelihood, groups) = if splits {
                draw_groups(em, &mixture, &split_partners(&shares, rows), seed.child(sweep))?
            } else {
                draw_live_groups(em, &mixture, seed.child(sweep))?
            };
            if sweep >= self.sweeps / 2 {
                let count = groups.weights.iter().filter(|&&w| w > self.least_share).count();
                if likeliest[count].as_ref().is_none_or(|best| log_likelihood > best.0) {
                    likeliest[count] = Some((log_likelihood, mixture.clone()));
                }
                log_likelihoods.push(log_likelihood);
                clusters.push(count);
            }
            mixture = self.draw_parameters(prior, &mixture, &groups, counted_rows, &mut rng);
            shares = groups.weights;
            em.monitor.advance(1);
        }
        let times = |count: &usize| clusters.iter().filter(|&drawn| drawn == count).count();
        let mode = (0..=k).rev().max_by_key(times).unwrap_or(0);
        let (_, draw) =
            likeliest.swap_remove(mode).ok_or_else(|| Error::Internal("no draws".into()))?;
        Ok(Draws { log_likelihoods, clusters, mode: (mode, draw) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_components_split_while_there_are_empty_ones() {
        let partners = split_partners(&[0.2, 0.0, 0.5, 0.3, 0.0], 10);
        assert_eq!(partners, [None, None, Some(1), Some(4), None]);
    }
}
