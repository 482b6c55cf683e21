//! The squared maximum mean discrepancy of a component's noise from N(0, I), with a Gaussian
//! kernel. Expectations under the normal have closed forms, so nothing is drawn from it.

use multiversion::multiversion;

use super::{Discrepancy, Estimate, Sample};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::squared_distances;
use crate::numeric::special::exp_negative;
use crate::numeric::vector::sum;
use crate::random::Generator;

pub struct Mmd {
    pub bandwidth: f64,
    /// Whether to leave out each point's kernel with itself.
    pub debias: bool,
}

/// The sum of the Gaussian kernel over these squared distances, which it overwrites.
#[multiversion(targets("x86_64+avx2"))]
fn kernel_sum(squared: &mut [f64], variance: f64) -> f64 {
    let rate = -0.5 / variance;
    squared.iter_mut().for_each(|d| *d = exp_negative(*d * rate));
    sum(squared)
}

impl Discrepancy for Mmd {
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate> {
        let noise = sample.law.noise(sample.points.view(), rng);
        let (noise, variance) = (noise.view(), self.bandwidth.powi(2));
        let (n, mut squared) = (noise.nrows() as f64, vec![0.0; noise.nrows()]);
        let mut within = 0.0;
        for i in 0..noise.nrows() {
            monitor.check()?;
            squared_distances(noise, &noise.row(i).to_vec(), &mut squared);
            within += kernel_sum(&mut squared, variance);
        }
        let within = if self.debias { (within - n) / (n * (n - 1.0)) } else { within / (n * n) };
        let shrinkage =
            |added: f64| (variance / (variance + added)).powf(noise.ncols() as f64 / 2.0);
        squared_distances(noise, &vec![0.0; noise.ncols()], &mut squared);
        let across = shrinkage(1.0) * kernel_sum(&mut squared, variance + 1.0) / n;
        Ok((within - 2.0 * across + shrinkage(2.0)).into())
    }
}
