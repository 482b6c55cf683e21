//! Small numerical tools.
//!
//! Matrix products come from ndarray, and special functions from statrs. What is here is either
//! missing from those, such as a Cholesky factor with a floor on its pivots, or is written so that
//! the compiler can vectorise it inside a caller's loop.
//!
//! Hot loops carry `#[multiversion]`: each is compiled both for AVX2 and portably, and the choice
//! is made at run time. They use no fused multiply-add, so both versions give the same bits.

pub mod arrays;
pub mod eigen;
pub mod linalg;
pub mod moments;
pub mod order;
pub mod special;
pub mod strip;
pub mod vector;
