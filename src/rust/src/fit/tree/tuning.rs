//! The constants of a tree.

use crate::discrepancy::separation::Separation;

/// R/defaults.R gives the values, and the reason for each.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub separation: Separation,
    /// The score above which two groups are two clusters.
    pub apart: f64,
    pub neighbours: usize,
    pub rows_per_neighbour: usize,
    pub resolution: f64,
    pub stray: f64,
    pub cores: [f64; 2],
    pub polish_steps: usize,
    pub most_fall: f64,
    pub search_discount: f64,
    pub gate_caution: f64,
    pub unscaled_allowance: f64,
    pub pilot_rows: usize,
    pub ridge: f64,
    pub most_columns: usize,
    pub pile_spread: f64,
}
