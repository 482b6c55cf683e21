//! The constants of a tree.

use crate::discrepancy::separation::Separation;

/// R/defaults-tree.R gives the values, and the reason for each.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub separation: Separation,
    pub overlap: Overlap,
    /// The score above which two groups are two clusters.
    pub apart: f64,
    pub inherited_caution: f64,
    pub neighbours: usize,
    pub far: f64,
    pub outlier_quantile: f64,
    pub replicated_share: f64,
    pub resolution_slope: f64,
    pub first_polish: f64,
    pub second_polish: f64,
    pub polish_steps: usize,
    pub thin_dimension: f64,
    pub peak_power: f64,
    pub border_caution: f64,
    pub border_dip: f64,
    pub border_step: f64,
    pub clipped_share: f64,
    pub ridge: f64,
    pub most_columns: usize,
    pub pile_spread: f64,
    pub pilot_rows: usize,
}

/// When a cluster is divided into normals that overlap.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub least_gap: f64,
    pub least_part: f64,
    pub least_evidence: f64,
    pub evidence_per_column: f64,
    pub allowed_misfit: f64,
}

/// Typical values, for unit tests.
#[cfg(test)]
pub const TUNING: Tuning = Tuning {
    separation: crate::discrepancy::separation::SEPARATION,
    overlap: Overlap {
        least_gap: 2.6,
        least_part: 0.2,
        least_evidence: 1.5,
        evidence_per_column: 0.25,
        allowed_misfit: 20.0,
    },
    apart: 2.0,
    inherited_caution: 3.0,
    neighbours: 16,
    far: 3.0,
    outlier_quantile: 0.3,
    replicated_share: 0.67,
    resolution_slope: 0.5,
    first_polish: 0.8,
    second_polish: 0.95,
    polish_steps: 8,
    thin_dimension: 2.6,
    peak_power: 4.0,
    border_caution: 4.0,
    border_dip: 0.67,
    border_step: 0.6,
    clipped_share: 0.01,
    ridge: 0.05,
    most_columns: 64,
    pile_spread: 0.5,
    pilot_rows: 5000,
};
