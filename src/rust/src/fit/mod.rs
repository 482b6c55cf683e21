//! Stage one: fit each candidate K, and say what each component should look like.
//!
//! [`tree`] is the default for clusters, and [`mixture`] has the paper's mixture models. [`graph`]
//! finds communities as Seurat does, [`factor`] factorises a matrix, and [`exposure`] fits known
//! signatures. Rows from several samples are first put in one space by [`align`].

pub mod align;
pub mod exposure;
pub mod factor;
pub mod graph;
pub mod mixture;
pub mod tree;

/// When an iterative fit stops.
#[derive(Clone, Copy, Debug)]
pub struct Stopping {
    /// The least gain in an iteration that is worth another.
    pub tolerance: f64,
    pub max_iterations: usize,
}

/// A fitted model, with its log-likelihood and how its iteration ended.
#[derive(Clone, Debug)]
pub struct Fitted<Model> {
    pub model: Model,
    pub log_likelihood: f64,
    pub iterations: usize,
    pub converged: bool,
}
