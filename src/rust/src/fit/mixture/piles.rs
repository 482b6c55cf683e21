//! A variance floor keeps components from shrinking onto a pile of tied values. Where none would,
//! the floor only distorts the fit, and is lifted.

use super::em::Em;
use super::gaussian::Gaussian;
use super::Mixture;
use crate::data::{Matrix, View};
use crate::error::{survivor, Result};
use crate::fit::{Fitted, Stopping};
use crate::monitor::Monitor;
use crate::random::{subset, Seed};

/// A collapse takes many iterations, and a sample of this size shows it sooner.
const TRIAL_ROWS: usize = 3000;

pub struct Lift<'a> {
    lifted: Gaussian,
    piled: Vec<usize>,
    data: View<'a>,
    sample: Matrix,
}

impl<'a> Lift<'a> {
    /// `None` unless `floor` is below the family's own in some column.
    pub fn new(family: &Gaussian, floor: Vec<f64>, data: View<'a>, seed: Seed) -> Option<Self> {
        let piled: Vec<usize> = (0..data.cols).filter(|&j| floor[j] < family.floor[j]).collect();
        (!piled.is_empty()).then(|| Self {
            lifted: Gaussian { floor, ..family.clone() },
            piled,
            data,
            sample: data.select_rows(&subset(data.rows, TRIAL_ROWS, &mut seed.generator())),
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
            let em = Em { family: &self.lifted, data, monitor };
            let refitted = survivor(em.run(fit.model.clone(), stopping))?;
            Ok(refitted.filter(|refitted| !self.has_collapsed(&refitted.model)))
        };
        let hopeful = self.sample.rows == self.data.rows || attempt(self.sample.view())?.is_some();
        Ok(if hopeful { attempt(self.data)? } else { None }.unwrap_or(fit))
    }

    fn has_collapsed(&self, mixture: &Mixture) -> bool {
        mixture.components.iter().any(|component| {
            (self.piled.iter())
                .any(|&j| self.lifted.variance(component, j) < 1.001 * self.lifted.floor[j])
        })
    }
}
