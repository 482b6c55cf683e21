//! The one rule by which every model chooses K. R/defaults-rules.R gives each model's settings.

/// The penalty for each component.
#[derive(Clone, Copy)]
pub enum Lambda {
    Given(f64),
    /// The least mean misfit of any candidate, within these bounds.
    Misfit {
        least: f64,
        most: f64,
    },
    /// Weights sum to 1, so the gain from a split falls as K grows. The penalty is the smallest of
    /// `most`, `most / 2` and so on whose stable K has `lambda * K >= budget`.
    Shared {
        most: f64,
        budget: f64,
    },
}

/// How wide an interval must be to count as stable.
#[derive(Clone, Copy)]
pub enum Width {
    Given(f64),
    /// `share` of the rho at which the smallest K takes over, but at least `floor`. That rho
    /// grows with the distance to an outlier or a remote group, which should not hide finer
    /// structure; so the width is at most `ceiling` times the mean misfit of the best fit.
    Automatic {
        floor: f64,
        share: f64,
        ceiling: Option<f64>,
    },
}

/// Which part of a K's range of rho counts towards its being stable.
#[derive(Clone, Copy, PartialEq)]
pub enum Counted {
    Whole,
    /// The whole, but for the largest K only the part that no larger one could have taken.
    Unbeatable,
    /// The part where no discrepancy exceeds rho, so that the loss has stopped falling. The
    /// program of the paper's authors counts this.
    Flat,
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub rho: Option<f64>,
    /// With `rho`: whether to move to the nearest stable interval.
    pub stable_only: bool,
    pub lambda: Lambda,
    pub width: Width,
    pub counted: Counted,
}
