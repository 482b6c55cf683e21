//! Groups of rows that see each feature at a rate of their own, as exomes and genomes see mutation
//! types. A cell's mean is then `scores * loadings'`, times its group's rate for its feature.

use std::sync::Arc;

use crate::data::Compressed;
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::numeric::linalg::product;
use crate::numeric::vector::{dot, sum};

/// Each rate is estimated as if this many more counts had been seen where as many were expected,
/// so that a feature which a small group happens to lack stays possible.
const PRIOR_COUNTS: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct Rates {
    /// Each row's group.
    pub groups: Arc<[usize]>,
    /// Features by groups. The first group's stay at 1, so the loadings are as it sees them.
    pub by_group: Matrix,
}

impl Rates {
    /// The same groups, with every rate at 1.
    pub fn even(&self) -> Self {
        let (features, groups) = self.by_group.dim();
        Self { by_group: matrix::from_fn(features, groups, |_, _| 1.0), ..self.clone() }
    }

    #[inline(always)]
    pub fn of_row(&self, row: usize) -> &[f64] {
        self.by_group.column_slice(self.groups[row])
    }

    /// Groups by components: what a score of 1 adds to the total of a row.
    pub fn row_totals(&self, loadings: &Matrix) -> Matrix {
        product(self.by_group.t(), loadings.view())
    }

    /// Features by components: what a loading of 1 adds to the total of a feature.
    pub fn column_totals(&self, scores: &Matrix) -> Matrix {
        let mut by_group = matrix::zeros(self.by_group.ncols(), scores.ncols());
        for (sums, scores) in by_group.column_slices_mut().zip(scores.column_slices()) {
            self.groups.iter().zip(scores).for_each(|(&group, score)| sums[group] += score);
        }
        product(self.by_group.view(), by_group.view())
    }

    /// The log density of the rates' prior, up to a constant.
    pub fn log_prior(&self) -> f64 {
        PRIOR_COUNTS * self.by_group.iter().map(|rate| rate.ln() - rate + 1.0).sum::<f64>()
    }

    /// One step towards the likeliest rates. Each row's counts are multiplied
    /// by its weight, and are negative binomial if `overdispersion` is above 0.
    /// `fitted_row` writes a row's means at rates of 1.
    pub fn improve(
        &mut self,
        fitted_row: &dyn Fn(usize, &mut [f64]),
        rows: &Compressed,
        weights: &[f64],
        overdispersion: f64,
    ) {
        let mut seen = matrix::zeros(rows.length, self.by_group.ncols());
        let (mut expected, mut means) = (seen.clone(), vec![0.0; rows.length]);
        for (row, &group) in self.groups.iter().enumerate().filter(|row| *row.1 > 0) {
            fitted_row(row, &mut means);
            let own = self.of_row(row);
            let damping = |j: usize| 1.0 / (1.0 + overdispersion * own[j] * means[j]);
            let (features, counts) = rows.line(row);
            for (&j, count) in features.iter().zip(counts) {
                seen[(j as usize, group)] += weights[row] * count * damping(j as usize);
            }
            for (j, total) in expected.column_slice_mut(group).iter_mut().enumerate() {
                *total += means[j] * damping(j);
            }
        }
        let columns = seen.column_slices().zip(expected.column_slices());
        for (own, (seen, expected)) in self.by_group.column_slices_mut().zip(columns) {
            if sum(expected) > 0.0 {
                for ((rate, seen), expected) in own.iter_mut().zip(seen).zip(expected) {
                    *rate = (seen + PRIOR_COUNTS) / (expected + PRIOR_COUNTS);
                }
                // The scores set a row's total. Rates only share it out among the features.
                let level = dot(own, expected) / sum(expected);
                own.iter_mut().for_each(|rate| *rate /= level);
            }
        }
    }
}
