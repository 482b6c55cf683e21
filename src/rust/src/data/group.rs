//! A group of rows, with its mean and scatter matrix.

use super::{labels, PointRows, Points};
use crate::matrix::{self, ColumnsMut, Matrix};
use crate::numeric::linalg::gram;
use crate::numeric::vector::{add_scaled, difference};
use crate::parallel;

#[derive(Clone)]
pub struct Group {
    pub rows: Vec<u32>,
    pub mean: Vec<f64>,
    /// Sums of squares and products about the mean.
    pub scatter: Matrix,
}

impl Group {
    pub fn new(points: &Points, rows: Vec<u32>) -> Self {
        let mean = points.centroid(&rows);
        let mut scatter = matrix::zeros(mean.len(), mean.len());
        for chunk in rows.chunks(120) {
            scatter += &gram(points.offsets(chunk, &mean).view());
        }
        Self { rows, mean, scatter }
    }

    /// One group for each label. Labels count from 0, and one that no row has gets an empty group.
    pub fn each(points: &Points, labels: &[usize]) -> Vec<Self> {
        let group = |rows: &Vec<usize>| Self::new(points, rows.iter().map(|&i| i as u32).collect());
        parallel::map(&labels::members(labels, labels::count(labels)), group)
    }

    pub fn size(&self) -> f64 {
        self.rows.len() as f64
    }

    /// Takes in the rows of `other`, and updates the moments without reading them.
    pub fn absorb(&mut self, other: &Self) {
        let gap = difference(&other.mean, &self.mean);
        let share = other.size() / (self.size() + other.size());
        let between = share * self.size();
        self.scatter += &other.scatter;
        for (column, step) in self.scatter.column_slices_mut().zip(&gap) {
            add_scaled(column, between * step, &gap);
        }
        add_scaled(&mut self.mean, share, &gap);
        self.rows.extend(&other.rows);
    }

    /// The pooled within-group covariance.
    pub fn pooled(groups: &[Self]) -> Matrix {
        let (d, rows) = (groups[0].mean.len(), groups.iter().map(Self::size).sum::<f64>());
        let mut pooled = matrix::zeros(d, d);
        groups.iter().for_each(|g| pooled.scaled_add(1.0 / rows, &g.scatter));
        pooled
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::points;
    use crate::testing::{assert_close, clusters};

    #[test]
    fn absorbing_gives_the_moments_of_the_union() {
        let points = points::row_major(clusters(3000, 3, 2, 5.0).view());
        let labels: Vec<usize> = (0..3000).map(|i| usize::from(i % 6 == 0)).collect();
        let mut groups = Group::each(&points, &labels);
        let second = groups.remove(1);
        groups[0].absorb(&second);
        let whole = Group::new(&points, (0..3000).collect());
        for (joined, direct) in groups[0].scatter.iter().zip(&whole.scatter) {
            assert_close(*joined, *direct, 1e-7);
        }
        assert_close(groups[0].mean[1], whole.mean[1], 1e-12);
    }
}
