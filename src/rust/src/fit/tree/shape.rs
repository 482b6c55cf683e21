//! Rings, arcs and bands, which no straight cut describes. Where rows lie along a curve or a
//! surface, neighbours' distances measure density well, and links can be followed round a bend.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{reaches, Graph};
use crate::data::{Group, Rows};
use crate::neighbours::{distance, Neighbours};
use crate::numeric::vector::quantile;

/// Densities are averaged at this power, which leans towards the greatest but is less noisy.
const PEAK_POWER: f64 = 4.0;

pub struct Shape {
    /// Each row's density, up to a factor, to the power `PEAK_POWER`.
    pub heights: Vec<f64>,
}

/// A sum of heights, and how many it has.
#[derive(Clone, Copy, Default)]
pub struct Saddle {
    pub total: f64,
    pub links: f64,
}

impl Shape {
    /// `None` unless the rows' intrinsic dimension is below `thin_dimension`. A single column has
    /// no bends.
    pub fn new(rows: &Rows, neighbours: &Neighbours, thin_dimension: f64) -> Option<Self> {
        let k = neighbours.most() - 1;
        let (near, far) = (reaches(rows, neighbours, k / 2), reaches(rows, neighbours, k));
        let mut growth: Vec<f64> = far.iter().zip(near).map(|(far, near)| far / near).collect();
        // In d dimensions, twice the rows lie within 2^(1 / d) times the distance.
        let dimension = (k as f64 / (k / 2) as f64).log(quantile(&mut growth, 0.5));
        let height = |reach: &f64| reach.max(1e-12).powf(-dimension * PEAK_POWER);
        (rows.cols > 1 && dimension < thin_dimension)
            .then(|| Self { heights: far.iter().map(height).collect() })
    }

    /// The density on the border of two groups, over that at the lower of their peaks. It is taken
    /// to be higher than it looks, by a `caution` that falls with the number of links.
    pub fn valley(&self, groups: [&Group; 2], saddle: Saddle, caution: f64) -> f64 {
        if saddle.links == 0.0 {
            return 0.0;
        }
        let [first, second] = groups.map(|group| {
            group.rows.iter().map(|&row| self.heights[row as usize]).sum::<f64>() / group.size()
        });
        let ratio = (saddle.total / saddle.links / first.min(second)).powf(1.0 / PEAK_POWER);
        ratio * (caution / saddle.links.sqrt()).exp()
    }
}

/// How far each row of two groups is from their border, along links inside its own group, by
/// Dijkstra's method. A row on the border starts at `step` times its shortest link across.
pub fn depths(graph: &Graph, groups: [&Group; 2], step: f64) -> [Vec<f64>; 2] {
    let mut sides = vec![0_u8; graph.rows.count()];
    for (side, group) in (1..).zip(groups) {
        group.rows.iter().for_each(|&row| sides[row as usize] = side);
    }
    let side = |row: u32| sides[row as usize];
    let links = |row: u32| graph.neighbours.of(row as usize).iter().copied();
    let length = |a: u32, b: u32| distance(graph.rows.row(a), graph.rows.row(b));

    // The bits of a positive number sort as it does.
    let mut queue = BinaryHeap::new();
    for &row in groups.iter().flat_map(|group| &group.rows) {
        for other in links(row).filter(|&other| side(other) + side(row) == 3) {
            let depth = Reverse((step * length(row, other)).to_bits());
            queue.extend([(depth, row), (depth, other)]);
        }
    }
    let (mut best, mut found) = (vec![u64::MAX; sides.len()], [Vec::new(), Vec::new()]);
    while let Some((Reverse(bits), row)) = queue.pop() {
        if bits > best[row as usize] {
            continue;
        }
        best[row as usize] = 0;
        found[usize::from(side(row) - 1)].push(f64::from_bits(bits));
        for other in links(row).filter(|&other| side(other) == side(row)) {
            let further = (f64::from_bits(bits) + length(row, other)).to_bits();
            if further < best[other as usize] {
                best[other as usize] = further;
                queue.push((Reverse(further), other));
            }
        }
    }
    found
}
