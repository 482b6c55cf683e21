//! Distances between rows, and the one neighbour search that fits and discrepancies share.

mod balls;
mod block;
mod cells;
mod distance;
mod index;
mod kth;
mod lists;
mod shortlists;

pub use balls::poles;
pub use cells::is_approximate;
pub use distance::{distance, squared_distances};
pub use index::Index;
pub use kth::kth_squared_distances;
pub use lists::Neighbours;
