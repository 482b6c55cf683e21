//! Stage two: how far a component's members are from the distribution that they should follow.
//!
//! A mixture hands over each component as a [`Sample`]: its members, and its [`Law`]. Most
//! discrepancies first transform the members to "noise", which is standard normal if the law is
//! right. They then estimate how far the noise is from that:
//!
//! - the KL divergence, by nearest neighbours ([`knn`], [`kl`]), on leading principal axes
//!   ([`projected`]), or by frequencies for counts ([`plugin`]);
//! - the [`sinkhorn`] distance, which solves a [`transport`] problem;
//! - the maximum mean discrepancy, [`mmd`].
//!
//! These implement [`Discrepancy`], and a [`Scorer`] applies the rules that they share. The other
//! three work on a whole fit. [`separation`] scores the splits of the tree, which is the default
//! for clusters. [`pattern`] finds structure in a factorisation's residuals, and [`histogram`]
//! gives the paper's KL divergence for one.

mod bias;
pub mod histogram;
pub mod kl;
pub mod knn;
mod law;
pub mod mmd;

pub mod pattern;
pub mod plugin;
pub mod projected;
pub mod separation;
pub mod sinkhorn;
pub mod transport;

pub use law::{Law, Normal};

use crate::data::ties;
use crate::error::Result;
use crate::matrix::{ColumnsMut, Matrix};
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
    /// False if an iterative solver ran out of steps.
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

/// A discrepancy, with the steps that all of them need first.
pub struct Scorer {
    pub discrepancy: Box<dyn Discrepancy>,
    /// A larger component is sampled down to this many members.
    pub max_points: usize,
}

impl Scorer {
    /// Spreads ties, and measures the sample if it is large enough. `members` is the size of the
    /// whole component.
    pub fn score(
        &self,
        mut sample: Sample,
        members: usize,
        rng: &mut Generator,
        monitor: &Monitor,
    ) -> Result<Score> {
        monitor.check()?;
        let used = sample.points.nrows();
        let mut discrepancy = None;
        if used >= MIN_POINTS + sample.law.fitted_directions() {
            if let Law::Normal(normal) = &sample.law {
                for (j, column) in sample.points.column_slices_mut().enumerate() {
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
