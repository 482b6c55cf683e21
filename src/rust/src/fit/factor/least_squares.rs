//! Non-negative least squares on both sides, by coordinate descent. A sweep reads the data once.

use multiversion::multiversion;

use super::{Basis, Factors, Problem};
use crate::data::Table;
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::numeric::linalg::gram;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};
use crate::numeric::vector::{add_scaled, dot};
use crate::parallel;

pub struct LeastSquares<'a> {
    table: Table<'a>,
    sum_of_squares: f64,
    sum_to_one: bool,
    monitor: &'a Monitor,
}

/// Minimises `w' gram w / 2 - targets' w` over `w >= 0`, for a strip of rows at once.
#[inline(always)]
fn descend(gram: &Matrix, targets: &[Strip], weights: &mut [Strip]) {
    // A component that the other side has all but dropped would get an enormous weight.
    let negligible = 1e-20 * (0..gram.nrows()).map(|j| gram[(j, j)]).fold(0.0, f64::max);
    for j in (0..gram.nrows()).filter(|&j| gram[(j, j)] > negligible) {
        let (fitted, rate) = (strip::combine(gram.column_slice(j), weights), 1.0 / gram[(j, j)]);
        for i in 0..WIDTH {
            let moved = weights[j][i] + (targets[j][i] - fitted[i]) * rate;
            weights[j][i] = if moved > 0.0 { moved } else { 0.0 };
        }
    }
}

/// The same with the sum of `w` held fixed, by moving weight within each pair.
#[inline(always)]
fn exchange(gram: &Matrix, targets: &[Strip], weights: &mut [Strip]) {
    let mut difference = vec![0.0; gram.nrows()];
    for (a, b) in (0..gram.nrows()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        (0..gram.nrows()).for_each(|j| difference[j] = gram[(j, a)] - gram[(j, b)]);
        let rate =
            1.0 / (difference[a] - difference[b]).max(1e-12 * gram[(a, a)]).max(f64::MIN_POSITIVE);
        let fitted = strip::combine(&difference, weights);
        for i in 0..WIDTH {
            let wanted = (targets[a][i] - targets[b][i] - fitted[i]) * rate;
            let moved = wanted.max(-weights[a][i]).min(weights[b][i]);
            weights[a][i] += moved;
            weights[b][i] -= moved;
        }
    }
}

/// Improves non-negative weights, which may also have to sum to 1.
#[multiversion(targets("x86_64+avx2"))]
fn solve(gram: &Matrix, targets: &[Strip], weights: &mut [Strip], sum_to_one: bool, passes: usize) {
    if sum_to_one {
        for i in 0..WIDTH {
            let total: f64 = weights.iter().map(|strip| strip[i]).sum();
            let even = 1.0 / weights.len() as f64;
            weights
                .iter_mut()
                .for_each(|strip| strip[i] = if total > 0.0 { strip[i] / total } else { even });
        }
    }
    for _ in 0..passes {
        if sum_to_one {
            exchange(gram, targets, weights);
        } else {
            descend(gram, targets, weights);
        }
    }
}

/// The block's rows times each column of `loadings`.
#[multiversion(targets("x86_64+avx2"))]
fn multiply(block: &[Strip], loadings: &Matrix, out: &mut [Strip]) {
    for (j, out) in out.iter_mut().enumerate() {
        *out = strip::combine(loadings.column_slice(j), block);
    }
}

impl<'a> LeastSquares<'a> {
    pub fn new(table: Table<'a>, sum_to_one: bool, monitor: &'a Monitor) -> Self {
        let values = match &table {
            Table::Dense(view) => view.values(),
            Table::SparseRows(lines) => &lines.values,
        };
        Self { sum_of_squares: dot(values, values), table, sum_to_one, monitor }
    }

    /// Improves the scores, and returns the data's transpose times them.
    fn update_scores(
        &self,
        loadings: &Matrix,
        scores: &mut Matrix,
        passes: usize,
    ) -> Result<Matrix> {
        let (d, k, gram) = (loadings.nrows(), loadings.ncols(), gram(loadings.view()));
        let chunks = parallel::map_chunks(self.table.rows(), 1024, |rows| {
            let (mut block, mut targets) = (vec![ZERO; d], vec![ZERO; k]);
            let mut solved = vec![ZERO; k * rows.len().div_ceil(WIDTH)];
            let mut sums = vec![[0.0; 4]; d * k];
            for (start, weights) in rows.step_by(WIDTH).zip(solved.chunks_exact_mut(k)) {
                self.monitor.check()?;
                let len = self.table.load(start, &mut block);
                strip::load(scores.view(), start, weights);
                multiply(&block, loadings, &mut targets);
                solve(&gram, &targets, weights, self.sum_to_one, passes);
                weights.iter_mut().for_each(|strip| strip[len..].fill(0.0));
                strip::add_cross_products(&block, weights, &mut sums);
            }
            Ok((solved, sums.iter().map(strip::total).collect::<Vec<f64>>()))
        })?;
        for (number, weights) in chunks.iter().flat_map(|chunk| chunk.0.chunks_exact(k)).enumerate()
        {
            strip::store(weights, number * WIDTH, scores);
        }
        let mut cross = matrix::zeros(d, k);
        chunks.iter().for_each(|chunk| add_scaled(cross.values_mut(), 1.0, &chunk.1));
        Ok(cross)
    }

    fn scores_after(&self, loadings: &Matrix, passes: usize) -> Result<Matrix> {
        let mut scores = matrix::zeros(self.table.rows(), loadings.ncols());
        self.update_scores(loadings, &mut scores, passes)?;
        Ok(scores)
    }
}

impl Problem for LeastSquares<'_> {
    fn table(&self) -> Table<'_> {
        self.table.borrowed()
    }

    fn project(&self, basis: Basis) -> Result<Factors> {
        let scores = self.scores_after(&basis.loadings, 60)?;
        Ok(basis.with_scores(scores))
    }

    fn solve_scores(&self, basis: Basis) -> Result<Matrix> {
        self.scores_after(&basis.loadings, 2000)
    }

    fn sweep(&self, factors: &mut Factors, _: usize) -> Result<f64> {
        let passes = if self.sum_to_one { 3 } else { 10 };
        let cross = self.update_scores(&factors.loadings, &mut factors.scores, passes)?;
        let (score_gram, k) = (gram(factors.scores.view()), factors.k());
        let (mut targets, mut weights) = (vec![ZERO; k], vec![ZERO; k]);
        for start in (0..cross.nrows()).step_by(WIDTH) {
            strip::load(cross.view(), start, &mut targets);
            strip::load(factors.loadings.view(), start, &mut weights);
            solve(&score_gram, &targets, &mut weights, false, 20);
            strip::store(&weights, start, &mut factors.loadings);
        }
        let explained = 2.0 * dot(cross.values(), factors.loadings.values())
            - dot(score_gram.values(), gram(factors.loadings.view()).values());
        // Below this share, the difference is rounding error.
        Ok(-0.5 * (1.0 - explained / self.sum_of_squares).clamp(1e-13, f64::INFINITY).ln())
    }
}
