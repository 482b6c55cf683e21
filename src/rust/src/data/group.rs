//! Some rows, with their moments.

use rayon::prelude::*;

use super::{Matrix, Rows};
use crate::numeric::linalg::gram;
use crate::numeric::vector::{add_scaled, difference, members};

#[derive(Clone)]
pub struct Group {
    pub rows: Vec<u32>,
    pub mean: Vec<f64>,
    /// Sums of squares and products about the mean.
    pub scatter: Matrix,
}

impl Group {
    pub fn new(points: &Rows, rows: Vec<u32>) -> Self {
        let mean = points.mean(&rows);
        let mut scatter = Matrix::zeros(mean.len(), mean.len());
        for chunk in rows.chunks(120) {
            add_scaled(&mut scatter.values, 1.0, &gram(points.offsets(chunk, &mean).view()).values);
        }
        Self { rows, mean, scatter }
    }

    /// One group for each label. Labels count from 0, and one that no row has gets an empty group.
    pub fn each(points: &Rows, labels: &[usize]) -> Vec<Self> {
        let group = |rows: &Vec<usize>| Self::new(points, rows.iter().map(|&i| i as u32).collect());
        members(labels).par_iter().map(group).collect()
    }

    pub fn size(&self) -> f64 {
        self.rows.len() as f64
    }

    pub fn absorb(&mut self, other: &Self) {
        let gap = difference(&other.mean, &self.mean);
        let share = other.size() / (self.size() + other.size());
        let between = share * self.size();
        add_scaled(&mut self.scatter.values, 1.0, &other.scatter.values);
        for (column, step) in self.scatter.columns_mut().zip(&gap) {
            add_scaled(column, between * step, &gap);
        }
        add_scaled(&mut self.mean, share, &gap);
        self.rows.extend(&other.rows);
    }

    /// The covariance within groups.
    pub fn pooled(groups: &[Self]) -> Matrix {
        let (d, rows) = (groups[0].mean.len(), groups.iter().map(Self::size).sum::<f64>());
        let mut pooled = Matrix::zeros(d, d);
        groups.iter().for_each(|g| add_scaled(&mut pooled.values, 1.0 / rows, &g.scatter.values));
        pooled
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, clusters};

    #[test]
    fn absorbing_gives_the_moments_of_the_union() {
        let points = Rows::new(clusters(3000, 3, 2, 5.0).view());
        let labels: Vec<usize> = (0..3000).map(|i| usize::from(i % 6 == 0)).collect();
        let mut groups = Group::each(&points, &labels);
        let second = groups.remove(1);
        groups[0].absorb(&second);
        let whole = Group::new(&points, (0..3000).collect());
        for (joined, direct) in groups[0].scatter.values.iter().zip(&whole.scatter.values) {
            assert_close(*joined, *direct, 1e-7);
        }
        assert_close(groups[0].mean[1], whole.mean[1], 1e-12);
    }
}
