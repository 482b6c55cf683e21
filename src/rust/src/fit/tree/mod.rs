//! The tree of clusters, which is the default model. `?acdc_tree` gives the formulas.
//!
//! 1. A [`frame`] standardises the columns. A pilot tree of a sample then estimates the pooled
//!    within-cluster covariance, and the frame whitens by it, so that clusters are about round.
//! 2. The rows become a nearest-neighbour `graph`, without outliers and replicates. Louvain's
//!    method cuts it into many small pieces, far more than there are clusters.
//! 3. The least separated pair of adjacent groups is merged, until one group is left (`merge`). A
//!    merge's height is its [separation](crate::discrepancy::separation). Before the merges that
//!    decide K, a few steps of EM `polish` the borders. If the rows lie along curves or surfaces,
//!    they get one step only, and scores also use densities and graph distances (`manifold`).
//! 4. A cluster that is made of normals which `overlap` is divided into them.
//! 5. The pieces are the tree's leaves. A [`classifier`] gives every row a leaf, whether it was
//!    fitted, left out or is new.
//!
//! `grow` takes these steps for one tree. A [`forest`] has several trees of all rows, of which it
//! keeps the `consensus`, and reruns on draws of the rows, which measure its doubt.
//!
//! The candidates for each K are the tree's [`cuts`]. Their [`likelihood`] is needed only by rival
//! criteria such as BIC.

mod bump;
pub mod classifier;
mod consensus;
pub mod cuts;
mod discriminants;
pub mod forest;
pub mod frame;
mod graph;
pub mod grow;
pub mod likelihood;
mod manifold;
mod merge;
mod normals;
mod overlap;
mod polish;
mod regraft;
#[cfg(test)]
mod tests;
pub mod tuning;
