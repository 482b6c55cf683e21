//! Finds any row's leaf: first its core, each a Gaussian, and then the leaf within that core.

use multiversion::multiversion;

use super::frame::Frame;
use crate::data::{map_chunks, Group, Matrix, View};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::linalg::{cholesky, invert_lower, solve_lower};
use crate::numeric::special::exp_negative;
use crate::numeric::strip::{self, Strip, WIDTH, ZERO};
use crate::numeric::vector::{difference, dot, label_count, members};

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
    /// A covariance counts as much as `pooled` when it has as many rows as columns.
    fn new(whole: &Group, pooled: &Matrix, leaves: Vec<usize>, groups: &[Group]) -> Self {
        let d = pooled.rows;
        let prior = d as f64;
        let covariance =
            |i, j| (whole.scatter[(i, j)] + prior * pooled[(i, j)]) / (whole.size() + prior);
        let lower = cholesky(&Matrix::from_fn(d, d, covariance), &vec![1e-12; d]);
        let inverse = &invert_lower(&lower);
        let direction = |&leaf: &usize| {
            let mut offset = difference(&groups[leaf].mean, &whole.mean);
            solve_lower(&lower, &mut offset);
            offset.push(-dot(&offset, &offset) / 2.0);
            offset
        };
        Self {
            mean: whole.mean.clone(),
            whitener: (0..d).flat_map(|i| (0..=i).map(move |j| inverse[(i, j)])).collect(),
            log_constant: whole.size().ln() - (0..d).map(|j| lower[(j, j)].ln()).sum::<f64>(),
            directions: Matrix::new(
                leaves.iter().flat_map(direction).collect(),
                d + 1,
                leaves.len(),
            ),
            leaves,
        }
    }
}

/// The best leaf of a core gets the core's log density, and the others get less.
#[multiversion(targets("x86_64+avx2"))]
fn score_leaves(core: &Core, columns: &[Strip], white: &mut [Strip], scores: &mut [Strip]) {
    let d = columns.len();
    for ((offset, column), &mean) in white.iter_mut().zip(columns).zip(&core.mean) {
        *offset = strip::map(column, |x| x - mean);
    }
    let mut density = [core.log_constant; WIDTH];
    for i in (0..d).rev() {
        white[i] = strip::combine(&core.whitener[i * (i + 1) / 2..][..=i], white);
        density = strip::zip(&density, &white[i], |total, z| total - 0.5 * z * z);
    }
    white[d] = [1.0; WIDTH];
    let mut best = [f64::MIN; WIDTH];
    for (&leaf, direction) in core.leaves.iter().zip(core.directions.view().columns()) {
        scores[leaf] = strip::combine(direction, white);
        best = strip::greater(&best, &scores[leaf]);
    }
    for &leaf in &core.leaves {
        let behind = strip::zip(&best, &scores[leaf], |best, own| best - own);
        scores[leaf] = strip::zip(&density, &behind, |density, behind| density - behind);
    }
}

impl Classifier {
    /// `cores` has the core of each of the `leaves`.
    pub fn new(frame: Frame, leaves: &[Group], cores: Vec<usize>) -> Self {
        let members = members(&cores);
        let join = |own: &Vec<usize>| {
            let mut whole = leaves[own[0]].clone();
            own[1..].iter().for_each(|&leaf| whole.absorb(&leaves[leaf]));
            whole
        };
        let wholes: Vec<Group> = members.iter().map(join).collect();
        let mut pooled = Group::pooled(&wholes);
        let (d, rows) = (pooled.rows, wholes.iter().map(Group::size).sum::<f64>());
        // Within clusters the frame has about unit variance.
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
        monitor.plan(data.rows);
        let d = self.frame.map.cols;
        let chunks = map_chunks(data.rows, 1024, |rows| {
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
                read(&scores, block.rows, &mut values);
                monitor.advance(block.rows);
            }
            Ok(values)
        })?;
        Ok(chunks.into_iter().flatten().collect())
    }

    pub fn leaves(&self, data: View, monitor: &Monitor) -> Result<Vec<usize>> {
        self.map_scores(data, monitor, |scores, len, out| out.extend(&best_leaves(scores)[..len]))
    }

    /// Applies `read` to each row's probabilities, given each leaf's cluster. A cluster is as likely
    /// as its likeliest leaf, so every cut of the tree labels a row by the same leaf.
    pub fn map_probabilities<T: Send>(
        &self,
        data: View,
        clusters: &[usize],
        monitor: &Monitor,
        read: impl Fn(&[f64]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let k = label_count(clusters);
        self.map_scores(data, monitor, |scores, len, out| {
            let (shares, mut row) = (cluster_shares(scores, clusters, k), vec![0.0; k]);
            for i in 0..len {
                row.iter_mut().zip(&shares).for_each(|(own, share)| *own = share[i]);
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
fn cluster_shares(scores: &[Strip], clusters: &[usize], k: usize) -> Vec<Strip> {
    let (mut shares, mut peak, mut total) = (vec![[f64::MIN; WIDTH]; k], [f64::MIN; WIDTH], ZERO);
    for (own, &cluster) in scores.iter().zip(clusters) {
        shares[cluster] = strip::greater(&shares[cluster], own);
    }
    shares.iter().for_each(|share| peak = strip::greater(&peak, share));
    for share in &mut shares {
        *share = strip::zip(share, &peak, |own, peak| exp_negative(own - peak));
        total = strip::zip(&total, share, |total, own| total + own);
    }
    shares.iter_mut().for_each(|share| *share = strip::zip(share, &total, |own, all| own / all));
    shares
}
