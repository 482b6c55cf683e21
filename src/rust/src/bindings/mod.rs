//! The only code that knows R.
//!
//! Each `rust_*` function is an entry point, which R calls through `call_rust()` or `run_rust()`.
//! Its arguments are typed: extendr converts numbers, flags and small matrices, `from_list!`
//! teaches it to read a named list as one of our types, and the data is an `Input`, which is read
//! in place. A scalar or a list's number may be an integer or a double, but R must pass doubles for
//! `&[f64]` and matrices, and integers for `&[i32]`.
//!
//! Its body is wrapped in `guard`, which returns errors and panics as values for R to raise. Long
//! work goes through `Run::execute`, on worker threads that never touch R, while R's own thread
//! shows progress and looks for an interrupt.
//!
//! Comments on entry points are plain `//` ones, since extendr would make help pages of doc
//! comments.

mod align;
mod analysis;
mod columns;
mod compare;
mod convert;
mod discrepancy;
mod exposure;
mod factor;
mod factor_score;
mod graph;
mod input;
mod mixture;
mod novelty;
mod run;
mod select;
mod tree;

extendr_api::extendr_module! {
    mod bindings;
    use align;
    use analysis;
    use columns;
    use compare;
    use discrepancy;
    use exposure;
    use factor;
    use factor_score;
    use graph;
    use mixture;
    use novelty;
    use run;
    use select;
    use tree;
}
