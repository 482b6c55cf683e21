//! A binary tree of balls, each around rows that lie near each other.

use std::ops::Range;

use super::distance;
use crate::data::Rows;
use crate::numeric::vector::{arg_max, difference, dot};

/// Rows are compared this many at a time, so every leaf but the last holds a multiple of it.
pub const LANES: usize = 32;
/// The direction of a cut is found from about this many rows.
const PROBES: usize = 64;

pub struct Ball {
    pub centre: Vec<f64>,
    pub radius: f64,
    /// Its rows' places in the tree's order.
    pub span: Range<usize>,
    pub halves: Option<Box<[Ball; 2]>>,
}

impl Ball {
    /// The tree around all the points, and their order in it.
    pub fn tree(points: &Rows) -> (Self, Vec<u32>) {
        let mut order: Vec<u32> = (0..points.count() as u32).collect();
        (Self::around(points, &mut order, 0), order)
    }

    fn around(points: &Rows, rows: &mut [u32], start: usize) -> Self {
        let (centre, span) = (points.mean(rows), start..start + rows.len());
        let radius = rows.iter().map(|&i| distance(points.row(i), &centre)).fold(0.0, f64::max);
        // In many columns little is pruned, and larger leaves waste less time on trying.
        let leaf = LANES * (2 + points.cols / 4).min(8);
        let halves = (rows.len() > leaf).then(|| {
            let cut = arrange(points, rows, &centre);
            let (left, right) = rows.split_at_mut(cut);
            let halves = rayon::join(
                || Self::around(points, left, start),
                || Self::around(points, right, start + cut),
            );
            Box::new(halves.into())
        });
        Self { centre, radius, span, halves }
    }

    pub fn leaves(&self) -> Vec<&Self> {
        match &self.halves {
            Some(halves) => halves.iter().flat_map(Self::leaves).collect(),
            None => vec![self],
        }
    }
}

/// Two centres, from a few steps of 2-means on some of the rows.
pub fn poles(points: &Rows, rows: &[u32], centre: &[f64]) -> [Vec<f64>; 2] {
    let probes: Vec<u32> = rows.iter().copied().step_by(rows.len().div_ceil(PROBES)).collect();
    let far = points.row(probes[arg_max(probes.iter().map(|&i| distance(points.row(i), centre)))]);
    let mut poles = [far.to_vec(), centre.iter().zip(far).map(|(c, x)| 2.0 * c - x).collect()];
    for _ in 0..3 {
        let nearer_first =
            |&&i: &&u32| distance(points.row(i), &poles[0]) < distance(points.row(i), &poles[1]);
        let (first, second): (Vec<u32>, Vec<u32>) = probes.iter().partition(nearer_first);
        if !first.is_empty() && !second.is_empty() {
            poles = [points.mean(&first), points.mean(&second)];
        }
    }
    poles
}

/// Moves the rows near one pole to the front, and returns how many they are.
fn arrange(points: &Rows, rows: &mut [u32], centre: &[f64]) -> usize {
    let [from, to] = poles(points, rows, centre);
    let axis = difference(&to, &from);
    let middle = (dot(&axis, &from) + dot(&axis, &to)) / 2.0;
    let mut along: Vec<(f64, u32)> = rows.iter().map(|&i| (dot(&axis, points.row(i)), i)).collect();
    let below = along.iter().filter(|place| place.0 < middle).count();
    // Bounding the smaller side bounds the depth.
    let groups = rows.len().div_ceil(LANES);
    let least = groups.div_ceil(8);
    let cut = LANES * ((below + LANES / 2) / LANES).clamp(least, groups - least);
    along.select_nth_unstable_by(cut, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    rows.iter_mut().zip(along).for_each(|(row, place)| *row = place.1);
    cut
}
