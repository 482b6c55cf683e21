//! Entry points for the rival criteria.

use extendr_api::{extendr, extendr_module, List, Robj};

use super::convert::{from_zero, labelings_of};
use super::input::Input;
use super::run::{guard, Run};
use crate::compare::{kmeans_sum_of_squares, silhouettes, within_sum_of_squares};
use crate::parallel;

#[extendr]
fn rust_within_squares(x: Input, labels: &[i32]) -> Robj {
    guard(|| Ok(within_sum_of_squares(x.dense()?, &from_zero(labels))))
}

#[extendr]
fn rust_silhouettes(x: Input, labelings: List, run: Run) -> Robj {
    guard(|| {
        let labelings = labelings_of(&labelings)?;
        run.execute(|monitor| silhouettes(x.dense()?, &labelings, monitor))
    })
}

#[extendr]
fn rust_kmeans_squares(x: Input, k: &[i32], run: Run) -> Robj {
    guard(|| {
        let (points, seed) = (x.dense()?, run.seed.stage("kmeans"));
        run.execute(|monitor| {
            let sizes = k.iter().map(|&k| k as usize);
            parallel::try_map(sizes, |k| kmeans_sum_of_squares(points, k, seed.child(k), monitor))
        })
    })
}

extendr_module! {
    mod compare;
    fn rust_within_squares;
    fn rust_silhouettes;
    fn rust_kmeans_squares;
}
