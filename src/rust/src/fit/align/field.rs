//! The shifts of single populations, blended into a smooth field.
//!
//! Each sample has an anchor in each leaf of the tree, with a shift. A row is moved by the mean of
//! its sample's shifts, under Gaussian weights of its distance from each anchor. So rows that were
//! close stay close, also across the border of a cluster.

use ndarray::{s, Array1, Axis};

use crate::matrix::{self, Matrix, View};
use crate::numeric::linalg::product;
use crate::numeric::strip::{self, WIDTH, ZERO};

pub struct Field {
    /// To the coordinates in which the weights have an SD of 1.
    pub map: Matrix,
    /// Each leaf's mean, once it is aligned.
    pub centres: Matrix,
    /// Samples by leaves.
    pub log_weights: Matrix,
    /// A row for each leaf of the first sample, then of the second, and so on.
    pub shifts: Matrix,
}

/// One sample's anchors, as linear scores of a row's offset from the `origin`.
pub struct Anchors<'a> {
    origin: Array1<f64>,
    directions: Matrix,
    constants: Vec<f64>,
    shifts: View<'a>,
    map: View<'a>,
}

impl Field {
    pub fn rows_of(&self, sample: usize) -> std::ops::Range<usize> {
        sample * self.centres.nrows()..(sample + 1) * self.centres.nrows()
    }

    pub fn anchors(&self, sample: usize) -> Anchors<'_> {
        let shifts = self.shifts.slice(s![self.rows_of(sample), ..]);
        let origin = self.centres.row(0).to_owned();
        let places = (&self.centres + &shifts - &origin).dot(&self.map);
        let constants = &self.log_weights.row(sample) - places.pow2().sum_axis(Axis(1)) / 2.0;
        let directions = product(self.map.view(), places.t());
        Anchors { origin, directions, constants: constants.to_vec(), shifts, map: self.map.view() }
    }
}

impl Anchors<'_> {
    /// Rows by anchors. Each row's weights sum to 1.
    pub fn weights(&self, rows: View) -> Matrix {
        let mut weights = product((&rows - &self.origin).view(), self.directions.view());
        let mut block = vec![ZERO; weights.ncols()];
        for start in (0..rows.nrows()).step_by(WIDTH) {
            let len = strip::load(weights.view(), start, &mut block);
            strip::softmax(&mut block, &self.constants, len);
            strip::store(&block, start, &mut weights);
        }
        weights
    }

    pub fn shifted(&self, rows: View, weights: &Matrix) -> Matrix {
        let mut shifted = matrix::column_major(rows);
        ndarray::linalg::general_mat_mul(-1.0, weights, &self.shifts, 1.0, &mut shifted);
        shifted
    }

    /// The log of each row's greatest weight, before the weights are made to sum to 1.
    pub fn closeness(&self, rows: View) -> Array1<f64> {
        let offsets = &rows - &self.origin;
        let scores = offsets.dot(&self.directions) + Array1::from(self.constants.clone());
        scores.fold_axis(Axis(1), f64::MIN, |best, &score| best.max(score))
            - offsets.dot(&self.map).pow2().sum_axis(Axis(1)) / 2.0
    }
}
