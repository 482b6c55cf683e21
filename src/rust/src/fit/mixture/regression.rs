//! Components that are linear regressions with normal or Student's t errors.
//! The data's first columns are the responses, and the next are the predictors.
//! A component's `spread` is each response's scale, and then any degrees of freedom.

use multiversion::multiversion;
use rand::seq::SliceRandom;
use statrs::function::gamma::ln_gamma;

use super::{Component, Family, RowBlock};
use crate::discrepancy::knn::{Estimator, NeighbourCount};
use crate::discrepancy::{Law, Normal, Sample, MIN_POINTS};
use crate::matrix::{self, packed, Columns, Matrix, View};
use crate::monitor::Monitor;
use crate::numeric::linalg::solve_symmetric;
use crate::numeric::moments::standardised;
use crate::numeric::order::{arg_max, ascending, sorted};
use crate::numeric::special::{ln_positive, LN_TAU};
use crate::numeric::strip::{self, Strip, Sum};
use crate::numeric::vector::dot;
use crate::random::{normal_matrix, subset, Seed};

pub struct Regression {
    pub predictors: usize,
    /// The least error variance of each response.
    pub floor: Vec<f64>,
    /// The degrees of freedom that new components get, or none for normal errors. EM keeps them.
    pub start_df: Option<f64>,
}

impl Regression {
    fn responses(&self) -> usize {
        self.floor.len()
    }

    /// Each response's residuals, divided by its scale.
    fn residuals(&self, data: View, component: &Component) -> Matrix {
        let (q, p) = (self.responses(), self.predictors);
        matrix::from_fn(data.nrows(), q, |i, r| {
            let fitted: f64 =
                (0..p).map(|j| component.location[r * p + j] * data[(i, q + j)]).sum();
            (data[(i, r)] - fitted) / component.spread[r]
        })
    }

    /// The predictors that vary, standardised.
    fn varying(&self, data: View) -> Matrix {
        let columns = data.column_slices().skip(self.responses()).take(self.predictors);
        let values: Vec<f64> =
            columns.filter(|x| x.iter().any(|&v| v != x[0])).flatten().copied().collect();
        standardised(matrix::view_columns(
            &values,
            data.nrows(),
            values.len() / data.nrows().max(1),
        ))
    }

    fn estimate_one(&self, old: &Component, size: f64, sums: &[f64]) -> Component {
        let p = self.predictors;
        let (scatter, per_response) = sums.split_at(packed(p, 0));
        let scatter = matrix::from_fn(p, p, |i, j| scatter[packed(i, j)]);
        let (mut location, mut spread) = (old.location.clone(), Vec::new());
        for (r, sums) in per_response.chunks_exact(p + 1).enumerate() {
            let step = solve_symmetric(&scatter, 1e-10 * size, &sums[..p]);
            (0..p).for_each(|j| location[r * p + j] += step[j]);
            spread.push(((sums[p] - dot(&step, sums)) / size).max(self.floor[r]).sqrt());
        }
        spread.extend(&old.spread[self.responses()..]);
        self.component(location, spread)
    }
}

/// The degrees of freedom of a component's errors, unless they are normal.
fn error_df(component: &Component) -> Option<f64> {
    component.spread.get(component.derived.len()).copied()
}

/// A standard normal sample in the order of the values, with ties in a random order.
/// Exact normal quantiles would be more evenly spaced than the estimators expect.
fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut rng = Seed(0).child(values.len()).generator();
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.shuffle(&mut rng);
    let order = ascending(order.iter().map(|&i| values[i])).into_iter().map(|place| order[place]);
    let sample = sorted(standardised(normal_matrix(values.len(), 1, &mut rng).view()).values());
    let mut scores = vec![0.0; values.len()];
    order.zip(sample).for_each(|(row, score)| scores[row] = score);
    scores
}

/// How far the residuals and a predictor's normal scores are from independent normals.
fn dependence(residuals: &Matrix, scores: &[f64]) -> f64 {
    let rows = subset(scores.len(), 500, &mut Seed(0).generator());
    if rows.len() < MIN_POINTS {
        return 0.0;
    }
    let joint = matrix::select_rows(matrix::with_column(residuals, scores).view(), &rows);
    let estimator = Estimator { neighbours: NeighbourCount::Adaptive(10), correct: true };
    estimator.against_standard_normal(joint.view(), &Monitor::default()).unwrap_or(0.0)
}

impl Family for Regression {
    fn component(&self, location: Vec<f64>, spread: Vec<f64>) -> Component {
        let scales = &spread[..self.responses()];
        let mut component = Component {
            derived: scales.iter().map(|scale| 1.0 / scale).collect(),
            log_constant: scales.iter().map(|scale| -scale.ln() - 0.5 * LN_TAU).sum(),
            location,
            spread,
        };
        if let Some(df) = error_df(&component) {
            let (a, b) = (0.5 * df, 0.5 * self.responses() as f64);
            component.log_constant += ln_gamma(a + b) - ln_gamma(a) - b * a.ln();
        }
        component
    }

    fn origin(&self) -> Component {
        let mut spread = vec![1.0; self.responses()];
        spread.extend(self.start_df);
        self.component(vec![0.0; self.responses() * self.predictors], spread)
    }

    fn log_densities(&self, components: &[Component], block: &mut RowBlock, out: &mut [Strip]) {
        log_densities(components, &block.columns, self.predictors, out);
    }

    fn sum_count(&self, k: usize) -> usize {
        k * (packed(self.predictors, 0) + self.responses() * (self.predictors + 1))
    }

    fn accumulate(
        &self,
        old: &[Component],
        block: &mut RowBlock,
        responsibilities: &[Strip],
        sums: &mut [Sum],
    ) {
        for ((component, responsibility), sums) in
            old.iter().zip(responsibilities).zip(sums.chunks_exact_mut(self.sum_count(1)))
        {
            let (columns, p) = (&block.columns, self.predictors);
            let weights =
                error_df(component).map(|df| t_weights(component, columns, p, df, responsibility));
            moments(component, columns, p, weights.as_ref().unwrap_or(responsibility), sums);
        }
    }

    fn estimate(&self, old: &[Component], sizes: &[f64], sums: &[f64]) -> Vec<Component> {
        let parts = old.iter().zip(sizes).zip(sums.chunks_exact(self.sum_count(1)));
        parts.map(|((old, &size), sums)| self.estimate_one(old, size, sums)).collect()
    }

    /// The residuals separate parallel lines, and their products with the predictors crossing ones.
    fn coordinates(&self, data: View, within: &Component) -> Matrix {
        let (residuals, predictors) = (self.residuals(data, within), self.varying(data));
        let q = self.responses();
        matrix::from_fn(data.nrows(), q * (1 + predictors.ncols()), |i, j| {
            residuals[(i, j % q)] * (j / q).checked_sub(1).map_or(1.0, |p| predictors[(i, p)])
        })
    }

    /// Two crossing lines leave residuals that look almost normal alone, but not beside the right
    /// predictor. Its normal scores join them, since under the model they are independent.
    fn sample(&self, component: &Component, members: Matrix) -> Sample {
        let mut points = self.residuals(members.view(), component);
        let predictors: Vec<Vec<f64>> =
            self.varying(members.view()).column_slices().map(normal_scores).collect();
        if let Some(most_dependent) =
            predictors.get(arg_max(predictors.iter().map(|x| dependence(&points, x))))
        {
            points = matrix::with_column(&points, most_dependent);
        }
        let law =
            Law::Normal(Normal::new(&vec![0.0; points.ncols()], &vec![1.0; points.ncols()], false));
        Sample { points, law }
    }

    fn spike_size(&self) -> f64 {
        5.0 + 2.0 * self.predictors as f64
    }
}

#[inline(always)]
fn residual(component: &Component, columns: &[Strip], p: usize, response: usize) -> Strip {
    let coefficients = &component.location[response * p..(response + 1) * p];
    let fitted = strip::combine(coefficients, &columns[component.derived.len()..]);
    strip::zip(&columns[response], &fitted, |y, fitted| y - fitted)
}

#[multiversion(targets("x86_64+avx2"))]
fn log_densities(components: &[Component], columns: &[Strip], p: usize, out: &mut [Strip]) {
    for (component, out) in components.iter().zip(out) {
        if let Some(df) = error_df(component) {
            let power = 0.5 * (df + component.derived.len() as f64);
            *out = strip::map(&squared_distances(component, columns, p), |d| {
                component.log_constant - power * ln_positive(1.0 + d / df)
            });
            continue;
        }
        *out = [component.log_constant; strip::WIDTH];
        for (response, &inverse_scale) in component.derived.iter().enumerate() {
            let residual = residual(component, columns, p, response);
            *out = strip::zip(out, &residual, |total, r| {
                total - 0.5 * (r * inverse_scale) * (r * inverse_scale)
            });
        }
    }
}

/// Each row's squared distance from the line, in units of its scale.
#[inline(always)]
fn squared_distances(component: &Component, columns: &[Strip], p: usize) -> Strip {
    let mut total = strip::ZERO;
    for (response, &inverse_scale) in component.derived.iter().enumerate() {
        let residual = residual(component, columns, p, response);
        total =
            strip::zip(&total, &residual, |sum, r| sum + (r * inverse_scale) * (r * inverse_scale));
    }
    total
}

/// The M-step for t errors is weighted least squares. These are its weights, which fall for far
/// rows.
#[multiversion(targets("x86_64+avx2"))]
fn t_weights(
    component: &Component,
    columns: &[Strip],
    p: usize,
    df: f64,
    responsibility: &Strip,
) -> Strip {
    let most = df + component.derived.len() as f64;
    strip::zip(responsibility, &squared_distances(component, columns, p), |s, d| {
        s * most / (df + d)
    })
}

/// Adds the predictors' scatter, and then each response's old residual times each predictor and
/// itself.
#[multiversion(targets("x86_64+avx2"))]
fn moments(
    component: &Component,
    columns: &[Strip],
    p: usize,
    responsibility: &Strip,
    sums: &mut [Sum],
) {
    let predictors = &columns[component.derived.len()..][..p];
    let (scatter, per_response) = sums.split_at_mut(packed(p, 0));
    strip::add_scatter(predictors, responsibility, scatter);
    for (response, sums) in per_response.chunks_exact_mut(p + 1).enumerate() {
        let residual = residual(component, columns, p, response);
        let weighted = strip::zip(&residual, responsibility, |r, s| r * s);
        for (sum, other) in sums.iter_mut().zip(predictors.iter().chain([&residual])) {
            strip::add_dot(sum, &weighted, other);
        }
    }
}
