//! Each component's noise, drawn given the data as in the paper's appendix, and binned at once.

use rand::RngExt;
use rand_distr::Binomial;

use super::line::LEAST_MEAN;
use super::residual::{visit_rows, Rows};
use super::Factors;
use crate::data::Table;
use crate::discrepancy::histogram::Histograms;
use crate::discrepancy::{Score, MIN_POINTS};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::special::poisson_uniform;
use crate::random::{normal, Generator};

pub enum Noise {
    Poisson,
    /// Each feature's offset, and the standard deviation of its total noise. The components that
    /// a row uses share that variance equally.
    Gaussian {
        centre: Vec<f64>,
        sd: Vec<f64>,
    },
}

pub struct Sampling {
    pub bins: usize,
    pub draws: usize,
    pub debias: bool,
    /// Whether rows with a score of zero are left out of a component's noise.
    pub skip_unused: bool,
}

/// Splits a count multinomially, one binomial at a time, and bins each part's randomised
/// distribution function.
fn poisson_cell(
    count: f64,
    means: &[f64],
    rng: &mut Generator,
    mut record: impl FnMut(usize, f64),
) {
    let (mut left, mut mean_left) = (count as u64, means.iter().sum::<f64>());
    for (place, &mean) in means.iter().enumerate() {
        let share = if place + 1 == means.len() { 1.0 } else { (mean / mean_left).clamp(0.0, 1.0) };
        let part = if left == 0 {
            0
        } else {
            Binomial::new(left, share).map_or(left, |law| rng.sample(law))
        };
        record(place, poisson_uniform(part as f64, mean, rng.random()));
        left -= part;
        mean_left -= mean;
    }
}

/// Draws each of `parts` standard normals given those before it, and given that their mean times
/// the root of their number is `residual`.
fn gaussian_cell(
    residual: f64,
    parts: usize,
    rng: &mut Generator,
    mut record: impl FnMut(usize, f64),
) {
    let mut left = residual * (parts as f64).sqrt();
    for place in 0..parts {
        let remaining = (parts - place) as f64;
        let noise = left / remaining + (1.0 - 1.0 / remaining).sqrt() * normal(rng);
        record(place, noise);
        left -= noise;
    }
}

fn draw_rows(
    rows: &Rows,
    factors: &Factors,
    noise: &Noise,
    skip_unused: bool,
    histograms: &mut Histograms,
    rng: &mut Generator,
) {
    let used_by =
        |i: usize| (0..factors.k()).filter(|&c| !skip_unused || rows.scores[c][i] != 0.0).collect();
    let used: Vec<Vec<usize>> = (0..rows.len).map(used_by).collect();
    let mut means = Vec::with_capacity(factors.k());
    for (j, observed) in rows.observed.iter().enumerate() {
        for (i, used) in used.iter().enumerate() {
            match noise {
                Noise::Poisson => {
                    means.clear();
                    means.extend(
                        used.iter()
                            .map(|&c| rows.scores[c][i] * factors.loadings[(j, c)] + LEAST_MEAN),
                    );
                    poisson_cell(observed[i], &means, rng, |place, u| {
                        histograms.add_uniform(used[place], j, u)
                    });
                }
                // A constant feature has no noise to judge.
                Noise::Gaussian { sd, .. } if sd[j] == 0.0 => {}
                Noise::Gaussian { centre, sd } => {
                    let residual = (observed[i] - centre[j] - rows.fitted[j][i]) / sd[j];
                    gaussian_cell(residual, used.len(), rng, |place, z| {
                        histograms.add_normal(used[place], j, z)
                    });
                }
            }
        }
    }
}

pub fn score(
    table: &Table,
    factors: &Factors,
    noise: &Noise,
    sampling: &Sampling,
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<Score>> {
    let mut totals = vec![0.0; factors.k()];
    for _ in 0..sampling.draws {
        let mut histograms = Histograms::new(factors.k(), table.cols(), sampling.bins);
        visit_rows(table, factors, monitor, |rows| {
            draw_rows(rows, factors, noise, sampling.skip_unused, &mut histograms, rng)
        })?;
        for (component, total) in totals.iter_mut().enumerate() {
            *total += histograms.divergence(component, sampling.debias);
        }
    }
    let score = |(total, scores): (f64, &[f64])| {
        let used = scores.iter().filter(|&&score| !sampling.skip_unused || score != 0.0).count();
        Score {
            discrepancy: (used >= MIN_POINTS).then_some(total / sampling.draws as f64),
            members: used,
            used,
        }
    };
    Ok(totals.into_iter().zip(factors.scores.view().columns()).map(score).collect())
}
