//! Random streams named by the task that uses them, so that no result depends on scheduling.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::matrix::{self, Matrix};

pub type Generator = rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy, Debug)]
pub struct Seed(pub u64);

impl Seed {
    /// An independent seed for the sub-task numbered `index`.
    pub fn child(self, index: usize) -> Self {
        let mixed = self.generator().random::<u64>();
        Self(mixed.wrapping_add(index as u64))
    }

    /// An independent seed for the stage called `name`.
    pub fn stage(self, name: &str) -> Self {
        name.bytes().fold(self, |seed, b| seed.child(b.into()))
    }

    pub fn generator(self) -> Generator {
        Generator::seed_from_u64(self.0)
    }
}

pub fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}

pub fn normal_matrix(rows: usize, cols: usize, rng: &mut Generator) -> Matrix {
    matrix::from_fn(rows, cols, |_, _| normal(rng))
}

/// A sample without replacement of at most `limit` of the indices below `n`, in order.
pub fn subset(n: usize, limit: usize, rng: &mut Generator) -> Vec<usize> {
    if n <= limit {
        return (0..n).collect();
    }
    let mut chosen = rand::seq::index::sample(rng, n, limit).into_vec();
    chosen.sort_unstable();
    chosen
}

/// An index drawn in proportion to `weights`.
pub fn weighted_index(weights: impl Iterator<Item = f64> + Clone, rng: &mut Generator) -> usize {
    let mut remaining = rng.random::<f64>() * weights.clone().sum::<f64>();
    let mut chosen = 0;
    for (index, weight) in weights.enumerate().filter(|&(_, w)| w > 0.0) {
        chosen = index;
        remaining -= weight;
        if remaining <= 0.0 {
            break;
        }
    }
    chosen
}
