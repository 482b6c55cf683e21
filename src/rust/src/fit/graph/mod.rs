//! Partitions from a shared-nearest-neighbour graph, over a sweep of resolutions.

mod louvain;
pub mod nearest;
mod network;
pub mod sweep;
pub mod vote;
