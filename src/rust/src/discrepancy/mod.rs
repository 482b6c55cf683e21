//! Stage two: how far a component's members are from the law that they should follow.

pub mod histogram;
pub mod kl;
pub mod knn;
mod law;
pub mod mmd;
mod null;
pub mod pattern;
pub mod plugin;
pub mod projected;
pub mod separation;
pub mod sinkhorn;
pub mod transport;

pub use law::{Law, Normal};

use crate::data::{ties, Matrix};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Generator;

/// With fewer members than this, any estimate is noise.
pub const MIN_POINTS: usize = 5;

pub struct Sample {
    /// One member a row.
    pub points: Matrix,
    pub law: Law,
}

impl Sample {
    /// The members as they are, or their noise if they are counts.
    pub fn continuous_points(&self, rng: &mut Generator) -> Matrix {
        match self.law {
            Law::Normal(_) => self.points.clone(),
            Law::Poisson(_) => self.law.noise(self.points.view(), rng),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    /// False if an iteration behind the value ran out of steps.
    pub converged: bool,
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self { value, converged: true }
    }
}

pub trait Discrepancy: Sync + Send {
    /// The sample has at least [`MIN_POINTS`] rows, and no ties unless it holds counts.
    fn measure(&self, sample: &Sample, rng: &mut Generator, monitor: &Monitor) -> Result<Estimate>;
}

#[derive(Clone, Copy, Debug)]
pub struct Score {
    /// `None` where there is no estimate.
    pub discrepancy: Option<Estimate>,
    pub members: usize,
    /// How many of the members the estimate used.
    pub used: usize,
}

/// A discrepancy, with the rules that apply to all of them.
pub struct Scorer {
    pub discrepancy: Box<dyn Discrepancy>,
    pub max_points: usize,
}

impl Scorer {
    pub fn score(
        &self,
        mut sample: Sample,
        members: usize,
        rng: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Score> {
        monitor.check()?;
        let used = sample.points.rows;
        let mut discrepancy = None;
        if used >= MIN_POINTS + sample.law.fitted_directions() {
            if let Law::Normal(normal) = &sample.law {
                for (j, column) in sample.points.columns_mut().enumerate() {
                    ties::spread(column, normal.sd(j), rng);
                }
            }
            discrepancy = Some(self.discrepancy.measure(&sample, rng, monitor)?);
        }
        Ok(Score {
            discrepancy: discrepancy.filter(|estimate| estimate.value.is_finite()),
            members,
            used,
        })
    }
}
