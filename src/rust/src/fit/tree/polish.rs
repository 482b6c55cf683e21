//! Straightens the ragged borders between pieces, which would blur a real gap.

use multiversion::multiversion;
use ndarray::ArrayView2;

use super::graph::Graph;
use crate::data::{map_chunks, Matrix};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::linalg::{cholesky, solve_factored};
use crate::numeric::special::exp_negative;
use crate::numeric::vector::{add_scaled, arg_max, dot, label_count};

/// Each piece's number of rows, and their sum as a column.
#[derive(Clone)]
struct Totals {
    sizes: Vec<f64>,
    sums: Matrix,
}

impl Totals {
    #[inline(always)]
    fn add_row(&mut self, piece: usize, share: f64, row: &[f64]) {
        self.sizes[piece] += share;
        add_scaled(self.sums.column_mut(piece), share, row);
    }
}

/// With one covariance for all pieces, a row's log density in each is linear in the row.
struct Discriminants {
    slopes: Matrix,
    constants: Vec<f64>,
}

impl Discriminants {
    /// `products` holds the rows' sums of squares and products.
    fn new(totals: &Totals, products: &Matrix) -> Self {
        let (d, rows) = (products.rows, totals.sizes.iter().sum::<f64>());
        let sizes: Vec<f64> = totals.sizes.iter().map(|size| size.max(1e-9)).collect();
        let means = Matrix::from_fn(d, sizes.len(), |j, g| totals.sums[(j, g)] / sizes[g]);
        let mut within = Matrix::from_fn(d, d, |i, j| products[(i, j)] / rows);
        for (mean, size) in means.view().columns().zip(&sizes) {
            for (column, x) in within.columns_mut().zip(mean) {
                add_scaled(column, -size / rows * x, mean);
            }
        }
        let lower = cholesky(&within, &vec![1e-12; d]);
        let slopes = means.view().columns().flat_map(|mean| solve_factored(&lower, mean));
        let slopes = Matrix::new(slopes.collect(), d, sizes.len());
        let constant = |g: usize| sizes[g].ln() - dot(slopes.column(g), means.column(g)) / 2.0;
        Self { constants: (0..sizes.len()).map(constant).collect(), slopes }
    }
}

/// Shares a row among its `rivals` by their densities, and returns the likeliest.
#[multiversion(targets("x86_64+avx2"))]
fn share_out(
    row: &[f64],
    rivals: &mut [(usize, f64)],
    model: &Discriminants,
    totals: &mut Totals,
) -> usize {
    for (piece, score) in rivals.iter_mut() {
        *score = dot(row, model.slopes.column(*piece)) + model.constants[*piece];
    }
    let (best, peak) = rivals[arg_max(rivals.iter().map(|rival| rival.1))];
    rivals.iter_mut().for_each(|(_, score)| *score = exp_negative(*score - peak));
    let total: f64 = rivals.iter().map(|rival| rival.1).sum();
    rivals.iter().for_each(|&(piece, density)| totals.add_row(piece, density / total, row));
    best
}

/// A few steps of EM for Gaussians with one covariance. A row may only join a piece that one of
/// its neighbours is in, so no piece crosses a gap.
pub fn polish(
    graph: &Graph,
    mut pieces: Vec<usize>,
    steps: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (n, d, count) = (graph.rows.count(), graph.rows.cols, label_count(&pieces));
    let rows = ArrayView2::from_shape((n, d), &graph.rows.values[..]).expect("whole rows");
    let products = Matrix::from_array(rows.t().dot(&rows).view());
    let empty = Totals { sizes: vec![0.0; count], sums: Matrix::zeros(d, count) };
    let mut totals = empty.clone();
    (0..).zip(&pieces).for_each(|(row, &piece)| totals.add_row(piece, 1.0, graph.rows.row(row)));
    for _ in 0..steps {
        let model = Discriminants::new(&totals, &products);
        let chunks = map_chunks(n, 4096, |rows| {
            monitor.check()?;
            let (mut totals, mut rivals) = (empty.clone(), Vec::new());
            let relabel = |row: usize| {
                rivals.clear();
                rivals.push((pieces[row], 0.0));
                for piece in graph.neighbours.of(row).iter().map(|&other| pieces[other as usize]) {
                    if rivals.iter().all(|rival| rival.0 != piece) {
                        rivals.push((piece, 0.0));
                    }
                }
                share_out(graph.rows.row(row as u32), &mut rivals, &model, &mut totals)
            };
            Ok((rows.map(relabel).collect::<Vec<usize>>(), totals))
        })?;
        (pieces, totals) = (Vec::with_capacity(n), empty.clone());
        for (labels, part) in chunks {
            pieces.extend(labels);
            add_scaled(&mut totals.sizes, 1.0, &part.sizes);
            add_scaled(&mut totals.sums.values, 1.0, &part.sums.values);
        }
    }
    Ok(pieces)
}
