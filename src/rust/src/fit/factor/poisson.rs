//! Poisson non-negative matrix factorisation. The cost follows the non-zero cells, not their counts.

use multiversion::multiversion;

use super::{Factors, Problem};
use crate::data::{map_chunks, Lines, Matrix, Table};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::special::ln_positive;
use crate::numeric::vector::{add_scaled, dot, sum};

/// Added to every mean, so that any count stays possible.
pub const LEAST_MEAN: f64 = 1e-10;
/// Multiplicative steps find the right region, where coordinate descent could zero too much.
const WARM_UP: usize = 2;
/// A step may take at most this share from any mean. The curvature then at most doubles along the
/// step, so that a Newton step cannot lower the likelihood.
const LARGEST_CUT: f64 = 0.29;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Multiplicative,
    CoordinateDescent,
}

pub struct Nmf<'a> {
    rows: Table<'a>,
    columns: Lines<'a>,
    method: Method,
    monitor: &'a Monitor,
}

/// One row or column: its counts, the other factor's entries for them, and their means.
struct Line<'a> {
    counts: &'a [f64],
    /// One run of `counts.len()` values for each component.
    fixed: &'a [f64],
    /// The other factor's totals, over zeros too.
    totals: &'a [f64],
    means: &'a mut [f64],
}

impl Line<'_> {
    #[inline(always)]
    fn set_means(&mut self, weights: &[f64]) {
        self.means.fill(LEAST_MEAN);
        for (basis, &weight) in self.fixed.chunks_exact(self.counts.len()).zip(weights) {
            if weight > 0.0 {
                add_scaled(self.means, weight, basis);
            }
        }
    }
}

/// The sums of `count * r` and `count * r^2`, and the largest `r`, where `r = basis / mean`.
#[inline(always)]
fn derivatives(counts: &[f64], basis: &[f64], means: &[f64]) -> (f64, f64, f64) {
    let (mut first, mut second, mut largest) = ([0.0; 8], [0.0; 8], [0.0; 8]);
    let chunks = counts
        .as_chunks::<8>()
        .0
        .iter()
        .zip(basis.as_chunks::<8>().0)
        .zip(means.as_chunks::<8>().0);
    for ((x, b), m) in chunks {
        for i in 0..8 {
            let ratio = b[i] / m[i];
            let weighted = x[i] * ratio;
            first[i] += weighted;
            second[i] += weighted * ratio;
            // An empty cell sets no limit.
            let limiting = if weighted < ratio { weighted } else { ratio };
            largest[i] = if limiting > largest[i] { limiting } else { largest[i] };
        }
    }
    (first.iter().sum(), second.iter().sum(), largest.into_iter().fold(0.0, f64::max))
}

/// Improves `weights`, and returns the line's log-likelihood if `measure`. Its length is a
/// multiple of 8.
#[multiversion(targets("x86_64+avx2"))]
fn improve(
    mut line: Line,
    weights: &mut [f64],
    method: Method,
    passes: usize,
    measure: bool,
) -> f64 {
    let len = line.counts.len();
    line.set_means(weights);
    for _ in 0..passes {
        let parts = line.fixed.chunks_exact(len).zip(line.totals).zip(weights.iter_mut());
        if method == Method::Multiplicative {
            line.means.iter_mut().zip(line.counts).for_each(|(mean, x)| *mean = x / *mean);
            for ((basis, total), weight) in parts {
                *weight *= dot(basis, line.means) / total.max(f64::MIN_POSITIVE);
                // Subnormal numbers are very slow.
                *weight = if *weight < 1e-100 { 0.0 } else { *weight };
            }
            line.set_means(weights);
            continue;
        }
        for ((basis, total), weight) in parts {
            let (first, second, largest) = derivatives(line.counts, basis, line.means);
            let step = if second > 0.0 { (first - total) / second } else { -*weight };
            let step = step.max(-*weight).max(-LARGEST_CUT / largest);
            if step != 0.0 {
                *weight += step;
                for (mean, b) in line.means.iter_mut().zip(basis) {
                    let moved = *mean + step * b;
                    *mean = if moved > LEAST_MEAN { moved } else { LEAST_MEAN };
                }
            }
        }
    }
    if !measure {
        return 0.0;
    }
    line.means.iter_mut().for_each(|mean| *mean = ln_positive(*mean));
    dot(line.counts, line.means) - dot(weights, line.totals)
}

impl<'a> Nmf<'a> {
    pub fn new(columns: Lines<'a>, method: Method, monitor: &'a Monitor) -> Self {
        Self { rows: Table::SparseRows(columns.transposed()), columns, method, monitor }
    }

    fn row_lines(&self) -> &Lines<'_> {
        match &self.rows {
            Table::SparseRows(lines) => lines,
            Table::Dense(_) => unreachable!("counts are always compressed"),
        }
    }

    /// Improves the row of `free` for each line, and returns the log-likelihood if `measure`.
    fn update(
        &self,
        lines: &Lines,
        fixed: &Matrix,
        free: &mut Matrix,
        method: Method,
        passes: usize,
        measure: bool,
    ) -> Result<f64> {
        let (k, full) = (fixed.cols, fixed.rows.next_multiple_of(8));
        let totals: Vec<f64> = fixed.view().columns().map(sum).collect();
        let padded =
            Matrix::from_fn(full, k, |i, j| if i < fixed.rows { fixed[(i, j)] } else { 0.0 });
        let least = (200_000 * lines.count()).div_ceil(k * lines.values.len().max(1));
        let chunks = map_chunks(lines.count(), least, |numbers| {
            let (mut counts, mut means, mut gathered) =
                (vec![0.0; full], vec![0.0; full], Vec::new());
            let (mut updated, mut log_likelihood) = (Vec::with_capacity(numbers.len() * k), 0.0);
            for number in numbers {
                self.monitor.check()?;
                let (indices, values) = lines.line(number);
                // A nearly full line is quicker to lay out than the factor is to gather.
                let (len, fixed) = if 2 * values.len() > full {
                    counts.fill(0.0);
                    indices.iter().zip(values).for_each(|(&i, &x)| counts[i as usize] = x);
                    (full, &padded.values)
                } else {
                    let len = values.len().max(1).next_multiple_of(8);
                    counts[..values.len()].copy_from_slice(values);
                    counts[values.len()..len].fill(0.0);
                    gathered.clear();
                    for column in fixed.view().columns() {
                        gathered.extend(indices.iter().map(|&i| column[i as usize]));
                        gathered.resize(gathered.len() + len - values.len(), 0.0);
                    }
                    (len, &gathered)
                };
                let line = Line {
                    counts: &counts[..len],
                    fixed,
                    totals: &totals,
                    means: &mut means[..len],
                };
                let start = updated.len();
                updated.extend((0..k).map(|j| free[(number, j)]));
                log_likelihood += improve(line, &mut updated[start..], method, passes, measure);
            }
            Ok((updated, log_likelihood))
        })?;
        for (number, row) in chunks.iter().flat_map(|chunk| chunk.0.chunks_exact(k)).enumerate() {
            row.iter().enumerate().for_each(|(j, &value)| free[(number, j)] = value);
        }
        Ok(chunks.iter().map(|chunk| chunk.1).sum())
    }

    fn update_scores(
        &self,
        loadings: &Matrix,
        scores: &mut Matrix,
        method: Method,
        passes: usize,
    ) -> Result<()> {
        self.update(self.row_lines(), loadings, scores, method, passes, false).map(drop)
    }

    /// The log-likelihood, less the counts' log factorials.
    pub fn log_likelihood(&self, factors: &Factors) -> Result<f64> {
        self.update(
            &self.columns,
            &factors.scores,
            &mut factors.loadings.clone(),
            self.method,
            0,
            true,
        )
    }
}

impl Problem for Nmf<'_> {
    fn table(&self) -> &Table<'_> {
        &self.rows
    }

    fn project(&self, loadings: &Matrix) -> Result<Matrix> {
        let mut scores = Matrix::from_fn(self.rows.rows(), loadings.cols, |_, _| 1.0);
        self.update_scores(loadings, &mut scores, Method::Multiplicative, 5)?;
        if self.method == Method::CoordinateDescent {
            self.update_scores(loadings, &mut scores, self.method, 4)?;
        }
        Ok(scores)
    }

    fn solve_scores(&self, loadings: &Matrix) -> Result<Matrix> {
        let mut scores = self.project(loadings)?;
        self.update_scores(loadings, &mut scores, Method::CoordinateDescent, 300)?;
        Ok(scores)
    }

    fn sweep(&self, factors: &mut Factors, iteration: usize) -> Result<f64> {
        let method = if iteration < WARM_UP { Method::Multiplicative } else { self.method };
        self.update_scores(&factors.loadings, &mut factors.scores, method, 1)?;
        let total =
            self.update(&self.columns, &factors.scores, &mut factors.loadings, method, 1, true)?;
        Ok(total / self.columns.values.len().max(1) as f64)
    }

    fn extrapolates(&self) -> bool {
        self.method == Method::CoordinateDescent
    }

    fn deviation(&self, mean: f64) -> f64 {
        (mean + 0.5).sqrt()
    }
}
