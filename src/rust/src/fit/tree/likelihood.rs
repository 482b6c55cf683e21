//! The likelihood of every cut of a tree, with each cluster as one Gaussian without correlations.
//! Cuts share most of their clusters, so each density is found once.

use std::collections::BTreeMap;

use multiversion::multiversion;

use crate::data::labels;
use crate::error::Result;
use crate::fit::mixture::gaussian::Gaussian;
use crate::fit::mixture::{Component, Family, RowBlock};
use crate::matrix::{Columns, View};
use crate::monitor::Monitor;
use crate::numeric::special::{exp_negative, ln_positive};
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};
use crate::parallel;

/// A sum of densities below this share of the row's greatest has lost precision, and is redone in
/// logs.
const UNDERFLOW: f64 = 1e-280;

/// A leaf's number of rows, and each column's mean and sum of squares.
struct Leaf {
    size: f64,
    moments: Vec<(f64, f64)>,
}

fn summarise(data: View, rows: &[usize]) -> Leaf {
    let size = rows.len() as f64;
    let moments = |column: &[f64]| {
        let mean = rows.iter().map(|&i| column[i]).sum::<f64>() / size.max(1.0);
        (mean, rows.iter().map(|&i| (column[i] - mean).powi(2)).sum())
    };
    Leaf { size, moments: data.column_slices().map(moments).collect() }
}

/// The Gaussian of some leaves, with their number of rows.
fn join(family: &Gaussian, leaves: &[&Leaf]) -> (Component, f64) {
    let size: f64 = leaves.iter().map(|leaf| leaf.size).sum();
    let column = |(j, floor): (usize, &f64)| {
        let each = || leaves.iter().map(|leaf| (leaf.size, leaf.moments[j]));
        let mean = each().map(|(rows, own)| rows * own.0).sum::<f64>() / size;
        let squares: f64 = each().map(|(rows, own)| own.1 + rows * (own.0 - mean).powi(2)).sum();
        (mean, (squares / size).max(*floor).sqrt())
    };
    let (location, spread) = family.floor.iter().enumerate().map(column).unzip();
    (family.component(location, spread), size)
}

/// The log of the sum of the `members`' densities at row `i`.
fn log_sum(joint: &[Strip], members: &[usize], i: usize) -> f64 {
    let peak = members.iter().map(|&c| joint[c][i]).fold(f64::MIN, f64::max);
    peak + members.iter().map(|&c| (joint[c][i] - peak).exp()).sum::<f64>().ln()
}

/// Adds each cut's log-likelihood of `len` rows, given every cluster's log density.
#[multiversion(targets("x86_64+avx2"))]
fn add_cuts(
    joint: &mut [Strip],
    log_weights: &[f64],
    cuts: &[Vec<usize>],
    len: usize,
    totals: &mut [f64],
) {
    let mut peak = [f64::MIN; WIDTH];
    for (own, log_weight) in joint.iter_mut().zip(log_weights) {
        *own = strip::map(own, |density| density + log_weight);
        peak = strip::greater(&peak, own);
    }
    let mut densities = Vec::with_capacity(joint.len());
    for own in joint.iter() {
        densities.push(strip::zip(own, &peak, |own, peak| exp_negative(own - peak)));
    }
    for (total, members) in totals.iter_mut().zip(cuts) {
        let mut sum = ZERO;
        for &cluster in members {
            sum = strip::zip(&sum, &densities[cluster], |sum, density| sum + density);
        }
        let logs = strip::zip(&sum, &peak, |sum, peak| peak + ln_positive(sum));
        let of_row =
            |i: usize| if sum[i] > UNDERFLOW { logs[i] } else { log_sum(joint, members, i) };
        *total += (0..len).map(of_row).sum::<f64>();
    }
}

/// `leaves` has each row's leaf, and each cut has each leaf's cluster.
pub fn log_likelihoods(
    family: &Gaussian,
    data: View,
    leaves: &[usize],
    cuts: &[Vec<usize>],
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let members = labels::members(leaves, cuts[0].len());
    let leaves: Vec<Leaf> = parallel::map(&members, |rows| summarise(data, rows));
    let (mut known, mut components, mut log_weights) = (BTreeMap::new(), Vec::new(), Vec::new());
    let mut place = |own: Vec<usize>| {
        *known.entry(own).or_insert_with_key(|own| {
            let (component, size) =
                join(family, &own.iter().map(|&l| &leaves[l]).collect::<Vec<_>>());
            components.push(component);
            log_weights.push((size / data.nrows() as f64).ln());
            components.len() - 1
        })
    };
    let places = |cut: &Vec<usize>| {
        labels::members(cut, labels::count(cut)).into_iter().map(&mut place).collect()
    };
    let cuts: Vec<Vec<usize>> = cuts.iter().map(places).collect();

    monitor.plan(data.nrows());
    let chunks = parallel::map_chunks(data.nrows(), 1024, |rows| {
        let (mut block, mut joint) = (RowBlock::new(data.ncols()), vec![ZERO; components.len()]);
        let mut totals = vec![0.0; cuts.len()];
        for start in rows.step_by(WIDTH) {
            monitor.check()?;
            let len = block.load(data, start);
            family.log_densities(&components, &mut block, &mut joint);
            add_cuts(&mut joint, &log_weights, &cuts, len, &mut totals);
            monitor.advance(len);
        }
        Ok(totals)
    })?;
    Ok((0..cuts.len()).map(|cut| chunks.iter().map(|totals| totals[cut]).sum()).collect())
}
