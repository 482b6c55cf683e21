//! Factorises counts under the noise that they show, and prefers rows that use few components.
//!
//! Likelihood alone cannot tell the true components from any wider set that spans them. The
//! penalty on scores pulls each component back to the rows that are made of it.

use multiversion::multiversion;

use super::dispersion::Dispersion;
use super::line::Method;
use super::poisson::Nmf;
use super::{Factors, Problem};
use crate::data::{Matrix, Table};
use crate::error::Result;
use crate::numeric::special::ln_positive;
use crate::numeric::vector::sum;

/// A negative binomial that adds less than this share to a typical count's variance is not worth
/// its cost.
const LEAST_EXCESS: f64 = 0.005;
/// A residual counts as at most this many standard deviations, so that a spike in one feature is
/// not proposed as a component.
const CLIP: f64 = 6.0;

/// R/select-defaults.R gives the values, and their reasons.
#[derive(Clone, Copy)]
pub struct Robustness {
    pub sparsity: f64,
    pub knee: f64,
    pub row_slack: f64,
    /// No row counts for more than one with this total.
    pub most_total: f64,
    /// Whether the variance may grow with the square of the mean.
    pub negative_binomial: bool,
    /// Of an earlier fit, for scoring new rows.
    pub dispersion: Option<Dispersion>,
}

/// Poisson until it has a fit to learn the noise from.
pub struct Robust<'a> {
    plain: Nmf<'a>,
    totals: Vec<f64>,
    settings: Robustness,
}

impl<'a> Robust<'a> {
    pub fn new(plain: Nmf<'a>, settings: Robustness) -> Self {
        Self { totals: plain.table().row_lines().totals(), plain, settings }
    }

    fn weighted(&self, fit: &Factors) -> Result<Weighted<'_>> {
        let (rows, totals, settings) =
            (self.plain.table().row_lines(), &self.totals, self.settings);
        let noise = settings.dispersion.unwrap_or_else(|| Dispersion::estimate(rows, totals, fit));
        let scale = |(&total, excess): (&f64, f64)| {
            (noise.index(total, 0.0) * (excess / settings.row_slack).max(1.0))
                .max(total / settings.most_total)
        };
        let excesses = noise.excesses(rows, totals, fit, self.plain.monitor)?;
        let scales: Vec<f64> = totals.iter().zip(excesses).map(scale).collect();
        let knee = |(total, scale): (&f64, &f64)| settings.knee * (total / scale + 1.0).sqrt();
        let scaled_total: f64 = totals.iter().zip(&scales).map(|(total, by)| total / by).sum();
        let typical = scaled_total / self.plain.stored() as f64;
        let spreads = settings.negative_binomial && noise.by_mean * typical > LEAST_EXCESS;
        Ok(Weighted {
            original: self.plain.table(),
            scaled: self.plain.rescaled(&scales, if spreads { noise.by_mean } else { 0.0 }),
            knees: totals.iter().zip(&scales).map(knee).collect(),
            scales,
            sparsity: settings.sparsity,
        })
    }
}

impl Problem for Robust<'_> {
    fn table(&self) -> &Table<'_> {
        self.plain.table()
    }

    fn project(&self, loadings: &Matrix) -> Result<Matrix> {
        self.plain.project(loadings)
    }

    fn solve_scores(&self, loadings: &Matrix) -> Result<Matrix> {
        let rough = Factors { scores: self.project(loadings)?, loadings: loadings.clone() };
        self.weighted(&rough)?.solve_scores(loadings)
    }

    fn sweep(&self, factors: &mut Factors, iteration: usize) -> Result<f64> {
        self.plain.sweep(factors, iteration)
    }

    fn is_large(&self) -> bool {
        self.plain.is_large_and_sparse()
    }

    fn is_robust(&self) -> bool {
        true
    }

    fn adapted(&self, fit: &Factors) -> Result<Option<Box<dyn Problem + '_>>> {
        Ok(Some(Box::new(self.weighted(fit)?)))
    }
}

/// Each row is divided by its scale, which leaves it with the variance of one negative binomial.
/// A component that explains `c` of a row's scaled counts costs `sparsity * ln(1 + c / knee)`.
struct Weighted<'a> {
    original: &'a Table<'a>,
    scaled: Nmf<'a>,
    scales: Vec<f64>,
    knees: Vec<f64>,
    sparsity: f64,
}

/// Makes each component's loadings sum to 1, so that its scores are counts.
fn normalise(factors: &mut Factors) {
    for (loadings, scores) in factors.loadings.columns_mut().zip(factors.scores.columns_mut()) {
        let total = sum(loadings).max(f64::MIN_POSITIVE);
        loadings.iter_mut().for_each(|loading| *loading /= total);
        scores.iter_mut().for_each(|score| *score *= total);
    }
}

/// For each component, the sum over the rows of `term(score / knee)`.
#[multiversion(targets("x86_64+avx2"))]
fn add_up<Term: Fn(f64) -> f64>(scores: &Matrix, knees: &[f64], term: Term) -> Vec<f64> {
    let (mut terms, mut totals) = (vec![0.0; knees.len()], Vec::new());
    for column in scores.view().columns() {
        for ((out, score), knee) in terms.iter_mut().zip(column).zip(knees) {
            *out = term(score / knee);
        }
        totals.push(sum(&terms));
    }
    totals
}

impl Weighted<'_> {
    fn rescale(&self, scores: &mut Matrix, by: impl Fn(f64, f64) -> f64) {
        for column in scores.columns_mut() {
            column.iter_mut().zip(&self.scales).for_each(|(x, &scale)| *x = by(*x, scale));
        }
    }

    /// The loadings sum to 1, and the scores are scaled.
    fn update_scores(&self, factors: &mut Factors, method: Method) -> Result<()> {
        let slope = |row: usize, _: usize, score: f64| self.sparsity / (score + self.knees[row]);
        self.scaled.update_scores(factors, method, 1, &slope)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn standardise(noise: &Nmf, weight: f64, values: &mut [f64], means: &[f64]) {
    for (x, mean) in values.iter_mut().zip(means) {
        *x = ((*x - mean) * weight / noise.deviation(mean * weight)).clamp(-CLIP, CLIP);
    }
}

impl Problem for Weighted<'_> {
    fn table(&self) -> &Table<'_> {
        self.original
    }

    fn project(&self, loadings: &Matrix) -> Result<Matrix> {
        let mut scores = self.scaled.project(loadings)?;
        self.rescale(&mut scores, |score, scale| score * scale);
        Ok(scores)
    }

    /// The loadings must sum to 1.
    fn solve_scores(&self, loadings: &Matrix) -> Result<Matrix> {
        let mut factors =
            Factors { scores: self.scaled.project(loadings)?, loadings: loadings.clone() };
        for _ in 0..300 {
            self.update_scores(&mut factors, Method::CoordinateDescent)?;
        }
        self.rescale(&mut factors.scores, |score, scale| score * scale);
        Ok(factors.scores)
    }

    fn sweep(&self, factors: &mut Factors, iteration: usize) -> Result<f64> {
        let method = self.scaled.method_at(iteration);
        self.rescale(&mut factors.scores, |score, scale| score / scale);
        normalise(factors);
        self.update_scores(factors, method)?;
        let slopes =
            add_up(&factors.scores, &self.knees, |size| self.sparsity * size / (size + 1.0));
        let likelihood = self.scaled.update_loadings(factors, method, 1, &|_, c, _| slopes[c])?;
        normalise(factors);
        let penalty = self.sparsity
            * sum(&add_up(
                &factors.scores,
                &self.knees,
                #[inline(always)]
                |size| ln_positive(1.0 + size),
            ));
        self.rescale(&mut factors.scores, |score, scale| score * scale);
        Ok((likelihood - penalty) / self.scaled.stored() as f64)
    }

    fn is_large(&self) -> bool {
        self.scaled.is_large_and_sparse()
    }

    fn extrapolates(&self) -> bool {
        self.scaled.extrapolates()
    }

    fn standardise(&self, row: usize, values: &mut [f64], means: &[f64]) {
        standardise(&self.scaled, 1.0 / self.scales[row], values, means);
    }

    fn deviation(&self, mean: f64) -> f64 {
        self.scaled.deviation(mean)
    }
}
