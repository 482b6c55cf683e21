//! Small numerical tools.
//!
//! Hot loops carry `#[multiversion]`: each is compiled for AVX2 and portably, and the choice is
//! made at run time. They use no fused multiply-add, so both versions give the same bits.

pub mod lanczos;
pub mod linalg;
pub mod moments;
pub mod special;
pub mod strip;
pub mod vector;
