//! Times our own code beside the library's, where the crate keeps its own. On one thread:
//!
//!     RAYON_NUM_THREADS=1 cargo run --release --example bench

// The crate is only a static library, so this includes the modules that it needs.
#![allow(dead_code, unused_imports)]
#[path = "../src/data/mod.rs"]
mod data;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/matrix.rs"]
mod matrix;
#[path = "../src/monitor.rs"]
mod monitor;
#[path = "../src/neighbours/mod.rs"]
mod neighbours;
#[path = "../src/numeric/mod.rs"]
mod numeric;
#[path = "../src/parallel.rs"]
mod parallel;
#[path = "../src/random.rs"]
mod random;

use std::hint::black_box;
use std::num::NonZero;
use std::time::Instant;

use data::points;
use matrix::Matrix;
use monitor::Monitor;
use ndarray::{Array1, Zip};
use neighbours::{ball_search, kd_tree, kth_squared_distances, squared_distances};
use numeric::linalg::{gram, product};
use random::{normal_matrix, Seed};

/// Five unit normal clusters, whose means are 0 or 4 in each column.
fn clusters(rows: usize, cols: usize) -> Matrix {
    let noise = normal_matrix(rows, cols, &mut Seed(1).generator());
    matrix::from_fn(rows, cols, |i, j| noise[(i, j)] + 4.0 * (((i % 5) >> (j % 3)) & 1) as f64)
}

/// The least of five runs.
fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::INFINITY, f64::min)
}

fn kiddo_seconds<const COLS: usize>(data: &Matrix, k: usize) -> f64 {
    let (points, k) = (points::row_major(data.view()), NonZero::new(k).expect("some neighbours"));
    seconds(|| kd_tree::search::<COLS>(&points, None, k, &Monitor::default(), &|_, _| ()))
}

fn searches<const COLS: usize>(rows: usize, k: usize) {
    let data = clusters(rows, COLS);
    let points = points::row_major(data.view());
    let ours =
        seconds(|| ball_search::visit_nearest(&points, None, k, &Monitor::default(), &|_, _| ()));
    println!(
        "Ball tree, {rows} by {COLS}, {k} neighbours: {:.2}",
        kiddo_seconds::<COLS>(&data, k) / ours
    );
}

fn main() {
    println!("The library's time over ours");
    searches::<2>(100_000, 17);
    searches::<4>(100_000, 17);

    searches::<6>(100_000, 17);

    searches::<8>(100_000, 17);
    for k in [11, 17, 31, 123] {
        searches::<4>(15_000, k);
    }

    let line = clusters(1000, 1);
    let ours = seconds(|| kth_squared_distances(line.view(), 31, &Monitor::default()));
    println!(
        "Sorted window, 1000 by 1, 31 neighbours: {:.2}",
        kiddo_seconds::<1>(&line, 32) / ours
    );

    let (data, centre) = (clusters(2000, 30), [0.5; 30]);
    let (mut slice, mut array) = (vec![0.0; 2000], Array1::<f64>::zeros(2000));
    let ours = seconds(|| {
        (0..200).for_each(|_| squared_distances(data.view(), &centre, black_box(&mut slice)))
    });
    let mut by_ndarray = || {
        array.fill(0.0);
        for (column, &c) in data.columns().into_iter().zip(&centre) {
            Zip::from(black_box(&mut array))
                .and(column)
                .for_each(|sum, &x| *sum += (x - c) * (x - c));
        }
    };
    println!(
        "Strips, distances to a centre: {:.2}",
        seconds(|| (0..200).for_each(|_| by_ndarray())) / ours
    );

    let data = clusters(100_000, 6);
    let ours = seconds(|| gram(data.view()));
    println!(
        "Cross-product, 100000 by 6: {:.2}",
        seconds(|| product(data.t(), data.view())) / ours
    );
}
