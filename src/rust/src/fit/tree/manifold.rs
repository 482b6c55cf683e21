//! Rings, arcs and bands, which no straight cut separates. Where rows lie along a curve or a
//! surface, distances to neighbours estimate density well, and paths in the graph follow a bend.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tuning::Tuning;
use crate::data::{Group, PointRows, Points};
use crate::neighbours::{distance, NeighbourLists};
use crate::numeric::order::quantile;

pub struct Manifold {
    /// Each row's density, up to a factor, raised to `peak_power`. A mean of these leans towards a
    /// group's peak, and is less noisy than the maximum.
    pub densities: Vec<f64>,
    peak_power: f64,
}

/// The sum of the densities on the links between two groups, and how many links there are.
#[derive(Clone, Copy, Default)]
pub struct BorderDensity {
    pub total: f64,
    pub links: f64,
}

impl Manifold {
    /// `None` unless the rows' intrinsic dimension is below `thin_dimension`. A single column has
    /// no bends.
    pub fn new(points: &Points, neighbours: &NeighbourLists, tuning: &Tuning) -> Option<Self> {
        let k = neighbours.longest() - 1;
        let (near, far) = (neighbours.distances(points, k / 2), neighbours.distances(points, k));
        let mut growth: Vec<f64> = far.iter().zip(near).map(|(far, near)| far / near).collect();
        // In d dimensions, twice the rows lie within 2^(1 / d) times the distance.
        let dimension = (k as f64 / (k / 2) as f64).log(quantile(&mut growth, 0.5));
        let density = |radius: &f64| radius.max(1e-12).powf(-dimension * tuning.peak_power);
        (points.ncols() > 1 && dimension < tuning.thin_dimension).then(|| Self {
            densities: far.iter().map(density).collect(),
            peak_power: tuning.peak_power,
        })
    }

    /// The same, for only these rows.
    pub fn among(&self, rows: &[u32]) -> Self {
        Self { densities: rows.iter().map(|&row| self.densities[row as usize]).collect(), ..*self }
    }

    /// The density on the border of two groups, over that at the lower of their peaks. It is raised
    /// for its uncertainty, by `caution` over the root of the number of links.
    pub fn valley(&self, groups: [&Group; 2], border: BorderDensity, caution: f64) -> f64 {
        if border.links == 0.0 {
            return 0.0;
        }
        let [first, second] = groups.map(|group| {
            group.rows.iter().map(|&row| self.densities[row as usize]).sum::<f64>() / group.size()
        });
        let ratio = (border.total / border.links / first.min(second)).powf(1.0 / self.peak_power);
        ratio * (caution / border.links.sqrt()).exp()
    }
}

/// How far each row of two groups is from their border, along links inside its own group, by
/// Dijkstra's method. A row on the border starts at `step` times its shortest link across.
pub fn border_distances(
    points: &Points,
    neighbours: &NeighbourLists,
    groups: [&Group; 2],
    step: f64,
) -> [Vec<f64>; 2] {
    let mut sides = vec![0_u8; points.nrows()];
    for (side, group) in (1..).zip(groups) {
        group.rows.iter().for_each(|&row| sides[row as usize] = side);
    }
    let side = |row: u32| sides[row as usize];
    let links = |row: u32| neighbours.of(row as usize).iter().copied();
    let length = |a: u32, b: u32| distance(points.point(a), points.point(b));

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
