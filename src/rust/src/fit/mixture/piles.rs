//! A variance floor keeps components from collapsing onto a pile of tied values. Where none would,
//! the floor only distorts the fit, so the fit is tried again under a lower one.

use super::em::Em;
use super::gaussian::Gaussian;
use super::Mixture;
use crate::error::{unless_failed, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::{self, Matrix, View};
use crate::monitor::Monitor;
use crate::random::{subset, Seed};

/// A collapse takes many iterations, and a sample of this size shows it sooner.
const TRIAL_ROWS: usize = 3000;

pub struct LoweredFloor<'a> {
    family: Gaussian,
    /// The columns whose floor is lowered.
    piled: Vec<usize>,
    data: View<'a>,
    sample: Matrix,
}

impl<'a> LoweredFloor<'a> {
    /// `None` unless `floor` is below the family's own in some column.
    pub fn new(family: &Gaussian, floor: Vec<f64>, data: View<'a>, seed: Seed) -> Option<Self> {
        let piled: Vec<usize> = (0..data.ncols()).filter(|&j| floor[j] < family.floor[j]).collect();
        (!piled.is_empty()).then(|| Self {
            family: Gaussian { floor, ..family.clone() },
            piled,
            data,
            sample: matrix::select_rows(
                data,
                &subset(data.nrows(), TRIAL_ROWS, &mut seed.generator()),
            ),
        })
    }

    /// The fit under the lower floor, unless a component sinks to it.
    pub fn refit(
        &self,
        fit: Fitted<Mixture>,
        stopping: Stopping,
        monitor: &Monitor,
    ) -> Result<Fitted<Mixture>> {
        let attempt = |data: View| {
            let em = Em { family: &self.family, data: data.view(), monitor };
            let refitted = unless_failed(em.run(fit.model.clone(), stopping))?;
            Ok(refitted.filter(|refitted| !self.has_collapsed(&refitted.model)))
        };
        let is_promising =
            self.sample.nrows() == self.data.nrows() || attempt(self.sample.view())?.is_some();
        Ok(if is_promising { attempt(self.data.view())? } else { None }.unwrap_or(fit))
    }

    fn has_collapsed(&self, mixture: &Mixture) -> bool {
        mixture.components.iter().any(|component| {
            (self.piled.iter())
                .any(|&j| self.family.variance(component, j) < 1.001 * self.family.floor[j])
        })
    }
}
