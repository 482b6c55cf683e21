//! One candidate's loss: the sum of w max(0, D - rho) over its components, plus lambda K.

#[derive(Clone, Debug)]
pub struct Loss {
    /// Each component's weight and discrepancy.
    pub components: Vec<(f64, f64)>,
    pub lambda: f64,
}

/// The loss between two neighbouring discrepancies: `height - slope * rho`.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub height: f64,
    pub slope: f64,
}

impl Line {
    pub fn at(self, rho: f64) -> f64 {
        self.height - self.slope * rho
    }
}

impl Loss {
    pub fn k(&self) -> usize {
        self.components.len()
    }

    /// The largest discrepancy, or 0. From this rho on, the loss is only the penalty.
    pub fn worst(&self) -> f64 {
        self.components.iter().map(|c| c.1).fold(0.0, f64::max)
    }

    /// The linear piece that starts at `rho`.
    pub fn line_from(&self, rho: f64) -> Line {
        let mut line = Line { height: self.lambda * self.k() as f64, slope: 0.0 };
        for &(weight, discrepancy) in self.components.iter().filter(|c| c.1 > rho) {
            line.height += weight * discrepancy;
            line.slope += weight;
        }
        line
    }

    pub fn at(&self, rho: f64) -> f64 {
        self.line_from(rho).at(rho)
    }

    /// The weighted mean of the discrepancies, with no rho subtracted. Components with under a
    /// tenth of an equal share are left out, since a few outliers can misfit without limit.
    pub fn mean_misfit(&self) -> f64 {
        let total_weight: f64 = self.components.iter().map(|c| c.0).sum();
        let sizeable =
            self.components.iter().filter(|c| c.0 * self.k() as f64 >= 0.1 * total_weight);
        sizeable.map(|c| c.0 * c.1.max(0.0)).sum::<f64>() / total_weight
    }

    /// The rho from which no larger K could do better, even with a perfect fit.
    pub fn unbeatable_from(&self) -> f64 {
        let next_penalty = self.lambda * (self.k() + 1) as f64;
        // The loss is convex, so it is the upper envelope of its pieces.
        let starts = self.components.iter().map(|c| c.1).chain([0.0]);
        let pieces = starts.map(|rho| self.line_from(rho)).filter(|line| line.slope > 0.0);
        pieces.map(|line| (line.height - next_penalty) / line.slope).fold(0.0, f64::max)
    }
}
