//! The data as the algorithms see it.

pub mod ends;
mod group;
mod matrix;
pub mod profile;
mod rows;
mod sparse;
mod table;
pub mod ties;

pub use group::Group;
pub use matrix::{Matrix, View};
pub use rows::{permute_chunks, Rows};
pub use sparse::Lines;
pub use table::{map_chunks, Table};
