//! The numerics of `acdcselect`, in three stages that run one way: [`fit`] each K, score each
//! component with a [`discrepancy`], and [`select`] K.
//!
//! [`matrix`], [`numeric`], [`data`] and [`neighbours`] hold what the stages share, [`compare`]
//! what the rival criteria need, and [`novelty`] the test of new rows. Only [`bindings`] knows R.
//! Each folder's `mod.rs` explains its method. Imports run one way, between files and between
//! folders, which `imports.rs` tests.

mod bindings;
mod compare;
mod data;
mod discrepancy;
mod error;
mod fit;
#[cfg(test)]
mod imports;
mod matrix;
mod monitor;
mod neighbours;
mod novelty;
mod numeric;
mod parallel;
mod random;
mod select;
#[cfg(test)]
mod testing;

extendr_api::extendr_module! {
    mod acdcselect;
    use bindings;
}
