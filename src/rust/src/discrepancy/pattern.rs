//! The strongest pattern in a table that should be noise. A missing component leaves one, and
//! noise of the wrong size or shape does not.

use multiversion::multiversion;

use crate::data::Matrix;
use crate::numeric::lanczos::leading_eigenvector;
use crate::numeric::vector::{add_scaled, dot, sum};
use crate::random::{normal, Generator};

/// A value counts as at most this many standard deviations, so that two outliers are no pattern.
const CLIP: f64 = 4.0;

/// Standardised residuals, with nothing left along the fitted components.
pub struct Residuals {
    /// Features by rows.
    pub values: Matrix,
    /// Each feature's variance as pure noise: 1, or less for rare counts.
    pub variances: Vec<f64>,
    /// What the fit's leverage leaves of those.
    pub expected: Vec<f64>,
    /// How many components were fitted.
    pub rank: usize,
}

pub struct Pattern {
    /// Over the features, of length 1.
    pub axis: Vec<f64>,
    /// Each row's squared position on the axis, or 0 if it was not searched.
    pub energies: Vec<f64>,
    /// The variance along the axis, as a multiple of the noise's.
    pub variance: f64,
    /// The most that pure noise would give.
    pub chance: f64,
}

/// The KL divergence of a normal with this variance from a standard one. Less variance than
/// allowed is no misfit.
pub fn nats(ratio: f64) -> f64 {
    let ratio = ratio.max(1.0);
    (ratio - 1.0 - ratio.ln()) / 2.0
}

/// The factor that takes a mean square to its target. Rounding error is not blown up.
fn factor_to(target: f64, square: f64) -> f64 {
    if square > 1e-14 {
        (target / square).sqrt()
    } else {
        0.0
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_scatter(values: &Matrix, rows: &[usize], vector: &[f64], out: &mut [f64]) {
    for &row in rows {
        add_scaled(out, dot(values.column(row), vector), values.column(row));
    }
}

impl Residuals {
    pub fn row_squares(&self) -> Vec<f64> {
        self.values.view().columns().map(|row| dot(row, row)).collect()
    }

    /// Gives each feature its expected size, and returns what each was multiplied by.
    pub fn balance_features(&mut self) -> Vec<f64> {
        let (mut squares, share) = (vec![0.0; self.values.rows], 1.0 / self.values.cols as f64);
        for row in self.values.view().columns() {
            squares.iter_mut().zip(row).for_each(|(square, x)| *square += share * x * x);
        }
        let factors: Vec<f64> =
            self.expected.iter().zip(squares).map(|(&e, square)| factor_to(e, square)).collect();
        for row in self.values.columns_mut() {
            row.iter_mut().zip(&factors).for_each(|(x, factor)| *x *= factor);
        }
        factors
    }

    /// Evens out rows and features in turn, so that neither a noisy row nor a noisy feature is a
    /// pattern.
    pub fn balance(&mut self) {
        let target: f64 = self.expected.iter().sum();
        for round in 0..5 {
            for row in self.values.columns_mut() {
                let factor = factor_to(target, dot(row, row));
                let limit = if round == 2 { CLIP } else { f64::INFINITY };
                row.iter_mut().for_each(|x| *x = (*x * factor).clamp(-limit, limit));
            }
            self.balance_features();
        }
    }

    /// The upper edge of the Marchenko-Pastur law for these unequal variances: the least value of
    /// `1 / u + sum(expected / (1 - variance * u)) / rows`.
    fn edge(&self, rows: f64) -> f64 {
        let terms = || self.variances.iter().zip(&self.expected);
        let (mut low, mut high) = (0.0, 1.0 / self.variances.iter().copied().fold(0.0, f64::max));
        for _ in 0..40 {
            let u = (low + high) / 2.0;
            let rise: f64 = terms().map(|(v, e)| v * e / (1.0 - v * u).powi(2)).sum();
            *(if rise * u * u < rows { &mut low } else { &mut high }) = u;
        }
        1.0 / low + terms().map(|(v, e)| e / (1.0 - v * low)).sum::<f64>() / rows
    }

    /// Among these rows. `None` if the fit has left no room for one.
    pub fn strongest(&self, rows: &[usize], rng: &mut Generator) -> Option<Pattern> {
        let (squares, rank) = (self.row_squares(), self.rank as f64);
        let all_rows = squares.iter().filter(|&&square| square > 0.0).count() as f64;
        let features = self.expected.iter().filter(|&&square| square > 0.0).count() as f64 - rank;
        let searched = rows.iter().filter(|&&row| squares[row] > 0.0).count() as f64;
        if all_rows <= rank || features <= 1.0 || searched < 2.0 {
            return None;
        }
        let free_rows = searched * (1.0 - rank / all_rows);
        let start = self.expected.iter().map(|_| normal(rng)).collect();
        let axis = leading_eigenvector(start, |v, out| add_scatter(&self.values, rows, v, out));
        let mut energies = vec![0.0; self.values.cols];
        rows.iter().for_each(|&row| energies[row] = dot(self.values.column(row), &axis).powi(2));
        let level = rows.iter().map(|&row| squares[row]).sum::<f64>() / sum(&self.expected);
        let (few, many) = (free_rows.sqrt(), features.sqrt());
        // Rows picked for their misfit get one Tracy-Widom unit of allowance.
        let picked =
            f64::from(searched < all_rows) * (1.0 / few + 1.0 / many).cbrt() / (few + many);
        Some(Pattern {
            variance: energies.iter().sum::<f64>() / level,
            chance: self.edge(free_rows) * (1.0 + picked),
            axis,
            energies,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;
    use crate::testing::{assert_close, normal_sample};

    fn strongest_in(variances: Vec<f64>, spike: f64) -> Pattern {
        let mut values = normal_sample(variances.len(), 2000, 1);
        for row in values.columns_mut() {
            row.iter_mut().zip(&variances).for_each(|(x, v)| *x *= v.sqrt());
            row[0] *= spike.sqrt();
        }
        let residuals = Residuals { values, expected: variances.clone(), variances, rank: 0 };
        residuals.strongest(&(0..2000).collect::<Vec<_>>(), &mut Seed(2).generator()).unwrap()
    }

    #[test]
    fn noise_reaches_the_edge_whatever_its_variances() {
        let equal = strongest_in(vec![1.0; 200], 1.0);
        assert_close(equal.chance, (1.0 + 0.1_f64.sqrt()).powi(2), 1e-9);
        let unequal = strongest_in((0..200).map(|j| f64::from(1 + j % 10) / 10.0).collect(), 1.0);
        for pattern in [equal, unequal] {
            assert_close(pattern.variance / pattern.chance, 1.0, 0.04);
        }
    }

    #[test]
    fn a_spike_has_the_variance_that_theory_gives() {
        let pattern = strongest_in(vec![1.0; 200], 3.0);
        assert_close(pattern.variance, 3.0 * (1.0 + 0.1 / 2.0), 0.2);
        assert!(pattern.axis[0].abs() > 0.9);
    }
}
