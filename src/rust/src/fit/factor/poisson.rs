//! Poisson non-negative matrix factorisation. Time is proportional to the number of non-zero cells.

use super::coordinate::{improve, Method, Step, Subproblem};
use super::gather::{FixedFactor, Gather};
use super::margin::{Margin, RatedLines};
use super::rates::Rates;
use super::{Basis, Factors, Problem};
use crate::data::{Compressed, Table};
use crate::error::Result;
use crate::matrix::{self, Columns, Matrix};
use crate::monitor::Monitor;
use crate::numeric::vector::sum;
use crate::parallel;

/// The first sweeps are multiplicative, since from a poor start coordinate descent sets too many
/// weights to zero.
const WARM_UP: usize = 2;

/// A table with this many non-zero cells is swept in single precision, whose rounding then averages
/// out.
const LEAST_SINGLE: usize = 20_000;

/// A mostly empty table with this many non-zero cells is large: see [`Problem::is_large`].
const LEAST_LARGE: usize = 300_000;

/// The slope of a penalty, from a line's number, a component and its weight.
pub type Slope<'a> = &'a (dyn Fn(usize, usize, f64) -> f64 + Sync);

const FLAT: Slope = &|_, _, _| 0.0;

pub struct Nmf<'a> {
    pub rows: Compressed<'a>,
    columns: Compressed<'a>,
    /// What each row's counts are multiplied by, as they are read.
    row_weights: Vec<f64>,
    method: Method,
    has_small_counts: bool,
    /// A count's variance is `mean * (1 + overdispersion * mean)`. Above 0, zeros cost time too.
    overdispersion: f64,
    pub monitor: &'a Monitor,
}

impl<'a> Nmf<'a> {
    pub fn new(columns: Compressed<'a>, method: Method, monitor: &'a Monitor) -> Self {
        let rows = columns.transposed();
        let has_small_counts = columns.values.iter().all(|&count| count < 1e7);
        let row_weights = vec![1.0; rows.count()];
        Self { rows, columns, row_weights, method, has_small_counts, overdispersion: 0.0, monitor }
    }

    /// The same counts, with each row divided by its scale, as negative binomials.
    pub fn rescaled(&self, scales: &[f64], overdispersion: f64) -> Nmf<'_> {
        Nmf {
            rows: self.rows.borrowed(),
            columns: self.columns.borrowed(),
            row_weights: scales.iter().map(|scale| scale.recip()).collect(),
            overdispersion,
            ..*self
        }
    }

    /// How many cells are not zero.
    pub fn stored(&self) -> usize {
        self.columns.values.len().max(1)
    }

    pub fn is_large_and_sparse(&self) -> bool {
        self.stored() >= LEAST_LARGE
            && 2 * self.stored() < self.columns.count() * self.columns.length
    }

    /// The kind of step that this sweep takes.
    pub fn method_at(&self, iteration: usize) -> Method {
        // With many counts for each weight, one step is enough.
        if iteration < if self.is_large_and_sparse() { 1 } else { WARM_UP } {
            Method::Multiplicative
        } else {
            self.method
        }
    }

    /// Improves the row of `free` for each line, and returns the log-likelihood if measured.
    fn update(
        &self,
        margin: Margin,
        fixed: &Matrix,
        free: &mut Matrix,
        rates: Option<&Rates>,
        step: Step,
        slope: Slope,
    ) -> Result<f64> {
        // A likelihood that is reported needs more precision than one that guides a sweep.
        let averages_out = if step.passes > 0 {
            self.stored() >= LEAST_SINGLE
        } else {
            self.is_large_and_sparse()
        };
        if averages_out && self.has_small_counts {
            self.update_as::<f32>(margin, fixed, free, rates, step, slope)
        } else {
            self.update_as::<f64>(margin, fixed, free, rates, step, slope)
        }
    }

    /// Writes a line's weighted counts one after another, and then zeros.
    fn read<T: Gather>(&self, margin: Margin, number: usize, out: &mut [T]) {
        let ((indices, values), weights) = (self.lines(margin).line(number), &self.row_weights[..]);
        let cells = out.iter_mut().zip(values);
        match margin {
            Margin::Rows => {
                let weight = weights[number];
                cells.for_each(|(out, x)| *out = T::from_f64(x * weight));
            }
            Margin::Columns => cells
                .zip(indices)
                .for_each(|((out, x), &row)| *out = T::from_f64(x * weights[row as usize])),
        }
        out[values.len()..].fill(T::zero());
    }

    fn lines(&self, margin: Margin) -> &Compressed<'_> {
        match margin {
            Margin::Rows => &self.rows,
            Margin::Columns => &self.columns,
        }
    }

    /// [`Self::update`], in the precision `T`.
    fn update_as<T: Gather>(
        &self,
        margin: Margin,
        fixed: &Matrix,
        free: &mut Matrix,
        rates: Option<&Rates>,
        step: Step,
        slope: Slope,
    ) -> Result<f64> {
        let (lines, k, full) =
            (self.lines(margin), fixed.ncols(), fixed.nrows().next_multiple_of(8));
        let totals: Vec<f64> = fixed.column_slices().map(sum).collect();
        let rated = rates.map(|rates| RatedLines::new(rates, margin, fixed));
        let fixed = FixedFactor::<T>::new(fixed);
        let least = (200_000 * lines.count()).div_ceil(k * lines.values.len().max(1));
        let chunks = parallel::map_chunks(lines.count(), least, |numbers| {
            let (mut counts, mut means, mut gathered) =
                (vec![T::zero(); full], vec![T::zero(); full], Vec::new());
            let (mut spare, mut slopes) = (vec![T::zero(); 3 * full], vec![0.0; k]);
            let (mut updated, mut log_likelihood) = (Vec::with_capacity(numbers.len() * k), 0.0);
            let (mut totals, mut at_rates) = (totals.clone(), Vec::new());
            for number in numbers {
                self.monitor.check()?;
                let (indices, values) = lines.line(number);
                // For a nearly full line, writing out its zeros is quicker than gathering the
                // factor.
                let is_dense = 2 * values.len() > full || self.overdispersion > 0.0;
                let (len, mut fixed) = if is_dense {
                    self.read(margin, number, &mut spare[..values.len()]);
                    counts.fill(T::zero());
                    indices.iter().zip(&spare).for_each(|(&i, &x)| counts[i as usize] = x);
                    (full, &fixed.columns[..])
                } else {
                    let len = values.len().max(1).next_multiple_of(8);
                    self.read(margin, number, &mut counts[..len]);
                    fixed.gather(indices, len, &mut gathered);
                    (len, &gathered[..k * len])
                };
                if let Some(rated) = &rated {
                    let places = (!is_dense).then_some(indices);
                    rated.write_line(number, places, &mut spare[..len], &mut totals);
                    at_rates.clear();
                    for column in fixed.chunks_exact(len) {
                        at_rates.extend(column.iter().zip(&spare).map(|(&x, &rate)| x * rate));
                    }
                    fixed = &at_rates;
                }
                let start = updated.len();
                updated.extend((0..k).map(|j| free[(number, j)]));
                (0..k).for_each(|j| slopes[j] = slope(number, j, updated[start + j]));
                let line = Subproblem {
                    counts: &counts[..len],
                    fixed,
                    totals: &totals,
                    slopes: &slopes,
                    overdispersion: self.overdispersion,
                    means: &mut means[..len],
                    spare: &mut spare[..3 * len],
                };
                log_likelihood += improve(line, &mut updated[start..], step);
            }
            Ok((updated, log_likelihood))
        })?;
        for (number, row) in chunks.iter().flat_map(|chunk| chunk.0.chunks_exact(k)).enumerate() {
            row.iter().enumerate().for_each(|(j, &value)| free[(number, j)] = value);
        }
        Ok(chunks.iter().map(|chunk| chunk.1).sum())
    }

    pub fn update_scores(
        &self,
        factors: &mut Factors,
        method: Method,
        passes: usize,
        slope: Slope,
    ) -> Result<()> {
        let step = Step { method, passes, measure: false };
        let Factors { scores, loadings, rates } = factors;
        self.update(Margin::Rows, loadings, scores, rates.as_ref(), step, slope).map(drop)
    }

    /// Returns the log prior of the improved rates, or 0 if there are none.
    pub fn update_rates(&self, factors: &mut Factors) -> f64 {
        factors.improve_rates(&self.rows, &self.row_weights, self.overdispersion);
        factors.rates.as_ref().map_or(0.0, Rates::log_prior)
    }

    /// Returns the log-likelihood, less the terms that no fit can change.
    pub fn update_loadings(
        &self,
        factors: &mut Factors,
        method: Method,
        passes: usize,
        slope: Slope,
    ) -> Result<f64> {
        let step = Step { method, passes, measure: true };
        let Factors { scores, loadings, rates } = factors;
        self.update(Margin::Columns, scores, loadings, rates.as_ref(), step, slope)
    }

    /// The log-likelihood, less the counts' log factorials.
    pub fn log_likelihood(&self, factors: &Factors) -> Result<f64> {
        self.update_loadings(&mut factors.clone(), self.method, 0, FLAT)
    }
}

impl Problem for Nmf<'_> {
    fn table(&self) -> Table<'_> {
        Table::SparseRows(self.rows.borrowed())
    }

    fn project(&self, basis: Basis) -> Result<Factors> {
        let scores = matrix::from_fn(self.rows.count(), basis.loadings.ncols(), |_, _| 1.0);
        let mut factors = basis.with_scores(scores);
        let (rough, fine) = if self.is_large_and_sparse() { (2, 2) } else { (5, 4) };
        self.update_scores(&mut factors, Method::Multiplicative, rough, FLAT)?;
        if self.method == Method::CoordinateDescent {
            self.update_scores(&mut factors, self.method, fine, FLAT)?;
        }
        Ok(factors)
    }

    fn solve_scores(&self, basis: Basis) -> Result<Matrix> {
        let mut factors = self.project(basis)?;
        self.update_scores(&mut factors, Method::CoordinateDescent, 300, FLAT)?;
        Ok(factors.scores)
    }

    fn sweep(&self, factors: &mut Factors, iteration: usize) -> Result<f64> {
        let method = self.method_at(iteration);
        self.update_scores(factors, method, 1, FLAT)?;
        let prior = self.update_rates(factors);
        Ok((self.update_loadings(factors, method, 1, FLAT)? + prior) / self.stored() as f64)
    }

    fn extrapolates(&self) -> bool {
        self.method == Method::CoordinateDescent
    }

    fn noise_sd(&self, mean: f64) -> f64 {
        ((mean + 0.5) * (1.0 + self.overdispersion * mean)).sqrt()
    }
}
