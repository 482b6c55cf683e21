//! The paper's unbalanced entropic transport cost between two uniformly weighted samples:
//! the least `<A, C> + epsilon KL(A | a b') + penalty (KL(A 1 | a) + KL(A' 1 | b))` over plans of
//! total mass 1. Everything is in the log domain, so a small epsilon cannot underflow.

use multiversion::multiversion;

use super::Estimate;
use crate::error::Result;
use crate::matrix::{self, Columns, Matrix};
use crate::monitor::Monitor;
use crate::numeric::arrays::AsArrays;
use crate::numeric::moments::mean;
use crate::numeric::special::exp_negative;
use crate::numeric::vector::sum;

const MAX_ITERATIONS: usize = 2000;
/// The gain in an iteration, as a share of the mean cost, at which to stop.
const TOLERANCE: f64 = 1e-7;
/// The gain over epsilon is about the divergence of the plan's marginals from their targets. With a
/// small epsilon the gain is always small, so this must be too.
const MARGINAL_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Transport {
    pub epsilon: f64,
    /// Infinite for balanced transport.
    pub penalty: f64,
}

/// `-temperature * log(mean(exp(-values / temperature)))`. Overwrites `values`.
#[inline(always)]
fn soft_minimum(values: &mut [f64], temperature: f64) -> f64 {
    let mut least = [f64::INFINITY; 8];
    let (chunks, rest) = values.as_arrays::<8>();
    for chunk in chunks {
        for i in 0..8 {
            least[i] = if chunk[i] < least[i] { chunk[i] } else { least[i] };
        }
    }
    let least = least.iter().chain(rest).copied().fold(f64::INFINITY, f64::min);
    let rate = 1.0 / temperature;
    values.iter_mut().for_each(|v| *v = exp_negative((least - *v) * rate));
    least - temperature * (sum(values) / values.len() as f64).ln()
}

/// The best potential for each column of `cost`, given the potentials of its rows.
#[multiversion(targets("x86_64+avx2"))]
fn update_potentials(cost: &Matrix, given: &[f64], epsilon: f64, penalty: f64, out: &mut [f64]) {
    let mut slack = vec![0.0; given.len()];
    for (j, potential) in out.iter_mut().enumerate() {
        for ((slack, c), f) in slack.iter_mut().zip(cost.column_slice(j)).zip(given) {
            *slack = c - f;
        }
        *potential = soft_minimum(&mut slack, epsilon) / (1.0 + epsilon / penalty);
    }
}

impl Transport {
    /// Solves the dual by Sinkhorn's iteration, given the `cost` of each pair of points.
    pub fn cost(self, cost: &Matrix, monitor: &Monitor) -> Result<Estimate> {
        let transposed = matrix::column_major(cost.t());
        let (mut f, mut g) = (vec![0.0; cost.nrows()], vec![0.0; cost.ncols()]);
        let summary = |potential: &[f64]| match self.penalty {
            f64::INFINITY => mean(potential),
            penalty => soft_minimum(&mut potential.to_vec(), penalty),
        };
        let scale = mean(cost.values());
        let (mut epsilon, mut value) = (self.epsilon.max(scale / 2.0), f64::NEG_INFINITY);
        for _ in 0..MAX_ITERATIONS {
            monitor.check()?;
            update_potentials(&transposed, &g, epsilon, self.penalty, &mut f);
            update_potentials(cost, &f, epsilon, self.penalty, &mut g);
            // Lowering epsilon gradually takes far fewer iterations than starting at its target.
            if epsilon > self.epsilon {
                epsilon = self.epsilon.max(0.8 * epsilon);
                continue;
            }
            // The dual objective, which rises to the cost.
            let dual = summary(&f) + (1.0 + epsilon / self.penalty) * summary(&g);
            let gain = dual - std::mem::replace(&mut value, dual);
            if gain <= (TOLERANCE * scale).min(MARGINAL_TOLERANCE * epsilon) {
                return Ok(value.into());
            }
        }
        Ok(Estimate { value, converged: false })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::{self, ColumnsMut};
    use crate::testing::{assert_close, normal_sample};

    fn solve(cost: &Matrix, epsilon: f64, penalty: f64) -> f64 {
        Transport { epsilon, penalty }.cost(cost, &Monitor::default()).unwrap().value
    }

    #[test]
    fn one_source_has_a_closed_form() {
        // The plan is its own second marginal, so it is a softmax at temperature epsilon + penalty.
        let cost = matrix::from_columns(vec![1.0, 4.0, 9.0], 1, 3);
        let expected = -5.0 * mean(&[-0.2_f64, -0.8, -1.8].map(f64::exp)).ln();
        assert_close(solve(&cost, 2.0, 3.0), expected, 1e-6);
    }

    #[test]
    fn two_symmetric_points_have_a_closed_form() {
        let cost = matrix::from_columns(vec![0.0, 3.0, 3.0, 0.0], 2, 2);
        for penalty in [0.5, 20.0, f64::INFINITY] {
            assert_close(
                solve(&cost, 2.0, penalty),
                -2.0 * (0.5 + 0.5 * (-1.5_f64).exp()).ln(),
                1e-6,
            );
        }
    }

    fn best_assignment(cost: &Matrix, free: &[usize]) -> f64 {
        let assign = |&j: &usize| {
            let rest: Vec<usize> = free.iter().copied().filter(|&other| other != j).collect();
            cost[(rest.len(), j)] + best_assignment(cost, &rest)
        };
        free.iter().map(assign).reduce(f64::min).unwrap_or(0.0)
    }

    #[test]
    fn a_small_epsilon_gives_exact_transport_without_underflow() {
        for seed in 0..10 {
            let mut cost = normal_sample(6, 6, seed);
            cost.values_mut().iter_mut().for_each(|c| *c = 100.0 * c.abs());
            let exact = best_assignment(&cost, &[0, 1, 2, 3, 4, 5]) / 6.0;
            assert_close(solve(&cost, 0.01, f64::INFINITY), exact, 0.005 * exact);
        }
    }
}
