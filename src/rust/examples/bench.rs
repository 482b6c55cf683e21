//! Times our own code beside the library's, where the crate keeps its own. On one thread:
//!
//!     RAYON_NUM_THREADS=1 cargo run --release --example bench

// The crate is only a static library, so this includes the modules that it needs.
#![allow(dead_code, unused_imports)]
#[path = "../src/data/mod.rs"]
mod data;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/fit/factor/gather.rs"]
mod gather;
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

use data::{points, PointRows};
use gather::FixedFactor;
use matrix::{Columns, ColumnsMut, Matrix};
use monitor::Monitor;
use ndarray::{Array1, Array2, Axis, Zip};
use neighbours::block::{distances_by_differences, PointBlock, BLANK, LANES};
use neighbours::{ball_search, kd_tree, kth_squared_distances, squared_distances};
use numeric::linalg::{gram, product};
use random::{normal_matrix, subset, Seed};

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

/// Prints the library's time over ours, for work that is too brief to time once.
fn compare<A, B>(case: &str, mut ours: impl FnMut() -> A, mut theirs: impl FnMut() -> B) {
    let ours = seconds(|| (0..200).for_each(|_| drop(black_box(ours()))));
    let theirs = seconds(|| (0..200).for_each(|_| drop(black_box(theirs()))));
    println!("{case}: {:.2}", theirs / ours);
}

/// The squared distance from each row to `centre`, by ndarray's loops.
fn ndarray_distances<T: ndarray::NdFloat>(data: &Array2<T>, centre: &[T], out: &mut Array1<T>) {
    out.fill(T::zero());
    for (column, &c) in data.columns().into_iter().zip(centre) {
        Zip::from(&mut *out).and(column).for_each(|sum, &x| *sum += (x - c) * (x - c));
    }
}

/// Each of our layouts, beside an ndarray array.
fn layouts() {
    let data = clusters(2000, 30);
    let (mut ours, mut theirs) = (vec![0.0; 2000], Array1::zeros(2000));
    compare(
        "Strips, distances to a centre",
        || squared_distances(data.view(), &[0.5; 30], black_box(&mut ours)),
        || ndarray_distances(&data, &[0.5; 30], black_box(&mut theirs)),
    );

    let points = points::row_major(data.view());
    let block = PointBlock::new(&points, (0..256).collect(), 1.0);
    let single = clusters(256, 30).mapv(|x| x as f32);
    let (mut ours, mut theirs) = (vec![BLANK; 256 / LANES], Array1::zeros(256));
    compare(
        "Blocks, distances to a query",
        || distances_by_differences(&block, &[0.5; 30], black_box(&mut ours)),
        || ndarray_distances(&single, &[0.5; 30], black_box(&mut theirs)),
    );

    let rows = subset(2000, 200, &mut Seed(1).generator());
    let factor = clusters(2000, 8);
    let (fixed, single) = (FixedFactor::<f32>::new(&factor), factor.mapv(|x| x as f32));
    let indices: Vec<i32> = rows.iter().map(|&row| row as i32).collect();
    let (mut ours, mut theirs) = (Vec::new(), Array2::<f32>::zeros((8, 200)));
    compare(
        "Rows of four, gathering from a factor",
        || fixed.gather(&indices, 200, black_box(&mut ours)),
        || {
            for (out, column) in black_box(&mut theirs).rows_mut().into_iter().zip(single.columns())
            {
                Zip::from(out).and(&rows).for_each(|out, &row| *out = column[row]);
            }
        },
    );

    let numbers: Vec<u32> = rows.iter().map(|&row| row as u32).collect();
    compare("Selecting points", || points.subset(&numbers), || points.select(Axis(0), &rows));
    compare(
        "Selecting a matrix's rows",
        || matrix::select_rows(data.view(), &rows),
        || data.select(Axis(0), &rows),
    );

    let (mut ours, mut theirs) = (data.clone(), data.clone());
    compare(
        "Slices, a loop over two columns",
        || {
            let pairs =
                black_box(&mut ours).column_slice_mut(0).iter_mut().zip(data.column_slice(1));
            pairs.for_each(|(sum, x)| *sum += x);
        },
        || {
            let pairs = black_box(&mut theirs).column_mut(0).into_iter().zip(data.column(1));
            pairs.for_each(|(sum, x)| *sum += x);
        },
    );
}

fn main() {
    println!("The library's time over ours");
    for k in [2, 5, 17] {
        searches::<2>(100_000, k);
        searches::<4>(100_000, k);
    }
    searches::<8>(100_000, 17);

    let line = clusters(1000, 1);
    let ours = seconds(|| kth_squared_distances(line.view(), 31, &Monitor::default()));
    println!(
        "Sorted window, 1000 by 1, 31 neighbours: {:.2}",
        kiddo_seconds::<1>(&line, 32) / ours
    );

    layouts();

    let data = clusters(100_000, 6);
    let ours = seconds(|| gram(data.view()));
    println!(
        "Cross-product, 100000 by 6: {:.2}",
        seconds(|| product(data.t(), data.view())) / ours
    );
}
