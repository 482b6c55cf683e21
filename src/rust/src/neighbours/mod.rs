//! Distances between rows, and the one neighbour search that fits and discrepancies share.

mod balls;
mod distance;
mod index;
mod kth;

pub use balls::poles;
pub use distance::{distance, squared_distances};
pub use index::{Index, Neighbours};
pub use kth::kth_squared_distances;
