//! The only code that knows R. Entry points convert their arguments, run a stage on worker
//! threads, and return errors as values for R to raise.

mod analysis;
mod coarsened;
mod columns;
mod compare;
mod convert;
mod discrepancy;
mod factor;
mod factor_score;
mod input;
mod mixture;
mod partitions;
mod run;
mod select;
mod tree;

extendr_api::extendr_module! {
    mod bindings;
    use analysis;
    use coarsened;
    use columns;
    use compare;
    use discrepancy;
    use factor;
    use factor_score;
    use mixture;
    use partitions;
    use run;
    use select;
    use tree;
}
