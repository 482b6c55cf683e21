//! Overdispersion: how much more the counts vary than Poisson counts would.

use super::Factors;
use crate::data::Compressed;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::order::quantile;

/// A count with a smaller mean says almost nothing about its variance.
const INFORMATIVE_MEAN: f64 = 1.0;
/// About this many cells are read, which gives the variance to within a few percent.
const CELLS: usize = 8000;
/// A squared residual counts as at most this many variances, so that outliers do not set them.
const CLIP: f64 = 12.0;
const MEDIAN_OF_SQUARED_NORMAL: f64 = 0.455;

/// A count's variance is `mean * (base + by_total * total + by_mean * mean)`, where `total` is its
/// row's. The three terms allow for counts that come in bursts, for loadings that vary from row to
/// row, and for negative binomial noise.
#[derive(Clone, Copy, Debug)]
pub struct Dispersion {
    pub base: f64,
    pub by_total: f64,
    pub by_mean: f64,
}

/// A cell's terms in the variance, and its squared residual over its mean.
type Cell = ([f64; 3], f64);

/// About `wanted` evenly spread cells, less those whose mean is too small.
fn informative_cells(rows: &Compressed, totals: &[f64], fit: &Factors, wanted: usize) -> Vec<Cell> {
    let (n, d) = (rows.count(), rows.length);
    let stride = (n * d).div_ceil(wanted);
    let cell = |number: usize| {
        // A hashed offset, since a regular stride could land in the same columns of every row.
        let place = number * stride + (number.wrapping_mul(0x9E37_79B1) >> 8) % stride;
        let (i, j) = (place / d, place % d);
        let mean = fit.fitted(i, j);
        (mean > INFORMATIVE_MEAN)
            .then(|| ([1.0, totals[i], mean], (rows.at(i, j) - mean).powi(2) / mean))
    };
    (0..n * d / stride).filter_map(cell).collect()
}

impl Dispersion {
    const POISSON: Self = Self { base: 1.0, by_total: 0.0, by_mean: 0.0 };

    /// For a fit whose scores and loadings were all free.
    pub fn estimate(rows: &Compressed, totals: &[f64], fit: &Factors) -> Self {
        let freedom = |size: usize| size.saturating_sub(fit.k()).max(1) as f64 / size as f64;
        Self::with_freedom(rows, totals, fit, freedom(rows.count()) * freedom(rows.length), CELLS)
    }

    /// Maximises a Gaussian likelihood of the residuals by multiplicative steps. The fit has left
    /// them this share of their degrees of `freedom`. It reads about `wanted` cells.
    pub fn with_freedom(
        rows: &Compressed,
        totals: &[f64],
        fit: &Factors,
        freedom: f64,
        wanted: usize,
    ) -> Self {
        let mut cells = informative_cells(rows, totals, fit, wanted);
        if cells.len() < wanted / 4 && wanted < rows.count() * rows.length {
            cells = informative_cells(rows, totals, fit, 16 * wanted);
        }
        cells.iter_mut().for_each(|cell| cell.1 /= freedom);
        let observed: f64 = cells.iter().map(|cell| cell.1).sum();
        if observed == 0.0 {
            return Self::POISSON;
        }
        let first = |term: usize| observed / cells.iter().map(|cell| cell.0[term]).sum::<f64>();
        let mut terms = [first(0), first(1) / 9.0, first(2) / 9.0];
        for _ in 0..25 {
            let (mut seen, mut expected) = ([0.0; 3], [0.0; 3]);
            for (sizes, squared) in &cells {
                let precision = 1.0 / (0..3).map(|t| terms[t] * sizes[t]).sum::<f64>();
                let ratio = (squared * precision).min(CLIP);
                for t in 0..3 {
                    seen[t] += sizes[t] * precision * ratio;
                    expected[t] += sizes[t] * precision;
                }
            }
            (0..3).for_each(|t| terms[t] *= (seen[t] / expected[t]).powf(1.5));
            terms[0] = terms[0].max(1.0);
        }
        Self { base: terms[0], by_total: terms[1], by_mean: terms[2] }
    }

    /// The variance over the mean.
    #[inline(always)]
    pub fn index(&self, total: f64, mean: f64) -> f64 {
        self.base + self.by_total * total + self.by_mean * mean
    }

    /// Each row's variance as a multiple of the expected. It is a median over cells, so it rises
    /// for a row that is noisy throughout, but hardly for one that holds an unknown signature.
    pub fn excesses(
        &self,
        rows: &Compressed,
        totals: &[f64],
        fit: &Factors,
        monitor: &Monitor,
    ) -> Result<Vec<f64>> {
        const LEAST_CELLS: usize = 10;
        let (mut squares, mut means) = (Vec::new(), Vec::new());
        let excess = |(i, &total): (usize, &f64)| {
            monitor.check()?;
            let (indices, values) = rows.line(i);
            fit.fitted_at(i, indices, &mut means);
            squares.clear();
            let informative = means.iter().zip(values).filter(|cell| *cell.0 > INFORMATIVE_MEAN);
            squares.extend(
                informative.map(|(&mean, x)| (x - mean).powi(2) / (mean * self.index(total, mean))),
            );
            Ok(match squares.len() {
                0..LEAST_CELLS => 1.0,
                _ => quantile(&mut squares, 0.5) / MEDIAN_OF_SQUARED_NORMAL,
            })
        };
        totals.iter().enumerate().map(excess).collect()
    }
}
