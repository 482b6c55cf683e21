//! The data as the algorithms see it.

mod matrix;
pub mod profile;
mod sparse;
mod table;
pub mod ties;

pub use matrix::{Matrix, View};
pub use sparse::Lines;
pub use table::{map_chunks, Table};
