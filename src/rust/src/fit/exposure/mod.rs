//! Exposures to known signatures: which of a catalogue each tumour has, and how much of each.
//!
//! A catalogue has many look-alike signatures, so a plain fit gives every tumour a little of most.
//! Here each [`tumour`] pays a price for each signature that it uses, and a [`search`] finds the
//! set that best repays it. The [`cohort`] sets the prices, since a signature that other tumours
//! have is likelier in this one. It also learns how noisy the counts are. [`prune`] then drops the
//! signatures one by one, weakest first, and each size of set is a candidate K.

pub mod cohort;
pub mod prune;
mod search;
#[cfg(test)]
mod tests;
mod tumour;
