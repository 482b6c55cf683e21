//! Each component's noise, drawn given the data as in the paper's appendix, and binned at once.

use rand::RngExt;
use rand_distr::Binomial;

use super::coordinate::LEAST_MEAN;
use super::residual::{visit_rows, FittedRows};
use super::Factors;
use crate::data::Table;
use crate::discrepancy::histogram::Histograms;
use crate::discrepancy::{Score, MIN_POINTS};
use crate::error::Result;
use crate::matrix::{Columns, Matrix};
use crate::monitor::Monitor;
use crate::numeric::special::poisson_uniform;
use crate::random::{normal, Generator};

pub enum Noise<'a> {
    Poisson,
    /// Each feature's offset, and the standard deviation of its total noise. The components that
    /// a row uses share that variance equally, unless they have their own: features by components.
    Gaussian {
        centre: &'a [f64],
        sd: &'a [f64],
        variances: Option<&'a Matrix>,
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

/// Draws normals with these `variances`, each given those before it and given that their sum is
/// `residual`, and records them standardised.
fn gaussian_cell(
    residual: f64,
    variances: &[f64],
    rng: &mut Generator,
    mut record: impl FnMut(usize, f64),
) {
    let (mut left, mut variance_left) = (residual, variances.iter().sum::<f64>());
    for (place, &variance) in variances.iter().enumerate() {
        let share =
            if place + 1 == variances.len() { 1.0 } else { (variance / variance_left).min(1.0) };
        let noise = share * left / variance.sqrt() + (1.0 - share).sqrt() * normal(rng);
        record(place, noise);
        left -= noise * variance.sqrt();
        variance_left -= variance;
    }
}

fn draw_rows(
    rows: &FittedRows,
    factors: &Factors,
    noise: &Noise,
    skip_unused: bool,
    histograms: &mut Histograms,
    rng: &mut Generator,
) {
    let used: Vec<Vec<usize>> =
        (0..rows.len).map(|i| rows.components_used(i, skip_unused)).collect();
    let (mut means, mut parts) = (Vec::new(), Vec::new());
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
                Noise::Gaussian { centre, sd, variances } => {
                    let equal = sd[j].powi(2) / used.len() as f64;
                    parts.clear();
                    parts.extend(used.iter().map(|&c| variances.map_or(equal, |own| own[(j, c)])));
                    let residual = observed[i] - centre[j] - rows.fitted[j][i];
                    gaussian_cell(residual, &parts, rng, |place, z| {
                        histograms.add_normal(used[place], j, z)
                    });
                }
            }
        }
    }
}

/// Each component's KL divergence of its noise from the assumed law, averaged over the draws.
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
            discrepancy: (used >= MIN_POINTS).then(|| (total / sampling.draws as f64).into()),
            members: used,
            used,
        }
    };
    Ok(totals.into_iter().zip(factors.scores.column_slices()).map(score).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;
    use crate::testing::assert_close;

    #[test]
    fn unequal_parts_sum_to_the_residual_and_are_standard_normal() {
        let (variances, mut rng) = ([0.25, 9.0, 1.0], Seed(1).generator());
        let mut squares = [0.0; 3];
        for _ in 0..20_000 {
            let (residual, mut sum) = (10.25_f64.sqrt() * normal(&mut rng), 0.0);
            gaussian_cell(residual, &variances, &mut rng, |place, z| {
                squares[place] += z * z / 20_000.0;
                sum += z * variances[place].sqrt();
            });
            assert_close(sum, residual, 1e-9);
        }
        squares.into_iter().for_each(|square| assert_close(square, 1.0, 0.03));
    }
}
