//! The data as the algorithms see it.
//!
//! Dense input is read in place, as a column-major [`crate::matrix::View`]. The neighbour search
//! and the tree visit scattered rows, and use a row-major copy, [`Points`]. Factorisations read a
//! [`Table`], which may also be sparse.
//!
//! A [`Group`] is a set of rows with its moments, and [`labels`] counts and lists clusters' rows.
//!
//! The rest describes the input. [`profile`] and [`ends`] find a column's scale, rounding and
//! stray values, for R's checks of the input. [`ties`] spreads tied values, which have no density,
//! and [`copies`] finds repeated rows.

pub mod copies;
pub mod ends;
mod group;
pub mod labels;
pub mod points;
pub mod profile;
mod sparse;
mod table;
pub mod ties;

pub use group::Group;
pub use points::{PointRows, Points};
pub use sparse::Compressed;
pub use table::Table;
