//! A noise variance for each component in each feature, as the paper's Gaussian model has.
//! A residual's variance is the sum over the components that its row uses, so they are told apart
//! by rows that use different ones. Components that are always used together get equal shares.

use std::collections::BTreeMap;

use super::residual::visit_rows;
use super::Factors;
use crate::data::Table;
use crate::error::Result;
use crate::matrix::{self, Matrix};
use crate::monitor::Monitor;

const ITERATIONS: usize = 100;
/// No variance falls below this share of its feature's mean squared residual.
const LEAST_SHARE: f64 = 1e-6;

/// The rows that use the same components.
struct UsageGroup {
    rows: f64,
    /// Each feature's sum of squared residuals.
    squares: Vec<f64>,
}

type UsageGroups = BTreeMap<Vec<usize>, UsageGroup>;

/// Maximises the likelihood of one feature's residuals. Each step multiplies a variance by the
/// root of its gradient's two parts, which never lowers the likelihood.
fn fit_feature(groups: &UsageGroups, feature: usize, k: usize) -> Vec<f64> {
    let total =
        |part: &dyn Fn(&[usize], &UsageGroup) -> f64| groups.iter().map(|(u, g)| part(u, g)).sum();
    let squares: f64 = total(&|_, group| group.squares[feature]);
    if squares == 0.0 {
        return vec![0.0; k];
    }
    let least = LEAST_SHARE * squares / total(&|_, group| group.rows);
    let mut variances = vec![squares / total(&|used, group| used.len() as f64 * group.rows); k];
    for _ in 0..ITERATIONS {
        let (mut observed, mut expected) = (vec![0.0; k], vec![0.0; k]);
        for (used, group) in groups {
            let variance: f64 = used.iter().map(|&c| variances[c]).sum();
            for &c in used {
                observed[c] += group.squares[feature] / variance / variance;
                expected[c] += group.rows / variance;
            }
        }
        for c in (0..k).filter(|&c| expected[c] > 0.0) {
            variances[c] = (variances[c] * (observed[c] / expected[c]).sqrt()).max(least);
        }
    }
    variances
}

/// Features by components. Without `skip_unused`, every row uses every component.
pub fn component_variances(
    table: &Table,
    factors: &Factors,
    centre: &[f64],
    skip_unused: bool,
    monitor: &Monitor,
) -> Result<Matrix> {
    let (d, k, mut groups) = (table.cols(), factors.k(), UsageGroups::new());
    visit_rows(table, factors, monitor, |rows| {
        for i in 0..rows.len {
            let used = rows.components_used(i, skip_unused);
            if used.is_empty() {
                continue;
            }
            let group =
                groups.entry(used).or_insert(UsageGroup { rows: 0.0, squares: vec![0.0; d] });
            group.rows += 1.0;
            for (j, total) in group.squares.iter_mut().enumerate() {
                *total += (rows.observed[j][i] - centre[j] - rows.fitted[j][i]).powi(2);
            }
        }
    })?;
    let by_feature: Vec<Vec<f64>> = (0..d)
        .map(|j| monitor.check().map(|()| fit_feature(&groups, j, k)))
        .collect::<Result<_>>()?;
    Ok(matrix::from_fn(d, k, |j, c| by_feature[j][c]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn fit(groups: &[(&[usize], f64)]) -> Vec<f64> {
        let group = |&(used, variance): &(&[usize], f64)| {
            (used.to_vec(), UsageGroup { rows: 50.0, squares: vec![50.0 * variance] })
        };
        fit_feature(&groups.iter().map(group).collect(), 0, 3)
    }

    #[test]
    fn variances_that_add_up_exactly_are_recovered() {
        let found = fit(&[(&[0], 1.0), (&[0, 1], 5.0), (&[1, 2], 13.0), (&[0, 2], 10.0)]);
        for (found, truth) in found.into_iter().zip([1.0, 4.0, 9.0]) {
            assert_close(found, truth, 1e-3);
        }
    }

    #[test]
    fn components_that_are_always_together_share_equally() {
        let found = fit(&[(&[0], 1.0), (&[1, 2], 6.0)]);
        for (found, truth) in found.into_iter().zip([1.0, 3.0, 3.0]) {
            assert_close(found, truth, 1e-6);
        }
    }
}
