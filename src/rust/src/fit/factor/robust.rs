//! The robust fit of counts. It uses the noise that they show, and prefers rows with few
//! components.
//!
//! Each row is divided by its overdispersion, so that a noisy row counts for less. A concave
//! penalty on the scores then makes the fit identifiable: the likelihood alone cannot tell the true
//! components from any wider set that spans them.

use multiversion::multiversion;

use super::coordinate::Method;
use super::dispersion::Dispersion;
use super::poisson::Nmf;
use super::{Basis, Factors, Problem};
use crate::data::Table;
use crate::error::Result;
use crate::matrix::{Columns, ColumnsMut, Matrix};
use crate::numeric::special::ln_positive;
use crate::numeric::vector::sum;

/// A negative binomial that adds less than this share to a typical count's variance is not worth
/// its cost.
const LEAST_EXCESS: f64 = 0.005;
/// A residual counts as at most this many standard deviations, so that a spike in one feature is
/// not proposed as a component.
const CLIP: f64 = 6.0;

/// R/defaults-factors.R gives the values, and their reasons.
#[derive(Clone, Copy)]
pub struct Robustness {
    pub sparsity: f64,
    pub knee: f64,
    pub row_slack: f64,
    /// No row has more weight than one with this total count.
    pub most_total: f64,
    /// Whether the variance may grow with the square of the mean.
    pub negative_binomial: bool,
    /// Of an earlier fit, for scoring new rows.
    pub dispersion: Option<Dispersion>,
}

/// A plain Poisson problem, until [`Problem::adapted`] has a fit to learn the noise from.
pub struct Robust<'a> {
    plain: Nmf<'a>,
    totals: Vec<f64>,
    settings: Robustness,
}

impl<'a> Robust<'a> {
    pub fn new(plain: Nmf<'a>, settings: Robustness) -> Self {
        Self { totals: plain.rows.totals(), plain, settings }
    }

    /// The problem under the noise that `fit` leaves.
    fn weighted(&self, fit: &Factors) -> Result<Weighted<'_>> {
        let (rows, totals, settings) = (&self.plain.rows, &self.totals, self.settings);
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
        let is_negative_binomial =
            settings.negative_binomial && noise.by_mean * typical > LEAST_EXCESS;
        Ok(Weighted {
            original: self.plain.table(),
            scaled: self
                .plain
                .rescaled(&scales, if is_negative_binomial { noise.by_mean } else { 0.0 }),
            knees: totals.iter().zip(&scales).map(knee).collect(),
            scales,
            sparsity: settings.sparsity,
        })
    }
}

impl Problem for Robust<'_> {
    fn table(&self) -> Table<'_> {
        self.plain.table()
    }

    fn project(&self, basis: Basis) -> Result<Factors> {
        self.plain.project(basis)
    }

    fn solve_scores(&self, basis: Basis) -> Result<Matrix> {
        self.weighted(&self.project(basis.clone())?)?.solve_scores(basis)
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
    original: Table<'a>,
    scaled: Nmf<'a>,
    scales: Vec<f64>,
    knees: Vec<f64>,
    sparsity: f64,
}

/// Makes each component's loadings sum to 1, so that its scores are counts.
fn normalise(factors: &mut Factors) {
    for (loadings, scores) in
        factors.loadings.column_slices_mut().zip(factors.scores.column_slices_mut())
    {
        let total = sum(loadings).max(f64::MIN_POSITIVE);
        loadings.iter_mut().for_each(|loading| *loading /= total);
        scores.iter_mut().for_each(|score| *score *= total);
    }
}

/// For each component, the sum over the rows of `term(score / knee)`.
#[multiversion(targets("x86_64+avx2"))]
fn sum_by_component<Term: Fn(f64) -> f64>(scores: &Matrix, knees: &[f64], term: Term) -> Vec<f64> {
    let (mut terms, mut totals) = (vec![0.0; knees.len()], Vec::new());
    for column in scores.column_slices() {
        for ((out, score), knee) in terms.iter_mut().zip(column).zip(knees) {
            *out = term(score / knee);
        }
        totals.push(sum(&terms));
    }
    totals
}

impl Weighted<'_> {
    /// Applies `by` to each score and its row's scale.
    fn rescale(&self, scores: &mut Matrix, by: impl Fn(f64, f64) -> f64) {
        for column in scores.column_slices_mut() {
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
        *x = ((*x - mean) * weight / noise.noise_sd(mean * weight)).clamp(-CLIP, CLIP);
    }
}

impl Problem for Weighted<'_> {
    fn table(&self) -> Table<'_> {
        self.original.borrowed()
    }

    fn project(&self, basis: Basis) -> Result<Factors> {
        let mut factors = self.scaled.project(basis)?;
        self.rescale(&mut factors.scores, |score, scale| score * scale);
        Ok(factors)
    }

    /// The loadings must sum to 1.
    fn solve_scores(&self, basis: Basis) -> Result<Matrix> {
        let mut factors = self.scaled.project(basis)?;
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
        let prior = self.scaled.update_rates(factors);
        let slopes = sum_by_component(&factors.scores, &self.knees, |size| {
            self.sparsity * size / (size + 1.0)
        });
        let likelihood = self.scaled.update_loadings(factors, method, 1, &|_, c, _| slopes[c])?;
        normalise(factors);
        let penalty = self.sparsity
            * sum(&sum_by_component(
                &factors.scores,
                &self.knees,
                #[inline(always)]
                |size| ln_positive(1.0 + size),
            ));
        self.rescale(&mut factors.scores, |score, scale| score * scale);
        Ok((likelihood + prior - penalty) / self.scaled.stored() as f64)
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

    fn noise_sd(&self, mean: f64) -> f64 {
        self.scaled.noise_sd(mean)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Compressed;
    use crate::fit::factor::tests::{counts, truth};
    use crate::monitor::Monitor;
    use crate::numeric::order::upper_median;
    use crate::testing::assert_close;

    /// With Poisson noise taken as known.
    const SETTINGS: Robustness = Robustness {
        sparsity: 0.5,
        knee: 0.5,
        row_slack: 3.0,
        most_total: f64::INFINITY,
        negative_binomial: false,
        dispersion: Some(Dispersion { base: 1.0, by_total: 0.0, by_mean: 0.0 }),
    };

    fn robust<'a>(data: &Matrix, settings: Robustness, monitor: &'a Monitor) -> Robust<'a> {
        Robust::new(
            Nmf::new(Compressed::from_dense(data.view()), Method::CoordinateDescent, monitor),
            settings,
        )
    }

    #[test]
    fn noisy_rows_and_huge_rows_count_for_less() {
        let (monitor, mut truth) = (Monitor::default(), truth(50, 500.0));
        truth.scores.row_mut(1).fill(1e4);
        truth.scores.row_mut(2).fill(300.0);
        let mut data = counts(&truth);
        data.row_mut(2).iter_mut().step_by(2).for_each(|count| *count *= 2.0);
        let problem = robust(&data, Robustness { most_total: 2e4, ..SETTINGS }, &monitor);
        let scales = problem.weighted(&truth).unwrap().scales;
        assert_close(scales[1], data.row(1).sum() / 2e4, 1e-9);
        assert!(scales[2] > 5.0);
        assert_eq!(upper_median(scales), 1.0);
    }

    #[test]
    fn a_sweep_returns_the_penalised_likelihood() {
        let (monitor, mut fit) = (Monitor::default(), truth(40, 200.0));
        let data = counts(&fit);
        let problem = robust(&data, Robustness { row_slack: f64::INFINITY, ..SETTINGS }, &monitor);
        let objective = problem.weighted(&fit).unwrap().sweep(&mut fit, 5).unwrap();
        let cell = |((i, j), count): ((usize, usize), &f64)| {
            count * (fit.fitted(i, j) + 1e-10).ln() - fit.fitted(i, j)
        };
        let cost = |((i, _), score): ((usize, usize), &f64)| {
            0.5 * (score / (0.5 * (data.row(i).sum() + 1.0).sqrt())).ln_1p()
        };
        let expected = data.indexed_iter().map(cell).sum::<f64>()
            - fit.scores.indexed_iter().map(cost).sum::<f64>();
        assert_close(objective * problem.plain.stored() as f64, expected, 1e-6);
    }

    #[test]
    fn the_penalty_zeroes_more_of_the_unused_scores() {
        let (monitor, mut truth) = (Monitor::default(), truth(300, 200.0));
        normalise(&mut truth);
        let data = counts(&truth);
        let zeros = |sparsity: f64| {
            let problem = robust(&data, Robustness { sparsity, ..SETTINGS }, &monitor);
            let scores = problem.solve_scores(truth.basis()).unwrap();
            (0..300).step_by(3).filter(|&row| scores[(row, 0)] == 0.0).count()
        };
        // Without a penalty, noise makes about half of the 100 positive.
        assert!((35..65).contains(&zeros(0.0)));
        assert!(zeros(0.5) > zeros(0.0) && zeros(5.0) > 95);
    }
}
