//! Aligns samples, so that a difference between them is no evidence for a cluster.
//! `?acdc_samples` gives the steps.
//!
//! R clusters the rows as they are aligned so far, and each of the [`passes`] improves on that:
//!
//! 1. The rows are summarised as `parts`: one sample's rows in one cluster.
//! 2. Clusters that are one population, seen in different samples, are found by `matching`.
//! 3. Each sample gets the gains and the shift that its populations have in common (`effects`).
//! 4. Later passes also shift each population, by a smooth [`field`].
//!
//! The result is an [`alignment`], which moves any row of those samples.

pub mod alignment;
mod effects;
pub mod field;
mod matching;
mod parts;
pub mod passes;
#[cfg(test)]
mod tests;
pub mod tuning;
