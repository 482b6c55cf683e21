//! The KL divergence of a component's members from the component, by nearest neighbours.

use super::bias::{Bias, SampleShape};
use super::knn::{mean_standard_log_density, Estimator, NeighbourCount};
use super::{Discrepancy, Estimate, Law, Sample};
use crate::error::Result;
use crate::matrix::{self, Columns, View};
use crate::monitor::Monitor;
use crate::numeric::moments::mean;
use crate::numeric::order::sort;
use crate::random::Generator;

/// The divergence of noise from a standard normal, with its bias removed if asked.
pub struct NoiseKl {
    estimator: Estimator,
    bias: Option<Bias>,
}

impl NoiseKl {
    pub fn new(estimator: Estimator, debias: bool, max_points: usize) -> Self {
        Self { estimator, bias: debias.then(|| Bias::new(estimator, max_points)) }
    }

    /// `decorrelated` says whether the noise was whitened by its own correlations, which changes
    /// the bias.
    pub fn of(&self, noise: View, decorrelated: bool, monitor: &Monitor) -> Result<f64> {
        let shape = SampleShape { rows: noise.nrows(), cols: noise.ncols(), decorrelated };
        let bias = self.bias.as_ref().map_or(Ok(0.0), |bias| bias.at(shape, monitor))?;
        Ok(self.estimator.against_standard_normal(noise, monitor)? - bias)
    }

    fn of_each_column(&self, noise: View, monitor: &Monitor) -> Result<Vec<f64>> {
        let one = |column| {
            monitor.check().and_then(|()| {
                self.of(matrix::view_columns(column, noise.nrows(), 1), false, monitor)
            })
        };
        noise.column_slices().map(one).collect()
    }
}

/// From this many columns, neighbours can miss a gap that lies along only one of them.
const MANY_COLUMNS: usize = 5;

/// The divergence in all columns jointly.
pub struct Joint {
    all: NoiseKl,
    single: NoiseKl,
}

impl Joint {
    pub fn new(estimator: Estimator, debias: bool, max_points: usize) -> Self {
        let on_a_line = Estimator { neighbours: NeighbourCount::Adaptive(usize::MAX), ..estimator };
        Self {
            all: NoiseKl::new(estimator, debias, max_points),
            single: NoiseKl::new(on_a_line, debias, max_points),
        }
    }

    /// The sum of the two worst columns' divergences. Under the law the columns are independent, so
    /// this bounds the joint divergence from below.
    fn lower_bound(&self, noise: View, monitor: &Monitor) -> Result<f64> {
        let mut each = self.single.of_each_column(noise, monitor)?;
        sort(&mut each);
        each.reverse();
        // The largest of many estimates is high by chance, about as far as the smallest is below
        // zero.
        let chance = (each[each.len() - 1] + each[each.len() - 2]).min(0.0);
        Ok(each[0] + each[1] + chance)
    }
}

impl Discrepancy for Joint {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let (noise, debiased) =
            (sample.law.noise(sample.points.view(), rng), self.all.bias.is_some());
        let estimate = match &sample.law {
            // The paper's form looks for neighbours in the data's own units.
            Law::Normal(normal) if !debiased => {
                let own = self.all.estimator.mean_log_density(sample.points.view(), monitor)?;
                own - mean_standard_log_density(noise.view()) + normal.log_volume()
            }
            Law::Normal(normal) => self.all.of(noise.view(), normal.own_correlations, monitor)?,
            Law::Poisson(_) => self.all.of(noise.view(), false, monitor)?,
        };
        if debiased && noise.ncols() >= MANY_COLUMNS {
            return Ok(estimate.max(self.lower_bound(noise.view(), monitor)?).into());
        }
        Ok(estimate.into())
    }
}

/// The divergence in each column alone, averaged over the columns.
pub struct Marginal(pub NoiseKl);

impl Discrepancy for Marginal {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let noise = sample.law.marginal_noise(sample.points.view(), rng);
        Ok(mean(&self.0.of_each_column(noise.view(), monitor)?).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discrepancy::Normal;
    use crate::matrix::Matrix;
    use crate::numeric::moments::standardised;
    use crate::random::Seed;
    use crate::testing::{assert_close, clusters, normal_sample};

    fn debiased() -> NoiseKl {
        let estimator = Estimator { neighbours: NeighbourCount::Adaptive(10), correct: true };
        NoiseKl::new(estimator, true, 1000)
    }

    fn measure(discrepancy: &dyn Discrepancy, points: &Matrix) -> f64 {
        let law =
            Law::Normal(Normal::new(&vec![0.0; points.ncols()], &vec![1.0; points.ncols()], false));
        let sample = Sample { points: standardised(points.view()), law };
        discrepancy.measure(&sample, &mut Seed(1).generator(), &Monitor::default()).unwrap().value
    }

    #[test]
    fn the_true_law_scores_near_zero_in_any_dimension() {
        for (rows, cols) in [(700, 1), (300, 4), (1000, 20), (450, 50)] {
            assert_close(
                measure(
                    &Joint::new(debiased().estimator, true, 1000),
                    &normal_sample(rows, cols, 5),
                ),
                0.0,
                0.1,
            );
        }
    }

    #[test]
    fn two_distant_clusters_have_the_closed_form() {
        // The fitted normal has variance 1 + 10^2, and the pair has entropy log 2 above a normal's.
        let expected = 0.5 * 101_f64.ln() - 2_f64.ln();
        assert_close(measure(&Marginal(debiased()), &clusters(1000, 3, 2, 20.0)), expected, 0.05);
    }
}
