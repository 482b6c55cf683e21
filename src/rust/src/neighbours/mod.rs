//! Nearest neighbours, for the graphs of the fits and for the KL estimator.
//!
//! There are three searches, each used where it is the fastest. `examples/bench.rs` times the first
//! two, and `inst/benchmarks/README.md` has the figures.
//!
//! - kiddo's k-d tree (`kd_tree`) serves two to four columns and up to five neighbours, unless
//!   many values are tied. It is exact.
//! - Otherwise a ball tree (`ball_tree`, `ball_search`) does. It is exact too, and spends its time
//!   in vectorised brute force: a batch of nearby queries is compared with 32 rows at once, in
//!   single precision (`block`, `shortlists`).
//! - For a graph of over 36,000 rows in over eight columns, even that prunes too little. Each row
//!   is then compared only with the rows of its nearest Voronoi cells (`voronoi`), which finds most
//!   of its true neighbours.
//!
//! Graphs keep the result as [`NeighbourLists`]. The KL estimator needs only
//! [`kth_squared_distances`].

pub mod ball_search;
mod ball_tree;
pub mod block;
mod distance;
mod exact;
pub mod kd_tree;
mod kth;
mod lists;
mod shortlists;
mod voronoi;

pub use ball_tree::two_means;
pub use distance::{distance, squared_distances};
pub use exact::visit_nearest;
pub use kth::kth_squared_distances;
pub use lists::NeighbourLists;
pub use voronoi::is_approximate;

/// Is given a query's number and its nearest rows, nearest first. Calls come from many threads.
pub type Visit<'a> = &'a (dyn Fn(usize, &[u32]) + Sync);
