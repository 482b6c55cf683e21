//! The strongest pattern in residuals that should be noise: their leading principal component.
//!
//! A missing component leaves an eigenvalue above the Marchenko-Pastur edge, which is the most that
//! pure noise gives. Noise of the wrong size or shape does not.

use multiversion::multiversion;
use ndarray::Array2;

use crate::data::points::ROW_MAJOR;
use crate::numeric::eigen::leading_eigenvector;
use crate::numeric::order::quantile;
use crate::numeric::vector::{add_scaled, dot, sum, Real};
use crate::random::{normal, Generator};

/// Standardised residuals, with their part along the fitted components removed.
pub struct Residuals {
    /// Row-major. Reading them is most of the work, and single precision halves it.
    values: Array2<f32>,
    /// Each feature's variance as pure noise: 1, or less for rare counts.
    pub variances: Vec<f64>,
    /// What is left of those variances after the fit has absorbed its part, by leverage.
    pub expected: Vec<f64>,
    /// How many components were fitted.
    pub rank: usize,
}

pub struct Pattern {
    /// Over the features, of length 1.
    pub axis: Vec<f64>,
    /// Each row's position on the axis, or 0 if it was not searched.
    pub positions: Vec<f64>,
    /// The variance along the axis, as a multiple of the noise's.
    pub variance: f64,
    /// The largest such variance that pure noise would give.
    pub noise_edge: f64,
}

impl Pattern {
    pub fn squared_positions(&self) -> Vec<f64> {
        self.positions.iter().map(|position| position * position).collect()
    }

    /// The difference between the sums of squares on the two sides of the median, over their total.
    /// It is 0 for a symmetric pattern, and 1 if all rows that depart go the same way.
    pub fn asymmetry(&self) -> f64 {
        let median = quantile(&mut self.positions.clone(), 0.5);
        let offsets = self.positions.iter().map(|position| position - median);
        let excess: f64 = offsets.clone().map(|offset| offset * offset.abs()).sum();
        excess.abs() / offsets.map(|offset| offset * offset).sum::<f64>().max(f64::MIN_POSITIVE)
    }
}

/// The factor that takes a sum of squares to its target, or 0 if the sum is only rounding error.
fn factor_to(target: f64, square: f64) -> f64 {
    if square > 1e-14 {
        (target / square).sqrt()
    } else {
        0.0
    }
}

/// Adds these rows' scatter matrix times `vector` to `out`.
#[multiversion(targets("x86_64+avx2"))]
fn add_scatter(residuals: &Residuals, rows: &[usize], vector: &[f32], out: &mut [f64]) {
    let mut total = vec![0.0; vector.len()];
    for &row in rows {
        add_scaled(&mut total, dot(residuals.row(row), vector), residuals.row(row));
    }
    out.iter_mut().zip(total).for_each(|(out, total)| *out += f64::from(total));
}

/// Multiplies each feature by its factor. With a `target`, it then takes each row's sum of squares
/// to that, and clips it at `limit`. Returns each feature's mean square.
#[multiversion(targets("x86_64+avx2"))]
fn rescale(values: &mut Array2<f32>, factors: &[f32], target: Option<f64>, limit: f32) -> Vec<f64> {
    let (mut squares, share) =
        (vec![0.0; factors.len()], factors.len() as f64 / values.len() as f64);
    for row in values.rows_mut() {
        let row = row.into_slice().expect(ROW_MAJOR);
        for (x, factor) in row.iter_mut().zip(factors) {
            *x *= factor;
        }
        let factor = match target {
            Some(target) => factor_to(target, dot(row, row).into()) as f32,
            None => 1.0,
        };
        for (x, square) in row.iter_mut().zip(&mut squares) {
            *x = (*x * factor).clamp(-limit, limit);
            *square += f64::from(*x * *x);
        }
    }
    squares.into_iter().map(|square: f64| share * square).collect()
}

fn to_single(values: &[f64]) -> Vec<f32> {
    values.iter().map(|&value| f32::flushed(value)).collect()
}

impl Residuals {
    pub fn new(rows: usize, features: usize, rank: usize) -> Self {
        let zeros = vec![0.0; features];
        Self {
            values: Array2::zeros((rows, features)),
            variances: zeros.clone(),
            expected: zeros,
            rank,
        }
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[f32] {
        self.values.row(row).to_slice().expect(ROW_MAJOR)
    }

    pub fn set_row<T: Real>(&mut self, row: usize, values: &[T]) {
        let own = self.values.row_mut(row).into_slice().expect(ROW_MAJOR).iter_mut();
        own.zip(values)
            .for_each(|(own, &value)| *own = f32::flushed(value.into_f64().clamp(-1e15, 1e15)));
    }

    pub fn row_squares(&self) -> Vec<f64> {
        (0..self.values.nrows()).map(|row| dot(self.row(row), self.row(row)).into()).collect()
    }

    fn feature_factors(&self, squares: Vec<f64>) -> Vec<f64> {
        self.expected.iter().zip(squares).map(|(&e, square)| factor_to(e, square)).collect()
    }

    /// Scales each feature to its expected variance, and returns the factors.
    pub fn balance_features(&mut self) -> Vec<f64> {
        let squares =
            rescale(&mut self.values, &vec![1.0; self.expected.len()], None, f32::INFINITY);
        let factors = self.feature_factors(squares);
        rescale(&mut self.values, &to_single(&factors), None, f32::INFINITY);
        factors
    }

    /// Scales rows and features in turn to their expected variances, so that neither a noisy row
    /// nor a noisy feature is a pattern. Midway, values are clipped at `clip` standard deviations.
    pub fn balance(&mut self, clip: f64) {
        let (target, mut factors) = (self.expected.iter().sum(), vec![1.0; self.expected.len()]);
        for round in 0..5 {
            let limit = if round == 2 { clip as f32 } else { f32::INFINITY };
            let squares = rescale(&mut self.values, &factors, Some(target), limit);
            factors = to_single(&self.feature_factors(squares));
        }
        rescale(&mut self.values, &factors, None, f32::INFINITY);
    }

    /// The upper edge of the Marchenko-Pastur law for these unequal variances: the least value of
    /// `1 / u + sum(expected / (1 - variance * u)) / rows`.
    fn marchenko_pastur_edge(&self, rows: f64) -> f64 {
        let terms = || self.variances.iter().zip(&self.expected);
        let (mut low, mut high) = (0.0, 1.0 / self.variances.iter().copied().fold(0.0, f64::max));
        for _ in 0..40 {
            let u = (low + high) / 2.0;
            let rise: f64 = terms().map(|(v, e)| v * e / (1.0 - v * u).powi(2)).sum();
            *(if rise * u * u < rows { &mut low } else { &mut high }) = u;
        }
        1.0 / low + terms().map(|(v, e)| e / (1.0 - v * low)).sum::<f64>() / rows
    }

    /// The strongest pattern among these rows, given every row's sum of `squares`. `None` if the
    /// fit has left no degrees of freedom.
    pub fn strongest(
        &self,
        rows: &[usize],
        squares: &[f64],
        rng: &mut Generator,
    ) -> Option<Pattern> {
        let rank = self.rank as f64;
        let all_rows = squares.iter().filter(|&&square| square > 0.0).count() as f64;
        let features = self.expected.iter().filter(|&&square| square > 0.0).count() as f64 - rank;
        let searched = rows.iter().filter(|&&row| squares[row] > 0.0).count() as f64;
        if all_rows <= rank || features <= 1.0 || searched < 2.0 {
            return None;
        }
        let free_rows = searched * (1.0 - rank / all_rows);
        let start = self.expected.iter().map(|_| normal(rng)).collect();
        let axis = leading_eigenvector(start, |v, out| add_scatter(self, rows, &to_single(v), out));
        let (mut positions, single_axis) = (vec![0.0; squares.len()], to_single(&axis));
        rows.iter().for_each(|&row| positions[row] = dot(self.row(row), &single_axis).into());
        let level = rows.iter().map(|&row| squares[row]).sum::<f64>() / sum(&self.expected);
        let (root_rows, root_features) = (free_rows.sqrt(), features.sqrt());
        // Rows that were selected for their misfit get an allowance of one Tracy-Widom unit.
        let allowance = f64::from(searched < all_rows)
            * (1.0 / root_rows + 1.0 / root_features).cbrt()
            / (root_rows + root_features);
        Some(Pattern {
            variance: dot(&positions, &positions) / level,
            noise_edge: self.marchenko_pastur_edge(free_rows) * (1.0 + allowance),
            axis,
            positions,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::points::from_rows;
    use crate::matrix::{Columns, ColumnsMut};
    use crate::random::Seed;
    use crate::testing::{assert_close, normal_sample};

    fn strongest_in(variances: Vec<f64>, spike: f64) -> Pattern {
        let mut values = normal_sample(variances.len(), 2000, 1);
        for row in values.column_slices_mut() {
            row.iter_mut().zip(&variances).for_each(|(x, v)| *x *= v.sqrt());
            row[0] *= spike.sqrt();
        }
        let values = from_rows(to_single(values.values()), variances.len());
        let residuals = Residuals { values, expected: variances.clone(), variances, rank: 0 };
        residuals
            .strongest(
                &(0..2000).collect::<Vec<_>>(),
                &residuals.row_squares(),
                &mut Seed(2).generator(),
            )
            .unwrap()
    }

    #[test]
    fn noise_reaches_the_edge_whatever_its_variances() {
        let equal = strongest_in(vec![1.0; 200], 1.0);
        assert_close(equal.noise_edge, (1.0 + 0.1_f64.sqrt()).powi(2), 1e-9);
        let unequal = strongest_in((0..200).map(|j| f64::from(1 + j % 10) / 10.0).collect(), 1.0);
        for pattern in [equal, unequal] {
            assert_close(pattern.variance / pattern.noise_edge, 1.0, 0.04);
        }
    }

    #[test]
    fn asymmetry_runs_from_a_mirror_image_to_a_single_tail() {
        let of = |positions: &[f64]| {
            let positions = positions.to_vec();
            Pattern { axis: vec![], positions, variance: 1.0, noise_edge: 1.0 }.asymmetry()
        };
        assert_close(of(&[3.0, 4.0, 5.0, 6.0, 7.0]), 0.0, 1e-12);
        assert_close(of(&[5.0, 5.0, 5.0, 4.0, -9.0]), 1.0, 1e-12);
        assert_close(of(&[-1.0, 0.0, 2.0]), 3.0 / 5.0, 1e-12);
    }

    #[test]
    fn a_spike_has_the_variance_that_theory_gives() {
        let pattern = strongest_in(vec![1.0; 200], 3.0);
        assert_close(pattern.variance, 3.0 * (1.0 + 0.1 / 2.0), 0.2);
        assert!(pattern.axis[0].abs() > 0.9);
    }
}
