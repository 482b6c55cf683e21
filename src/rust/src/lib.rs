//! The numerics of `acdcselect`, in three stages that run one way:
//! [`fit`] each K, score each component with a [`discrepancy`], and [`select`] K.
//! Only `bindings` knows R.

mod bindings;
mod compare;
mod data;
mod discrepancy;
mod error;
mod fit;
mod monitor;
mod neighbours;
mod numeric;
mod random;
mod select;
#[cfg(test)]
mod testing;

extendr_api::extendr_module! {
    mod acdcselect;
    use bindings;
}
