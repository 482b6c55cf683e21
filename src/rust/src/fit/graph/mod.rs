//! Partitions from a shared-nearest-neighbour graph, over a sweep of resolutions.

pub mod labels;
pub mod louvain;
pub mod network;
pub mod sweep;
pub mod vote;
