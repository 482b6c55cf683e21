//! Clusters as communities of a nearest-neighbour graph.
//!
//! The [`network`] links rows by the Jaccard overlap of their lists of neighbours. [`louvain`]
//! finds communities of high modularity in it, at a given resolution, and a [`sweep`] over
//! resolutions gives the candidates. Communities that are too [`small`] to judge join their
//! neighbours. A graph cannot label new rows, so the nearest labelled rows [`vote`] on them.
//!
//! The tree of clusters uses the same parts to cut its rows into small pieces.

pub mod louvain;
pub mod network;
pub mod small;
pub mod sweep;
pub mod vote;
