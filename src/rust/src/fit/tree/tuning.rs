//! The constants of a tree.

use crate::discrepancy::separation::Separation;

/// R/select-defaults.R gives the values, and the reason for each.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub separation: Separation,
    /// The score above which two groups are two clusters.
    pub apart: f64,
    pub inherited_caution: f64,
    pub neighbours: usize,
    pub far: f64,
    /// The shares of `apart` at which merging pauses, for the borders to be polished.
    pub polish_at: [f64; 2],
    pub polish_steps: usize,
    pub thin_dimension: f64,
    pub border_caution: f64,
    pub border_dip: f64,
    pub border_step: f64,
    pub ridge: f64,
    pub most_columns: usize,
    pub pile_spread: f64,
    pub pilot_rows: usize,
}
