//! The constants of an alignment.

/// R/defaults-samples.R gives the values, and the reason for each.
#[derive(Clone, Copy)]
pub struct AlignTuning {
    pub sample_margin: f64,
    pub population_margin: f64,
    pub least_overlap: f64,
    pub within_share: f64,
    pub least_part_rows: f64,
    pub outlier_distance: f64,
    pub shrinkage: f64,
    pub most_gain: f64,
    pub beyond_widths: f64,
    pub least_shift: f64,
    pub centring_margin: f64,
    pub blend_width: f64,
    pub local_steps: usize,
    pub prior_rows: f64,
}
