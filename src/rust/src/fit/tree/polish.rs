//! Polishing: steps of EM that straighten the ragged borders between groups, which would blur a
//! real gap. It differs from a mixture's EM in that each row is weighed only among its neighbours'
//! groups.

use std::iter::once;

use multiversion::multiversion;

use super::graph::Graph;
use crate::data::{labels, PointRows};
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::numeric::linalg::{cholesky, solve_factored};
use crate::numeric::moments::within_covariance;
use crate::numeric::order::arg_max;
use crate::numeric::special::exp_negative;
use crate::numeric::vector::{add_scaled, dot};
use crate::parallel;

/// Each group's number of rows, and their sum as a column.
#[derive(Clone)]
struct Totals {
    sizes: Vec<f64>,
    sums: Matrix,
}

impl Totals {
    #[inline(always)]
    fn add_row(&mut self, group: usize, responsibility: f64, row: &[f64]) {
        self.sizes[group] += responsibility;
        add_scaled(self.sums.column_slice_mut(group), responsibility, row);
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
        let d = products.nrows();
        let sizes: Vec<f64> = totals.sizes.iter().map(|size| size.max(1e-9)).collect();
        let means = matrix::from_fn(d, sizes.len(), |j, g| totals.sums[(j, g)] / sizes[g]);
        let within = within_covariance(products, totals.sums.view(), &sizes);
        let lower = cholesky(&within, &vec![1e-12; d]);
        let slopes = means.column_slices().flat_map(|mean| solve_factored(&lower, mean));
        let slopes = matrix::from_columns(slopes.collect(), d, sizes.len());
        let constant =
            |g: usize| sizes[g].ln() - dot(slopes.column_slice(g), means.column_slice(g)) / 2.0;
        Self { constants: (0..sizes.len()).map(constant).collect(), slopes }
    }
}

/// The E-step for one row, among its `candidates`. Adds it to their totals, and returns the
/// likeliest.
#[multiversion(targets("x86_64+avx2"))]
fn assign_softly(
    row: &[f64],
    candidates: &mut [(usize, f64)],
    model: &Discriminants,
    totals: &mut Totals,
) -> usize {
    if let [(only, _)] = *candidates {
        totals.add_row(only, 1.0, row);
        return only;
    }
    for (group, score) in candidates.iter_mut() {
        *score = dot(row, model.slopes.column_slice(*group)) + model.constants[*group];
    }
    let (best, peak) = candidates[arg_max(candidates.iter().map(|candidate| candidate.1))];
    candidates.iter_mut().for_each(|(_, score)| *score = exp_negative(*score - peak));
    let total: f64 = candidates.iter().map(|candidate| candidate.1).sum();
    candidates.iter().for_each(|&(group, density)| totals.add_row(group, density / total, row));
    best
}

/// Returns each row's new piece, after EM for Gaussians with a shared covariance, one for each
/// group of pieces. A row may only join a piece that one of its neighbours is in, so no group
/// crosses a gap.
pub fn polish(
    graph: &Graph,
    mut pieces: Vec<usize>,
    group_of: &[usize],
    most_steps: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let ((n, d), count) = (graph.points.dim(), labels::count(group_of));
    let empty = Totals { sizes: vec![0.0; count], sums: matrix::zeros(d, count) };
    // One row of each piece stays, so that no leaf of the tree is left empty.
    let (mut totals, mut anchors) = (empty.clone(), vec![0; group_of.len()]);
    for (row, &piece) in pieces.iter().enumerate() {
        totals.add_row(group_of[piece], 1.0, graph.points.point(row as u32));
        anchors[piece] = row;
    }
    for _ in 0..most_steps {
        let model = Discriminants::new(&totals, &graph.products);
        let chunks = parallel::map_chunks(n, 4096, |rows| {
            monitor.check()?;
            let (mut totals, mut candidates) = (empty.clone(), Vec::<(usize, f64)>::new());
            let relabel = |row: usize| {
                let (own, near) = (pieces[row], graph.neighbours.of(row));
                let mut options = once(own).chain(near.iter().map(|&other| pieces[other as usize]));
                candidates.clear();
                options.clone().map(|piece| group_of[piece]).for_each(|group| {
                    if candidates.iter().all(|candidate| candidate.0 != group) {
                        candidates.push((group, 0.0));
                    }
                });
                let best = assign_softly(
                    graph.points.point(row as u32),
                    &mut candidates,
                    &model,
                    &mut totals,
                );
                options
                    .find(|&piece| group_of[piece] == best)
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
            totals.sums += &part.sums;
        }
        if pieces == before {
            break;
        }
    }
    Ok(pieces)
}
