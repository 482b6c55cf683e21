//! The plug-in KL divergence for counts, in each column and averaged over the columns.

use statrs::function::factorial::ln_factorial;

use super::{Discrepancy, Estimate, Law, Sample};
use crate::error::{Error, Result};
use crate::matrix::{Columns, View};
use crate::monitor::Monitor;
use crate::numeric::order::sorted;
use crate::random::Generator;

const NULL_DRAWS: usize = 4;

pub struct Plugin {
    /// Whether to subtract the estimate on samples from the component.
    pub debias: bool,
}

fn divergence(counts: View, rates: &[f64]) -> f64 {
    let mut total = 0.0;
    for (column, &rate) in counts.column_slices().zip(rates) {
        for run in sorted(column).chunk_by(|a, b| a == b) {
            let share = run.len() as f64 / counts.nrows() as f64;
            total +=
                share * (share.ln() - (run[0] * rate.ln() - rate - ln_factorial(run[0] as u64)));
        }
    }
    total / counts.ncols() as f64
}

impl Discrepancy for Plugin {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let Law::Poisson(rates) = &sample.law else {
            return Err(Error::Internal("the plug-in estimator needs counts".into()));
        };
        let mut estimate = divergence(sample.points.view(), rates);
        for _ in 0..if self.debias { NULL_DRAWS } else { 0 } {
            monitor.check()?;
            let draw = sample.law.draw(sample.points.nrows(), rng);
            estimate -= divergence(draw.view(), rates) / NULL_DRAWS as f64;
        }
        Ok(estimate.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix;
    use crate::testing::assert_close;

    #[test]
    fn half_zeros_and_half_twos_by_hand() {
        let expected = 0.5 * (0.5_f64.ln() + 1.0) + 0.5 * (0.5_f64.ln() + 1.0 + 2_f64.ln());
        assert_close(
            divergence(matrix::view_columns(&[0.0, 2.0, 2.0, 0.0], 4, 1), &[1.0]),
            expected,
            1e-12,
        );
    }
}
