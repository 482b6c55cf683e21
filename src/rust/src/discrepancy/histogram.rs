//! The KL divergence of noise from uniform, in each feature and summed over the features.
//! Only counts are kept, never the noise itself.

use ndarray::{Array3, Axis};
use statrs::distribution::{Binomial, Discrete};

use crate::numeric::special::normal_quantile;

pub struct Histograms {
    /// By feature, then component, then bin.
    counts: Array3<u32>,
    bins: usize,
    /// The edges between the bins, for standard normal noise.
    normal_edges: Vec<f64>,
}

/// What a bin with `count` of `n` values adds to the divergence.
fn term(count: f64, n: f64, bins: usize) -> f64 {
    if count > 0.0 {
        count / n * (count * bins as f64 / n).ln()
    } else {
        0.0
    }
}

/// The exact mean of the estimate on `n` uniform values.
fn bias(n: u64, bins: usize) -> f64 {
    let Ok(law) = Binomial::new(1.0 / bins as f64, n) else {
        return 0.0;
    };
    bins as f64
        * (1..=n).map(|count| law.pmf(count) * term(count as f64, n as f64, bins)).sum::<f64>()
}

impl Histograms {
    pub fn new(components: usize, features: usize, bins: usize) -> Self {
        let normal_edges =
            (1..bins).map(|edge| normal_quantile(edge as f64 / bins as f64)).collect();
        Self { counts: Array3::zeros((features, components, bins)), bins, normal_edges }
    }

    #[inline]
    fn add(&mut self, component: usize, feature: usize, bin: usize) {
        self.counts[(feature, component, bin)] += 1;
    }

    #[inline]
    pub fn add_uniform(&mut self, component: usize, feature: usize, value: f64) {
        self.add(component, feature, ((value * self.bins as f64) as usize).min(self.bins - 1));
    }

    #[inline]
    pub fn add_normal(&mut self, component: usize, feature: usize, value: f64) {
        self.add(component, feature, self.normal_edges.partition_point(|&edge| edge < value));
    }

    /// A component's plug-in estimate, summed over the features.
    pub fn divergence(&self, component: usize, debias: bool) -> f64 {
        let (mut total, mut features, mut values) = (0.0, 0.0, 0);
        for counts in self.counts.index_axis(Axis(1), component).rows() {
            let n: u32 = counts.iter().sum();
            if n > 0 {
                total += counts
                    .iter()
                    .map(|&count| term(count.into(), n.into(), self.bins))
                    .sum::<f64>();
                (features, values) = (features + 1.0, n);
            }
        }
        total - if debias { features * bias(values.into(), self.bins) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn noise_in_half_the_bins_is_log_two_from_uniform() {
        let mut histograms = Histograms::new(2, 3, 10);
        for (feature, step) in (0..3).flat_map(|feature| (0..50).map(move |step| (feature, step))) {
            histograms.add_uniform(1, feature, (f64::from(step) + 0.5) / 100.0);
        }
        assert_close(histograms.divergence(1, false), 3.0 * 2_f64.ln(), 1e-12);
    }

    #[test]
    fn the_bias_matches_enumeration_and_the_asymptote() {
        assert_close(bias(2, 2), 0.5 * 2_f64.ln(), 1e-12);
        assert_close(bias(5000, 20), 19.0 / 10_000.0, 1e-5);
    }
}
