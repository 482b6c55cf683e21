//! Gives any row a leaf of the tree, in two steps.
//!
//! Leaves are grouped in cores, each a Gaussian with its own covariance. Quadratic discriminant
//! analysis chooses the core, and linear discriminant analysis the leaf within it.

use multiversion::multiversion;

use super::frame::Frame;
use crate::data::{labels, Group};
use crate::error::Result;
use crate::matrix::{self, Columns, Matrix, View};
use crate::monitor::Monitor;
use crate::numeric::linalg::{cholesky, log_determinant, packed_inverse, solve_lower};
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};
use crate::numeric::vector::{difference, dot};
use crate::parallel;

pub struct Core {
    pub mean: Vec<f64>,
    /// The inverse of its covariance's Cholesky factor: the lower triangle, by rows.
    pub whitener: Vec<f64>,
    pub log_constant: f64,
    pub leaves: Vec<usize>,
    /// A column for each leaf: its mean in the core's whitened coordinates, and then a constant.
    pub directions: Matrix,
}

pub struct Classifier {
    pub frame: Frame,
    pub cores: Vec<Core>,
}

impl Core {
    /// The covariance is shrunk towards `pooled`, which counts as one row for each column.
    fn new(whole: &Group, pooled: &Matrix, leaves: Vec<usize>, groups: &[Group]) -> Self {
        let d = pooled.nrows();
        let prior = d as f64;
        let covariance =
            |i, j| (whole.scatter[(i, j)] + prior * pooled[(i, j)]) / (whole.size() + prior);
        let lower = cholesky(&matrix::from_fn(d, d, covariance), &vec![1e-12; d]);

        let direction = |&leaf: &usize| {
            let mut offset = difference(&groups[leaf].mean, &whole.mean);
            solve_lower(&lower, &mut offset);
            offset.push(-dot(&offset, &offset) / 2.0);
            offset
        };
        Self {
            mean: whole.mean.clone(),
            whitener: packed_inverse(&lower),
            log_constant: whole.size().ln() - log_determinant(&lower),
            directions: matrix::from_columns(
                leaves.iter().flat_map(direction).collect(),
                d + 1,
                leaves.len(),
            ),
            leaves,
        }
    }
}

/// Scores a core's leaves. The best gets the core's log density, and the others less, by their
/// linear discriminants. `white` is working space.
#[multiversion(targets("x86_64+avx2"))]
fn score_leaves(core: &Core, columns: &[Strip], white: &mut [Strip], scores: &mut [Strip]) {
    let d = columns.len();
    strip::subtract(columns, &core.mean, white);
    strip::whiten(&core.whitener, &mut white[..d]);
    let mut density = [core.log_constant; WIDTH];
    for z in white[..d].iter().rev() {
        density = strip::zip(&density, z, |total, z| total - 0.5 * z * z);
    }
    white[d] = [1.0; WIDTH];
    let mut best = [f64::MIN; WIDTH];
    for (&leaf, direction) in core.leaves.iter().zip(core.directions.column_slices()) {
        scores[leaf] = strip::combine(direction, white);
        best = strip::greater(&best, &scores[leaf]);
    }
    for &leaf in &core.leaves {
        let behind = strip::zip(&best, &scores[leaf], |best, own| best - own);
        scores[leaf] = strip::zip(&density, &behind, |density, behind| density - behind);
    }
}

impl Classifier {
    /// `cores` has the core of each leaf.
    pub fn new(frame: Frame, leaves: &[Group], cores: Vec<usize>) -> Self {
        let members = labels::members(&cores, labels::count(&cores));
        let join = |own: &Vec<usize>| {
            let mut whole = leaves[own[0]].clone();
            own[1..].iter().for_each(|&leaf| whole.absorb(&leaves[leaf]));
            whole
        };
        let wholes: Vec<Group> = members.iter().map(join).collect();
        let mut pooled = Group::pooled(&wholes);
        let (d, rows) = (pooled.nrows(), wholes.iter().map(Group::size).sum::<f64>());
        // A ridge, towards the unit variance that clusters have in the frame.
        (0..d).for_each(|j| pooled[(j, j)] += (d as f64 / (d as f64 + rows)).powi(2));
        let core = |(whole, own)| Core::new(whole, &pooled, own, leaves);
        Self { frame, cores: wholes.iter().zip(members).map(core).collect() }
    }

    /// Gives `read` a strip of scores for every leaf and how many rows it holds, and collects what
    /// it adds for them.
    fn map_scores<T: Send>(
        &self,
        data: View,
        monitor: &Monitor,
        read: impl Fn(&[Strip], usize, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>> {
        monitor.plan(data.nrows());
        let d = self.frame.map.ncols();
        let chunks = parallel::map_chunks(data.nrows(), 1024, |rows| {
            let (mut columns, mut white) = (vec![ZERO; d], vec![ZERO; d + 1]);
            let mut scores = vec![ZERO; self.cores.iter().map(|core| core.leaves.len()).sum()];
            let mut values = Vec::with_capacity(rows.len());
            for start in rows.clone().step_by(WIDTH) {
                monitor.check()?;
                let block = self.frame.apply_to(data, start..rows.end.min(start + WIDTH));
                strip::load(block.view(), 0, &mut columns);
                for core in &self.cores {
                    score_leaves(core, &columns, &mut white, &mut scores);
                }
                read(&scores, block.nrows(), &mut values);
                monitor.advance(block.nrows());
            }
            Ok(values)
        })?;
        Ok(chunks.into_iter().flatten().collect())
    }

    pub fn leaves(&self, data: View, monitor: &Monitor) -> Result<Vec<usize>> {
        self.map_scores(data, monitor, |scores, len, out| out.extend(&best_leaves(scores)[..len]))
    }

    /// Applies `read` to each row's probabilities, given each leaf's cluster. A cluster is as
    /// likely as its likeliest leaf, so every cut of the tree labels a row by the same leaf.
    pub fn map_probabilities<T: Send>(
        &self,
        data: View,
        clusters: &[usize],
        monitor: &Monitor,
        read: impl Fn(&[f64]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let k = labels::count(clusters);
        self.map_scores(data, monitor, |scores, len, out| {
            let (strips, mut row) = (cluster_probabilities(scores, clusters, k), vec![0.0; k]);
            for i in 0..len {
                row.iter_mut().zip(&strips).for_each(|(own, strip)| *own = strip[i]);
                out.push(read(&row));
            }
        })
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn best_leaves(scores: &[Strip]) -> [usize; WIDTH] {
    let (mut best, mut leaves) = ([f64::NEG_INFINITY; WIDTH], [0; WIDTH]);
    for (leaf, own) in scores.iter().enumerate() {
        for i in 0..WIDTH {
            leaves[i] = if own[i] > best[i] { leaf } else { leaves[i] };
        }
        best = strip::greater(&best, own);
    }
    leaves
}

#[multiversion(targets("x86_64+avx2"))]
fn cluster_probabilities(scores: &[Strip], clusters: &[usize], k: usize) -> Vec<Strip> {
    let mut probabilities = vec![[f64::MIN; WIDTH]; k];
    for (own, &cluster) in scores.iter().zip(clusters) {
        probabilities[cluster] = strip::greater(&probabilities[cluster], own);
    }
    strip::softmax(&mut probabilities, &vec![0.0; k], WIDTH);
    probabilities
}
