//! Scores a factorisation by the strongest pattern that it leaves in its noise. The components
//! share the misfit according to how strongly the pattern shows in what each explains.

use multiversion::multiversion;

use super::dispersion::Dispersion;
use super::line::LEAST_MEAN;
use super::residual::visit_rows;
use super::Factors;
use crate::data::{Matrix, Table};
use crate::discrepancy::pattern::{nats, Pattern, Residuals};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::linalg::orthonormalise;
use crate::numeric::vector::{add_scaled, dot, sum, Real};
use crate::random::Generator;

/// Added to a count's mean, so that one event where none was expected stays finite.
const MEAN_OFFSET: f64 = 0.2;
/// A rare component hides among all the rows, so the worst-fitted are also searched alone: one
/// row in each of these.
const SEARCHED: [usize; 3] = [1, 4, 16];
const LEAST_SEARCHED: usize = 5;

/// The Gaussian noise of spectra, and the patterns in it that are too slight to count. R/select-defaults.R says why.
pub struct Measurements {
    pub sd: Vec<f64>,
    /// The mean square in a row that is known to be white noise, or 0.
    pub white_noise: f64,
    /// A one-sided pattern is slight if its variance is under this share of the product of two root
    /// mean squares: the data's, and that of whatever else is left but white noise.
    pub slight_share: f64,
    /// Any pattern is slight under this share of the data's mean square.
    pub least_share: f64,
    /// The symmetric part of a pattern's variance counts this much.
    pub symmetric_weight: f64,
}

/// The directions that the fit can reach in a row whose features have these precisions.
#[multiversion(targets("x86_64+avx2"))]
fn span<T: Real>(loadings: &[T], precisions: &[T], basis: &mut [T]) {
    let len = precisions.len();
    for (axis, loadings) in basis.chunks_exact_mut(len).zip(loadings.chunks_exact(len)) {
        axis.iter_mut().zip(loadings).zip(precisions).for_each(|((a, &l), &p)| *a = l * p);
    }
    orthonormalise(basis, len);
}

/// What lies in the span comes from bounds and penalties on the scores, not from a missing
/// component.
#[multiversion(targets("x86_64+avx2"))]
fn remove_span<T: Real>(basis: &[T], row: &mut [T]) {
    for axis in basis.chunks_exact(row.len()) {
        add_scaled(row, -dot(axis, row), axis);
    }
}

/// Records the noise of this `share` of the rows, and what the span's leverage leaves of it.
#[multiversion(targets("x86_64+avx2"))]
fn add_noise<T: Real>(basis: &[T], variances: &[T], share: f64, residuals: &mut Residuals) {
    let mut free = vec![T::one(); variances.len()];
    for axis in basis.chunks_exact(variances.len()) {
        free.iter_mut().zip(axis).for_each(|(free, &a)| *free -= a * a);
    }
    let totals = residuals.variances.iter_mut().zip(&mut residuals.expected);
    for (((total, left), free), variance) in totals.zip(free).zip(variances) {
        *total += share * variance.double();
        *left += share * variance.double() * free.double().max(0.0);
    }
}

fn no_residuals(table: &Table, fit: &Factors) -> Residuals {
    Residuals::new(table.rows(), table.cols(), fit.k())
}

/// One row's standardised counts, with the precision and the variance as pure noise of each.
struct Standardised {
    values: Vec<f32>,
    precisions: Vec<f32>,
    variances: Vec<f32>,
}

/// `means` is room for the row's fitted values.
#[multiversion(targets("x86_64+avx2"))]
fn standardise(
    counts: &[f64],
    (fit, row): (&Factors, usize),
    noise: &Dispersion,
    means: &mut [f64],
    out: &mut Standardised,
) {
    fit.fitted_row(row, means);
    let total = sum(counts);
    let outs = out.values.iter_mut().zip(&mut out.precisions).zip(&mut out.variances);
    for (((value, precision), variance), (count, &fitted)) in outs.zip(counts.iter().zip(&*means)) {
        let mean = if fitted > LEAST_MEAN { fitted } else { 0.0 };
        *precision = (((mean + MEAN_OFFSET) * noise.index(total, mean)) as f32).sqrt().recip();
        *value = (count - mean) as f32 * *precision;
        *variance = mean as f32 / (mean + MEAN_OFFSET) as f32;
    }
}

/// Each row has its own span, which is most of the work. Single precision halves it.
fn count_residuals(table: &Table, fit: &Factors, monitor: &Monitor) -> Result<Residuals> {
    let (lines, zeros) = (table.row_lines(), vec![0.0; table.cols()]);
    let noise = Dispersion::estimate(lines, &lines.totals(), fit);
    let loadings: Vec<f32> = fit.loadings.values.iter().map(|&value| f32::of(value)).collect();
    let (mut residuals, mut basis) = (no_residuals(table, fit), loadings.clone());
    let (mut counts, mut means) = (vec![0.0; table.cols()], vec![0.0; table.cols()]);
    let mut own =
        Standardised { values: zeros.clone(), precisions: zeros.clone(), variances: zeros };
    for row in 0..table.rows() {
        monitor.check()?;
        lines.spread(row, &mut counts);
        standardise(&counts, (fit, row), &noise, &mut means, &mut own);
        span(&loadings, &own.precisions, &mut basis);
        remove_span(&basis, &mut own.values);
        residuals.set_row(row, &own.values);
        add_noise(&basis, &own.variances, 1.0 / table.rows() as f64, &mut residuals);
    }
    Ok(residuals)
}

/// Each component's share of each row.
fn shares(fit: &Factors) -> Matrix {
    let (rows, k) = (fit.scores.rows, fit.k());
    let sizes: Vec<f64> =
        fit.loadings.view().columns().map(|c| c.iter().map(|x| x.abs()).sum()).collect();
    let part = |i: usize, c: usize| fit.scores[(i, c)].abs() * sizes[c];
    let totals: Vec<f64> = (0..rows).map(|i| (0..k).map(|c| part(i, c)).sum()).collect();
    Matrix::from_fn(rows, k, |i, c| part(i, c) / totals[i].max(f64::MIN_POSITIVE))
}

/// Weighted by the components' mean shares, these average to `misfit`.
fn share_out(misfit: f64, shares: &Matrix, energies: &[f64]) -> Vec<f64> {
    let typical = sum(energies) / sum(&shares.values);
    let own =
        |shares: &[f64]| dot(shares, energies) / (sum(shares) * typical).max(f64::MIN_POSITIVE);
    shares.view().columns().map(|shares| misfit * own(shares)).collect()
}

/// Each component's discrepancy, for rows of counts.
pub fn in_counts(
    table: &Table,
    fit: &Factors,
    rng: &mut Generator,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut residuals = count_residuals(table, fit, monitor)?;
    let squares = residuals.row_squares();
    let mut worst_first: Vec<usize> = (0..squares.len()).collect();
    worst_first.sort_by(|&a, &b| squares[b].total_cmp(&squares[a]));
    residuals.balance();
    let squares = residuals.row_squares();
    let mut found = (1.0, vec![0.0; squares.len()]);
    for count in SEARCHED.map(|one_in| squares.len() / one_in) {
        monitor.check()?;
        if count < LEAST_SEARCHED.min(squares.len()) {
            break;
        }
        match residuals.strongest(&worst_first[..count], &squares, rng) {
            Some(one) if one.variance > found.0 * one.chance => {
                found = (one.variance / one.chance, one.energies())
            }
            _ => {}
        }
    }
    Ok(share_out(nats(found.0), &shares(fit), &found.1))
}

impl Measurements {
    /// Also returns the data's mean square in a row.
    fn residuals(
        &self,
        table: &Table,
        fit: &Factors,
        monitor: &Monitor,
    ) -> Result<(Residuals, f64)> {
        // A constant feature has no noise to judge.
        let precisions: Vec<f64> =
            self.sd.iter().map(|&sd| if sd > 0.0 { 1.0 / sd } else { 0.0 }).collect();
        let share = 1.0 / table.rows() as f64;
        let variances: Vec<f64> = self.sd.iter().map(|&sd| f64::from(sd > 0.0)).collect();
        let (mut residuals, mut basis) = (no_residuals(table, fit), fit.loadings.values.clone());
        span(&fit.loadings.values, &precisions, &mut basis);
        add_noise(&basis, &variances, 1.0, &mut residuals);
        let (mut power, mut row) = (0.0, vec![0.0; table.cols()]);
        visit_rows(table, fit, monitor, |rows| {
            for i in 0..rows.len {
                for (j, (x, fitted)) in rows.observed.iter().zip(&rows.fitted).enumerate() {
                    power += share * x[i].powi(2);
                    row[j] = (x[i] - fitted[i]) * precisions[j];
                }
                remove_span(&basis, &mut row);
                residuals.set_row(rows.start + i, &row);
            }
        })?;
        Ok((residuals, power))
    }

    /// The variance up to which this pattern is slight. `factors` turned the standardised
    /// residuals into those that it was found in.
    fn slight_variance(
        &self,
        pattern: &Pattern,
        residuals: &Residuals,
        factors: &[f64],
        power: f64,
    ) -> f64 {
        // What a variance of 1 in each searched feature is, in the data's units.
        let unit =
            |(sd, &factor): (&f64, &f64)| if factor > 0.0 { (sd / factor).powi(2) } else { 0.0 };
        let units: Vec<f64> = self.sd.iter().zip(factors).map(unit).collect();
        let along_axis: f64 = pattern.axis.iter().zip(&units).map(|(a, unit)| a * a * unit).sum();
        let white = self.white_noise * sum(&residuals.expected) / sum(&residuals.variances);
        let rest = dot(&units, &residuals.expected) - (pattern.variance - 1.0) * along_axis - white;
        let weight =
            self.symmetric_weight + (1.0 - self.symmetric_weight) * pattern.one_sidedness();
        let slight = self.slight_share * (power * rest.max(0.0)).sqrt() / weight;
        1.0 + slight.max(self.least_share * power) / along_axis
    }

    /// Each component's discrepancy.
    pub fn discrepancies(
        &self,
        table: &Table,
        fit: &Factors,
        rng: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Vec<f64>> {
        let (mut residuals, power) = self.residuals(table, fit, monitor)?;
        let factors = residuals.balance_features();
        let Some(pattern) = residuals.strongest(
            &(0..table.rows()).collect::<Vec<_>>(),
            &residuals.row_squares(),
            rng,
        ) else {
            return Ok(vec![0.0; fit.k()]);
        };
        let allowed =
            pattern.chance.max(self.slight_variance(&pattern, &residuals, &factors, power));
        let misfit = nats(pattern.variance / allowed);
        Ok(share_out(misfit, &shares(fit), &pattern.energies()))
    }
}
