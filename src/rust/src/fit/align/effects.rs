//! Splits each part's mean into its population's centre, what its sample has in common, and the
//! rest, which is its own.

use ndarray::{Array1, Axis};

use super::parts::{lengths, means_by, spread, sums_by, totals_by, Parts};
use super::tuning::AlignTuning;
use crate::data::{labels, Points};
use crate::matrix::Matrix;

/// Enough for the alternating fits to converge.
const STEPS: usize = 30;
/// Gains are fitted from this step, when wrong matches have lost their weight.
const FIRST_GAIN_STEP: usize = 10;

/// Takes a row of each sample to `row * gain + offset`. Both are samples by columns.
#[derive(Clone)]
pub struct Common {
    pub gains: Points,
    pub offsets: Points,
}

impl Common {
    pub fn from_shifts(offsets: Points) -> Self {
        Self { gains: Points::ones(offsets.dim()), offsets }
    }

    pub fn apply(&self, values: &Points, samples: &[usize]) -> Points {
        let moved = |(i, j): (usize, usize)| {
            values[(i, j)] * self.gains[(samples[i], j)] + self.offsets[(samples[i], j)]
        };
        Points::from_shape_fn(values.dim(), moved)
    }
}

/// The samples, and the batch variables that they are combinations of.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    pub samples: usize,
    /// For each variable, each sample's level. Empty if there is only one.
    pub variables: &'a [Vec<usize>],
}

pub struct Effects<'a> {
    pub parts: &'a Parts,
    /// Each part's population.
    pub populations: &'a [usize],
    pub design: Design<'a>,
    pub map: &'a Matrix,
    pub tuning: &'a AlignTuning,
}

impl Effects<'_> {
    /// The fit minimises distances, not their squares, so a wrong match hardly moves the others.
    pub fn common(&self, with_gains: bool) -> Common {
        let Parts { means, samples, sizes, .. } = self.parts;
        let shares = self.shares_in_other_samples();
        let mut common = Common::from_shifts(Points::zeros((self.design.samples, means.ncols())));
        let mut weights = sizes.clone();
        for step in 0..STEPS {
            let places = common.apply(means, samples);
            weights = self.robust_weights(&(&places - &self.centres(&places, &weights)));
            let centres = self.centres(&places, &weights);
            let telling = times(&weights, &shares);
            if with_gains && step >= FIRST_GAIN_STEP {
                common.gains = self.gains(&common.gains, &centres, &telling, &shares);
            }
            let gaps = &centres - &(means * &spread(&common.gains, samples));
            common.offsets = self.by_sample(&gaps, &telling);
        }
        self.with_pooled_shifts(common, &times(sizes, &shares))
    }

    /// How far each part lies from its population's centre, after the `common` effects.
    pub fn own_shifts(&self, common: &Common) -> Points {
        let places = common.apply(&self.parts.means, &self.parts.samples);
        let mut own = &places - &self.centres(&places, &self.parts.sizes);
        for _ in 0..STEPS {
            own = &places - &self.centres(&places, &self.robust_weights(&own));
        }
        let is_located = |size: &f64| f64::from(*size >= self.tuning.least_part_rows) * size;
        self.shrunk(own, &self.parts.sizes.iter().map(is_located).collect::<Vec<f64>>())
    }

    /// Populations differ in their shifts by more than sampling error, so size counts by its root.
    fn robust_weights(&self, own: &Points) -> Vec<f64> {
        let weight = |(size, length): (&f64, f64)| size.sqrt() / length.max(1.0);
        self.parts.sizes.iter().zip(lengths(own, self.map)).map(weight).collect()
    }

    /// For each part, the mean of its population.
    fn centres(&self, values: &Points, weights: &[f64]) -> Points {
        let count = labels::count(self.populations);
        spread(&means_by(values, self.populations, weights, count), self.populations)
    }

    fn by_sample(&self, values: &Points, weights: &[f64]) -> Points {
        means_by(values, &self.parts.samples, weights, self.design.samples)
    }

    /// For each part, the share of its population that other samples hold. A population in one
    /// sample tells nothing of its shift.
    fn shares_in_other_samples(&self) -> Vec<f64> {
        let Parts { samples, sizes, .. } = self.parts;
        let count = labels::count(self.populations);
        let pairs: Vec<usize> =
            self.populations.iter().zip(samples).map(|(p, s)| p + count * s).collect();
        let own = totals_by(&pairs, sizes, count * self.design.samples);
        let all = totals_by(self.populations, sizes, count);
        pairs.iter().map(|&pair| 1.0 - own[pair] / all[pair % count]).collect()
    }

    /// A column's scale in a sample shows in the distances between its populations, and in their
    /// widths. The gain undoes the least-squares slope of both against those of all samples. It
    /// goes little further than the widths show, or one population's own shift would pass for a gain.
    fn gains(&self, gains: &Points, centres: &Points, weights: &[f64], shares: &[f64]) -> Points {
        let Parts { means, variances, samples, sizes, .. } = self.parts;
        let has_width = |size: &f64| f64::from(*size >= self.tuning.least_part_rows);
        let located: Vec<f64> = sizes.iter().map(has_width).collect();
        let (weights, sizes) = (&times(weights, &located), &times(sizes, &located));
        let centred = |x: &Points| x - &spread(&self.by_sample(x, weights), samples);
        let total = |x: Points, weights| sums_by(&x, samples, weights, self.design.samples);
        let usual = self.centres(&(variances * &spread(gains, samples).pow2()), sizes);
        let (own, others) = (centred(means), centred(centres));
        let log_slopes = |products: Points, squares: Points| {
            let limit = self.tuning.most_gain;
            let log = |slope: f64| {
                if slope.is_nan() {
                    0.0
                } else {
                    slope.clamp(1.0 / limit, limit).ln()
                }
            };
            let logs = (total(products, weights) / total(squares, weights)).mapv(log);
            &logs - &self.overall_mean(&logs)
        };
        let widths = (variances * &usual).sqrt();
        let mut logs = log_slopes(&own * &others + &widths, others.pow2() + &usual);
        let mut in_widths = log_slopes(widths, usual.clone());
        let telling = times(sizes, shares);
        // The log of an SD has a variance of 1 / (2 n).
        let precisions = total(Points::from_elem(means.dim(), 2.0), &telling);
        in_widths.zip_mut_with(&precisions, |log, precision| {
            *log *= self.tuning.beyond_widths * self.kept_share(*log * *log * precision, 1);
        });
        logs.zip_mut_with(&in_widths, |log, most| *log = log.clamp(most.min(0.0), most.max(0.0)));

        let evidence = (others.pow2() / usual).mapv(|x| if x.is_finite() { x + 2.0 } else { 0.0 });
        let squares = (logs.pow2() * total(evidence, &telling)).sum_axis(Axis(1));
        let kept = squares.mapv(|squares| self.kept_share(squares, means.ncols()));
        (-logs * kept.insert_axis(Axis(1))).exp()
    }

    /// The mean over all rows, of a table with a row for each sample.
    fn overall_mean(&self, by_sample: &Points) -> Array1<f64> {
        let sizes = totals_by(&self.parts.samples, &self.parts.sizes, self.design.samples);
        let sizes = Array1::from(sizes);
        sizes.dot(by_sample) / sizes.sum()
    }

    /// Takes each sample's shift as the sum of its batch variables' effects, and of what it shows
    /// beyond those. So a small sample borrows from the others of its donor or run. `telling` has
    /// each part's rows that are evidence.
    fn with_pooled_shifts(&self, common: Common, telling: &[f64]) -> Common {
        let rows = totals_by(&self.parts.samples, telling, self.design.samples);
        let pivots = self.by_sample(&self.parts.means, &self.parts.sizes);
        let from_gains = pivots * (&common.gains - 1.0);
        let mut shifts = &common.offsets + &from_gains;
        // A sample that shares no population stays where it is.
        let everywhere = vec![0; rows.len()];
        shifts -= &means_by(&shifts, &everywhere, &rows, 1);
        let mut rest = shifts.clone();
        for levels in self.design.variables.iter().cycle().take(STEPS) {
            rest -= &spread(&means_by(&rest, levels, &rows, labels::count(levels)), levels);
        }
        let shifts = shifts - &rest + self.shrunk(rest, &rows);
        Common { offsets: shifts - from_gains, ..common }
    }

    /// A shift that so few `rows` could show by chance becomes zero.
    fn shrunk(&self, mut shifts: Points, rows: &[f64]) -> Points {
        for (i, length) in lengths(&shifts, self.map).into_iter().enumerate() {
            let kept = self.kept_share(rows[i] * length * length, self.map.ncols());
            shifts.row_mut(i).mapv_inplace(|value| value * kept);
        }
        shifts
    }

    /// James and Stein's factor, for a sum of squared z-scores in so many `columns`.
    fn kept_share(&self, squares: f64, columns: usize) -> f64 {
        (1.0 - self.tuning.shrinkage * columns as f64 / squares).max(0.0)
    }
}

fn times(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}
