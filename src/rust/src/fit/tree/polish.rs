//! Straightens the ragged borders between groups, which would blur a real gap.

use std::iter::once;

use multiversion::multiversion;
use ndarray::ArrayView2;

use super::graph::Graph;
use crate::data::{map_chunks, Matrix};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::linalg::{cholesky, solve_factored};
use crate::numeric::special::exp_negative;
use crate::numeric::vector::{add_scaled, arg_max, dot, label_count};

/// Each group's number of rows, and their sum as a column.
#[derive(Clone)]
struct Totals {
    sizes: Vec<f64>,
    sums: Matrix,
}

impl Totals {
    #[inline(always)]
    fn add_row(&mut self, group: usize, share: f64, row: &[f64]) {
        self.sizes[group] += share;
        add_scaled(self.sums.column_mut(group), share, row);
    }
}

/// With one covariance for all groups, a row's log density in each is linear in the row.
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
    if let [(only, _)] = *rivals {
        totals.add_row(only, 1.0, row);
        return only;
    }
    for (group, score) in rivals.iter_mut() {
        *score = dot(row, model.slopes.column(*group)) + model.constants[*group];
    }
    let (best, peak) = rivals[arg_max(rivals.iter().map(|rival| rival.1))];
    rivals.iter_mut().for_each(|(_, score)| *score = exp_negative(*score - peak));
    let total: f64 = rivals.iter().map(|rival| rival.1).sum();
    rivals.iter().for_each(|&(group, density)| totals.add_row(group, density / total, row));
    best
}

/// Steps of EM for Gaussians with one covariance, one for each group of pieces. `homes` has each
/// piece's group. A row may only join a piece that one of its neighbours is in, so no group crosses
/// a gap.
pub fn polish(
    graph: &Graph,
    mut pieces: Vec<usize>,
    homes: &[usize],
    most_steps: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (n, d, count) = (graph.rows.count(), graph.rows.cols, label_count(homes));
    let rows = ArrayView2::from_shape((n, d), &graph.rows.values[..]).expect("whole rows");
    let products = Matrix::from_array(rows.t().dot(&rows).view());
    let empty = Totals { sizes: vec![0.0; count], sums: Matrix::zeros(d, count) };
    // One row of each piece stays, so that no leaf of the tree is left empty.
    let (mut totals, mut anchors) = (empty.clone(), vec![0; homes.len()]);
    for (row, &piece) in pieces.iter().enumerate() {
        totals.add_row(homes[piece], 1.0, graph.rows.row(row as u32));
        anchors[piece] = row;
    }
    for _ in 0..most_steps {
        let model = Discriminants::new(&totals, &products);
        let chunks = map_chunks(n, 4096, |rows| {
            monitor.check()?;
            let (mut totals, mut rivals) = (empty.clone(), Vec::<(usize, f64)>::new());
            let relabel = |row: usize| {
                let (own, near) = (pieces[row], graph.neighbours.of(row));
                let mut options = once(own).chain(near.iter().map(|&other| pieces[other as usize]));
                rivals.clear();
                options.clone().map(|piece| homes[piece]).for_each(|group| {
                    if rivals.iter().all(|rival| rival.0 != group) {
                        rivals.push((group, 0.0));
                    }
                });
                let best = share_out(graph.rows.row(row as u32), &mut rivals, &model, &mut totals);
                options
                    .find(|&piece| homes[piece] == best)
                    .filter(|_| row != anchors[own])
                    .unwrap_or(own)
            };
            Ok((rows.map(relabel).collect::<Vec<usize>>(), totals))
        })?;
        let before = std::mem::replace(&mut pieces, Vec::with_capacity(n));
        totals = empty.clone();
        for (labels, part) in chunks {
            pieces.extend(labels);
            add_scaled(&mut totals.sizes, 1.0, &part.sizes);
            add_scaled(&mut totals.sums.values, 1.0, &part.sums.values);
        }
        if pieces == before {
            break;
        }
    }
    Ok(pieces)
}
