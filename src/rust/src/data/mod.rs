//! The data as the algorithms see it.

mod matrix;
pub mod profile;
pub mod ties;

pub use matrix::{Matrix, View};
