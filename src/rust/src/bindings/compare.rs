//! Entry points for the other criteria.

use extendr_api::{extendr, extendr_module, Robj};
use rayon::prelude::*;

use super::convert::{items, matrix_view, numbers};
use super::partitions::{from_zero, labels};
use super::run::{guard, Run};
use crate::compare::{kmeans_sum_of_squares, silhouettes, within_sum_of_squares, Labeling};
use crate::error::Result;

#[extendr]
fn rust_within_squares(x: Robj, labeling: Robj) -> Robj {
    guard(|| Ok(within_sum_of_squares(matrix_view(&x)?, &from_zero(labels(&labeling)?)).into()))
}

#[extendr]
fn rust_silhouettes(x: Robj, labelings: Robj, run: Robj) -> Robj {
    guard(|| {
        let points = matrix_view(&x)?;
        let labelings: Vec<Labeling> = items(&labelings)?
            .iter()
            .map(|one| Ok(from_zero(labels(one)?)))
            .collect::<Result<_>>()?;
        Ok(Run::new(&run)?.execute(|monitor| silhouettes(points, &labelings, monitor))?.into())
    })
}

#[extendr]
fn rust_kmeans_squares(x: Robj, k: Robj, run: Robj) -> Robj {
    guard(|| {
        let (points, sizes, run) = (matrix_view(&x)?, numbers(&k)?, Run::new(&run)?);
        let seed = run.seed.stage("kmeans");
        let squares: Vec<f64> = run.execute(|monitor| {
            let one = |&k: &f64| {
                kmeans_sum_of_squares(points, k as usize, seed.child(k as usize), monitor)
            };
            sizes.par_iter().map(one).collect()
        })?;
        Ok(squares.into())
    })
}

extendr_module! {
    mod compare;
    fn rust_within_squares;
    fn rust_silhouettes;
    fn rust_kmeans_squares;
}
