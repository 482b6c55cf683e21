//! Stage three: choose K from a table of discrepancies. Nothing here sees data or models.

pub mod envelope;
pub mod loss;
pub mod rule;
pub mod selection;
mod stretch;
