//! Stage three: choose K from a table of discrepancies. Nothing here sees data or models.
//!
//! A candidate's [`loss`] at the tolerance rho is the weighted sum of its components' discrepancies
//! in excess of rho, plus lambda for each component. That is piecewise linear in rho, so the lower
//! [`envelope`] of all candidates is found exactly, as the intervals of rho in which each is best.
//!
//! A K is stable if it wins over an interval at least `min_width` wide. Going up from rho = 0,
//! [`selection`] takes the first stable K. If the user gave rho, it takes the winner there, or the
//! nearest stable one. The [`rule`] says how lambda and `min_width` are set.

pub mod envelope;
pub mod loss;
mod ranges;
pub mod rule;
pub mod selection;
