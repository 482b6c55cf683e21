//! Mixtures of normals with one covariance, fitted to the rows of one cluster.

use super::discriminants::{Discriminants, Totals};
use crate::data::{labels, PointRows, Points};
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::numeric::linalg::{log_determinant, product, solve_factored};
use crate::numeric::strip::{self, WIDTH, ZERO};
use crate::numeric::vector::sum;

/// EM stops after this many steps, or when a step gains less than this many nats a row. Fewer than
/// `MANY_ROWS` can afford a finer fit, and need it, since a nat or two then decides.
const MOST_STEPS: usize = 25;
const LEAST_GAIN: f64 = 1e-3;
const MANY_ROWS: f64 = 500.0;

/// A cluster's rows, about their `centre`.
pub struct Centred {
    pub centre: Vec<f64>,
    pub rows: Matrix,
    products: Matrix,
}

pub struct Normals {
    pub model: Discriminants,
    pub totals: Totals,
    /// Up to a constant that depends only on the rows.
    pub log_likelihood: f64,
}

impl Centred {
    pub fn new(points: &Points, rows: &[u32]) -> Self {
        let centre = points.centroid(rows);
        let rows = points.offsets(rows, &centre);
        Self { products: product(rows.t(), rows.view()), centre, rows }
    }

    /// The totals of the parts that `labels` puts the rows in.
    pub fn totals(&self, labels: &[usize]) -> Totals {
        let shares = matrix::from_fn(labels.len(), labels::count(labels), |row, part| {
            f64::from(labels[row] == part)
        });
        self.weighted_totals(&shares)
    }

    fn weighted_totals(&self, shares: &Matrix) -> Totals {
        Totals {
            sizes: shares.column_slices().map(sum).collect(),
            sums: product(self.rows.t(), shares.view()),
        }
    }

    /// One step of EM.
    fn step(&self, totals: &Totals) -> Normals {
        let model = Discriminants::new(totals, &self.products);
        let mut shares = product(self.rows.view(), model.slopes.view());
        let (n, mut block) = (self.rows.nrows(), vec![ZERO; totals.sizes.len()]);
        let mut log_likelihood = -(n as f64) * log_determinant(&model.lower);
        for start in (0..n).step_by(WIDTH) {
            let len = strip::load(shares.view(), start, &mut block);
            log_likelihood += strip::softmax(&mut block, &model.constants, len);
            strip::store(&block, start, &mut shares);
        }
        // The term that all parts share: half the rows' squared Mahalanobis lengths.
        for (j, column) in self.products.column_slices().enumerate() {
            log_likelihood -= solve_factored(&model.lower, column)[j] / 2.0;
        }
        Normals { totals: self.weighted_totals(&shares), model, log_likelihood }
    }

    pub fn fit(&self, start: &Totals) -> Normals {
        let (mut fit, n) = (self.step(start), self.rows.nrows() as f64);
        for _ in 1..MOST_STEPS {
            let next = self.step(&fit.totals);
            let gain = next.log_likelihood - fit.log_likelihood;
            fit = next;
            if gain < LEAST_GAIN * n * (n / MANY_ROWS).min(1.0) {
                break;
            }
        }
        fit
    }
}

impl Normals {
    pub fn count(&self) -> usize {
        self.totals.sizes.len()
    }

    /// The totals with two parts as one. Needs `kept < absorbed`.
    pub fn merged(&self, (kept, absorbed): (usize, usize)) -> Totals {
        let mut merged = Totals::empty(self.totals.sums.nrows(), self.count() - 1);
        for (part, sum) in self.totals.sums.column_slices().enumerate() {
            let place = if part == absorbed { kept } else { part - usize::from(part > absorbed) };
            merged.sizes[place] += self.totals.sizes[part];
            merged.sums.column_slice_mut(place).iter_mut().zip(sum).for_each(|(to, x)| *to += x);
        }
        merged
    }
}
