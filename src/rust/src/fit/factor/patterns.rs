//! Scores a factorisation by the strongest pattern that it leaves in its residuals.
//!
//! The result is the pattern's variance over what is allowed, and how strongly the pattern shows in
//! the rows of each component. R turns the ratio into a KL divergence and shares it out.

use multiversion::multiversion;

use super::coordinate::LEAST_MEAN;
use super::dispersion::Dispersion;
use super::residual::visit_rows;
use super::Factors;
use crate::data::Table;
use crate::discrepancy::pattern::{Pattern, Residuals};
use crate::error::Result;
use crate::matrix::{self, Columns, Matrix};
use crate::monitor::Monitor;
use crate::numeric::linalg::orthonormalise;
use crate::numeric::order::descending;
use crate::numeric::vector::{add_scaled, dot, sum, Real};
use crate::random::Generator;

/// The strongest pattern of a fit.
pub struct Misfit {
    /// Its variance over the most that is allowed, and at least 1.
    pub ratio: f64,
    /// Each component's relative part in it. Weighted by the components' mean shares of a row,
    /// these average to 1.
    pub parts: Vec<f64>,
}

/// How counts are searched. R/defaults-factors.R gives the values, and the reason for each.
pub struct CountSearch {
    pub mean_offset: f64,
    pub clip: f64,
    /// For each n here, the worst-fitted 1 / n of the rows are searched on their own.
    pub one_in: Vec<f64>,
    pub least_searched: usize,
}

/// Which patterns in spectra are too slight to count. R/defaults-factors.R gives the reasons.
pub struct SpectraSearch {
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

/// An orthonormal basis of the loadings' span, after each feature is divided by its SD.
#[multiversion(targets("x86_64+avx2"))]
fn weighted_basis<T: Real>(loadings: &[T], inverse_sds: &[T], basis: &mut [T]) {
    let len = inverse_sds.len();
    for (axis, loadings) in basis.chunks_exact_mut(len).zip(loadings.chunks_exact(len)) {
        axis.iter_mut().zip(loadings).zip(inverse_sds).for_each(|((a, &l), &p)| *a = l * p);
    }
    orthonormalise(basis, len);
}

/// Removes a row's part in the span of the loadings. That part comes from bounds and penalties on
/// the scores, and not from a missing component.
#[multiversion(targets("x86_64+avx2"))]
fn remove_span<T: Real>(basis: &[T], row: &mut [T]) {
    for axis in basis.chunks_exact(row.len()) {
        add_scaled(row, -dot(axis, row), axis);
    }
}

/// Adds `share` of a row's noise variances to the totals, both as they are and times 1 - leverage.
#[multiversion(targets("x86_64+avx2"))]
fn add_noise<T: Real>(basis: &[T], variances: &[T], share: f64, residuals: &mut Residuals) {
    let mut free = vec![T::one(); variances.len()];
    for axis in basis.chunks_exact(variances.len()) {
        free.iter_mut().zip(axis).for_each(|(free, &a)| *free -= a * a);
    }
    let totals = residuals.variances.iter_mut().zip(&mut residuals.expected);
    for (((total, left), free), variance) in totals.zip(free).zip(variances) {
        *total += share * variance.into_f64();
        *left += share * variance.into_f64() * free.into_f64().max(0.0);
    }
}

fn zero_residuals(table: &Table, fit: &Factors) -> Residuals {
    Residuals::new(table.rows(), table.cols(), fit.k())
}

/// One row's Pearson residuals, with each one's inverse SD and its variance under pure noise.
struct Standardised {
    values: Vec<f32>,
    inverse_sds: Vec<f32>,
    variances: Vec<f32>,
}

/// One row's Pearson residuals. `means` is working space.
#[multiversion(targets("x86_64+avx2"))]
fn standardise(
    counts: &[f64],
    (fit, row): (&Factors, usize),
    noise: &Dispersion,
    mean_offset: f64,
    means: &mut [f64],
    out: &mut Standardised,
) {
    fit.fitted_row(row, means);
    let total = sum(counts);
    let outs = out.values.iter_mut().zip(&mut out.inverse_sds).zip(&mut out.variances);
    for (((value, inverse_sd), variance), (count, &fitted)) in outs.zip(counts.iter().zip(&*means))
    {
        let mean = if fitted > LEAST_MEAN { fitted } else { 0.0 };
        *inverse_sd = (((mean + mean_offset) * noise.index(total, mean)) as f32).sqrt().recip();
        *value = (count - mean) as f32 * *inverse_sd;
        *variance = mean as f32 / (mean + mean_offset) as f32;
    }
}

/// Pearson residuals. Each row needs its own basis, which is most of the work, so single precision
/// is used.
fn count_residuals(
    table: &Table,
    fit: &Factors,
    mean_offset: f64,
    monitor: &Monitor,
) -> Result<Residuals> {
    let (lines, zeros) = (table.row_lines(), vec![0.0; table.cols()]);
    let noise = Dispersion::estimate(lines, &lines.totals(), fit);
    let loadings: Vec<f32> =
        fit.loadings.values().iter().map(|&value| f32::flushed(value)).collect();
    let (mut residuals, mut basis) = (zero_residuals(table, fit), loadings.clone());
    let (mut counts, mut means) = (vec![0.0; table.cols()], vec![0.0; table.cols()]);
    let mut own =
        Standardised { values: zeros.clone(), inverse_sds: zeros.clone(), variances: zeros };
    for row in 0..table.rows() {
        monitor.check()?;
        lines.copy_line(row, &mut counts);
        standardise(&counts, (fit, row), &noise, mean_offset, &mut means, &mut own);
        if let Some(rates) = fit.rates_of_row(row) {
            own.inverse_sds.iter_mut().zip(rates).for_each(|(by, &rate)| *by *= rate as f32);
        }
        weighted_basis(&loadings, &own.inverse_sds, &mut basis);
        remove_span(&basis, &mut own.values);
        residuals.set_row(row, &own.values);
        add_noise(&basis, &own.variances, 1.0 / table.rows() as f64, &mut residuals);
    }
    Ok(residuals)
}

/// Each component's share of each row.
fn shares(fit: &Factors) -> Matrix {
    let (rows, k) = (fit.scores.nrows(), fit.k());
    let sizes: Vec<f64> =
        fit.loadings.column_slices().map(|c| c.iter().map(|x| x.abs()).sum()).collect();
    let part = |i: usize, c: usize| fit.scores[(i, c)].abs() * sizes[c];
    let totals: Vec<f64> = (0..rows).map(|i| (0..k).map(|c| part(i, c)).sum()).collect();
    matrix::from_fn(rows, k, |i, c| part(i, c) / totals[i].max(f64::MIN_POSITIVE))
}

impl Misfit {
    fn new(ratio: f64, fit: &Factors, squared_positions: &[f64]) -> Self {
        let shares = shares(fit);
        let typical = sum(squared_positions) / sum(shares.values());
        let part =
            |own: &[f64]| dot(own, squared_positions) / (sum(own) * typical).max(f64::MIN_POSITIVE);
        Self { ratio: ratio.max(1.0), parts: shares.column_slices().map(part).collect() }
    }
}

impl CountSearch {
    pub fn misfit(
        &self,
        table: &Table,
        fit: &Factors,
        rng: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Misfit> {
        let mut residuals = count_residuals(table, fit, self.mean_offset, monitor)?;
        let worst_first = descending(residuals.row_squares());
        residuals.balance(self.clip);
        let (squares, rows) = (residuals.row_squares(), table.rows());
        let (mut ratio, mut squared_positions) = (1.0, vec![0.0; rows]);
        let counts = self.one_in.iter().map(|&one_in| rows / one_in as usize);
        for count in counts.take_while(|&count| count >= self.least_searched.min(rows)) {
            monitor.check()?;
            let found = residuals.strongest(&worst_first[..count], &squares, rng);
            if let Some(pattern) = found.filter(|found| found.variance > ratio * found.noise_edge) {
                ratio = pattern.variance / pattern.noise_edge;
                squared_positions = pattern.squared_positions();
            }
        }
        Ok(Misfit::new(ratio, fit, &squared_positions))
    }
}

/// For Gaussian noise with each feature's `sd`. Also returns the mean sum of squares of a row.
fn spectra_residuals(
    table: &Table,
    fit: &Factors,
    sd: &[f64],
    monitor: &Monitor,
) -> Result<(Residuals, f64)> {
    // A constant feature has no noise to judge.
    let inverse_sds: Vec<f64> =
        sd.iter().map(|&sd| if sd > 0.0 { 1.0 / sd } else { 0.0 }).collect();
    let share = 1.0 / table.rows() as f64;
    let variances: Vec<f64> = sd.iter().map(|&sd| f64::from(sd > 0.0)).collect();
    let (mut residuals, mut basis) = (zero_residuals(table, fit), fit.loadings.values().to_vec());
    weighted_basis(fit.loadings.values(), &inverse_sds, &mut basis);
    add_noise(&basis, &variances, 1.0, &mut residuals);
    let (mut power, mut row) = (0.0, vec![0.0; table.cols()]);
    visit_rows(table, fit, monitor, |rows| {
        for i in 0..rows.len {
            for (j, (x, fitted)) in rows.observed.iter().zip(&rows.fitted).enumerate() {
                power += share * x[i].powi(2);
                row[j] = (x[i] - fitted[i]) * inverse_sds[j];
            }
            remove_span(&basis, &mut row);
            residuals.set_row(rows.start + i, &row);
        }
    })?;
    Ok((residuals, power))
}

impl SpectraSearch {
    /// The variance up to which this pattern is slight. `power` is a row's mean sum of squares.
    fn slight_variance(
        &self,
        pattern: &Pattern,
        residuals: &Residuals,
        units: &[f64],
        power: f64,
    ) -> f64 {
        let along_axis: f64 = pattern.axis.iter().zip(units).map(|(a, unit)| a * a * unit).sum();
        let white = self.white_noise * sum(&residuals.expected) / sum(&residuals.variances);
        let rest = dot(units, &residuals.expected) - (pattern.variance - 1.0) * along_axis - white;
        let weight = self.symmetric_weight + (1.0 - self.symmetric_weight) * pattern.asymmetry();
        let slight = self.slight_share * (power * rest.max(0.0)).sqrt() / weight;
        1.0 + slight.max(self.least_share * power) / along_axis
    }

    pub fn misfit(
        &self,
        table: &Table,
        fit: &Factors,
        sd: &[f64],
        rng: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Misfit> {
        let (mut residuals, power) = spectra_residuals(table, fit, sd, monitor)?;
        let factors = residuals.balance_features();
        let rows: Vec<usize> = (0..table.rows()).collect();
        let Some(pattern) = residuals.strongest(&rows, &residuals.row_squares(), rng) else {
            return Ok(Misfit { ratio: 1.0, parts: vec![0.0; fit.k()] });
        };
        // What a variance of 1 in each rescaled feature is, in the data's units.
        let unit =
            |(sd, &factor): (&f64, &f64)| if factor > 0.0 { (sd / factor).powi(2) } else { 0.0 };
        let units: Vec<f64> = sd.iter().zip(&factors).map(unit).collect();
        let allowed =
            pattern.noise_edge.max(self.slight_variance(&pattern, &residuals, &units, power));
        Ok(Misfit::new(pattern.variance / allowed, fit, &pattern.squared_positions()))
    }
}
