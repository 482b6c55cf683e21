//! One pass of the alignment. Each fits the rows as they were given, so it can undo an earlier one.

use ndarray::{s, Axis};

use super::alignment::Alignment;
pub use super::effects::Design;
use super::effects::{Common, Effects};
use super::field::Field;
use super::matching::Matcher;
use super::parts::{means_by, spread, typical_rows, whiten, Parts};
use super::tuning::AlignTuning;
use crate::data::{labels, PointRows, Points};
use crate::error::Result;
use crate::matrix::{self, Matrix};
use crate::monitor::Monitor;
use crate::neighbours::distance;
use crate::numeric::order::descending;
use crate::parallel;

/// An overlay is judged on at most about this many parts.
const JUDGED_PARTS: usize = 500;
/// The rows that a sample is taken to have in a leaf, beyond those seen there.
const UNSEEN_ROWS: f64 = 0.1;

/// A clustering of the rows, as they are aligned so far.
pub struct Clustering {
    /// Each row's cluster, and its smaller piece of that.
    pub labels: Vec<usize>,
    pub leaves: Vec<usize>,
    /// Whitens the clusters.
    pub map: Matrix,
}

pub struct Pass<'a> {
    pub given: Points,
    pub aligned: Points,
    pub samples: &'a [usize],
    pub design: Design<'a>,
    pub clustering: Clustering,
    pub with_gains: bool,
    pub tuning: AlignTuning,
}

impl Pass<'_> {
    /// Like [`Self::by_sample`], but may centre the samples. `None` if none is worth moving.
    pub fn first(&self) -> Option<Alignment> {
        let (parts, populations) = self.parts_by_cluster();
        let fitted = self.effects(&parts, &populations).common(self.with_gains);
        let means = means_by(&parts.means, &parts.samples, &parts.sizes, self.design.samples);
        let centring = Common::from_shifts(&means.sum_axis(Axis(0)) / means.nrows() as f64 - means);
        let [before, after] = [&fitted, &centring].map(|common| self.overlay(&parts, common));
        // A shift along the axes that separate the clusters leads to wrong matches.
        let is_better = (0..2).all(|i| after[i] < before[i] - self.tuning.centring_margin);
        let common = if is_better { centring } else { fitted };
        let shifts = common.apply(&parts.means, &parts.samples) - &parts.means;
        let squares = whiten(&shifts, &self.clustering.map).pow2();
        let by_sample = means_by(&squares, &parts.samples, &parts.sizes, self.design.samples);
        let is_shifted =
            by_sample.sum_axis(Axis(1)).iter().any(|x| x.sqrt() > self.tuning.least_shift);
        is_shifted.then_some(Alignment { common, field: None })
    }

    /// Fits what each sample's populations have in common.
    pub fn by_sample(&self) -> Alignment {
        let (parts, populations) = self.parts_by_cluster();
        Alignment {
            common: self.effects(&parts, &populations).common(self.with_gains),
            field: None,
        }
    }

    /// Also shifts each population in each sample.
    pub fn by_population(&self, monitor: &Monitor) -> Result<Alignment> {
        let (rows, of_cluster) = self.matched(true);
        let owners: Vec<usize> = self.clustering.labels.iter().map(|&c| of_cluster[c]).collect();
        let parts = Parts::new(&self.given, &rows, &owners, self.samples);
        let effects = self.effects(&parts, &parts.owners);
        let common = effects.common(self.with_gains);
        let mut own = Points::zeros((self.design.samples * of_cluster.len(), self.given.ncols()));
        let place = |sample: usize, population: usize| sample * of_cluster.len() + population;
        for (part, shift) in effects.own_shifts(&common).rows().into_iter().enumerate() {
            own.row_mut(place(parts.samples[part], parts.owners[part])).assign(&shift);
        }

        let kept = |values: &[usize]| rows.iter().map(|&row| values[row]).collect::<Vec<usize>>();
        let (samples, owners, mut leaves) =
            (kept(self.samples), kept(&owners), kept(&self.clustering.leaves));
        let mut of_leaf = vec![0; labels::compact(&mut leaves)];
        leaves.iter().zip(&owners).for_each(|(&leaf, &owner)| of_leaf[leaf] = owner);
        let anchored: Vec<usize> = (0..self.design.samples)
            .flat_map(|sample| of_leaf.iter().map(move |&owner| place(sample, owner)))
            .collect();
        let points = common.apply(&spread(&self.given, &rows), &samples);
        let field = self.field(&points, &samples, &leaves, spread(&own, &anchored));
        Ok(Alignment { common, field: Some(self.refined(field, &points, &samples, monitor)?) })
    }

    /// The rows that are no outliers, and each cluster's population.
    fn matched(&self, by_population: bool) -> (Vec<usize>, Vec<usize>) {
        let Clustering { labels, map, .. } = &self.clustering;
        let whitened = whiten(&self.aligned, map);
        let rows = typical_rows(&whitened, labels, self.tuning.outlier_distance);
        let parts = Parts::new(&whitened, &rows, labels, self.samples);
        (rows, Matcher::new(&parts, &self.tuning).populations(by_population))
    }

    /// The parts of each cluster, and the population of each part.
    fn parts_by_cluster(&self) -> (Parts, Vec<usize>) {
        let (rows, of_cluster) = self.matched(false);
        let parts = Parts::new(&self.given, &rows, &self.clustering.labels, self.samples);
        let populations = parts.owners.iter().map(|&cluster| of_cluster[cluster]).collect();
        (parts, populations)
    }

    fn effects<'a>(&'a self, parts: &'a Parts, populations: &'a [usize]) -> Effects<'a> {
        let (map, tuning) = (&self.clustering.map, &self.tuning);
        Effects { parts, populations, design: self.design, map, tuning }
    }

    /// The mean log distance from a part to the nearest of another sample: for all parts, and
    /// without each sample's largest, which centring brings together whatever they are. NaN if there
    /// are no such parts.
    fn overlay(&self, parts: &Parts, common: &Common) -> [f64; 2] {
        let places = whiten(&common.apply(&parts.means, &parts.samples), &self.clustering.map);
        let (mut is_seen, mut totals) = (vec![false; self.design.samples], [[0.0; 2]; 2]);
        let step = parts.count().div_ceil(JUDGED_PARTS);
        for (rank, part) in descending(parts.sizes.iter().copied()).into_iter().enumerate() {
            let sample = parts.samples[part];
            let is_lesser = std::mem::replace(&mut is_seen[sample], true);
            if parts.sizes[part] < self.tuning.least_part_rows || rank % step != 0 {
                continue;
            }
            let others = (0..parts.count()).filter(|&other| parts.samples[other] != sample);
            let nearest = others
                .map(|other| distance(places.point(part as u32), places.point(other as u32)))
                .fold(f64::INFINITY, f64::min);
            for [total, weight] in &mut totals[..=usize::from(is_lesser)] {
                *total += parts.sizes[part].sqrt() * nearest.ln_1p();
                *weight += parts.sizes[part].sqrt();
            }
        }
        totals.map(|[total, weight]| total / weight)
    }

    /// The field with these `shifts`, for `points` that have had their common effects removed.
    fn field(&self, points: &Points, samples: &[usize], leaves: &[usize], shifts: Points) -> Field {
        let count = labels::count(leaves);
        let anchors: Vec<usize> = samples.iter().zip(leaves).map(|(s, l)| s * count + l).collect();
        let sizes = labels::sizes(&anchors, shifts.nrows());
        let aligned = points - &spread(&shifts, &anchors);
        Field {
            map: &self.clustering.map / self.tuning.blend_width,
            centres: means_by(&aligned, leaves, &vec![1.0; leaves.len()], count),
            log_weights: matrix::from_fn(self.design.samples, count, |sample, leaf| {
                (sizes[sample * count + leaf] as f64 + UNSEEN_ROWS).ln()
            }),
            shifts,
        }
    }

    /// A shift also varies within a population. Each step moves each sample's rows around an anchor
    /// towards the mean of all samples' rows there.
    fn refined(
        &self,
        mut field: Field,
        points: &Points,
        samples: &[usize],
        monitor: &Monitor,
    ) -> Result<Field> {
        let members = labels::members(samples, self.design.samples);
        for _ in 0..self.tuning.local_steps {
            let local = parallel::try_map(members.iter().enumerate(), |(sample, rows)| {
                let (own, anchors) =
                    (matrix::select_rows(points.view(), rows), field.anchors(sample));
                let weights = anchors.weights(own.view());
                let sums = weights.t().dot(&anchors.shifted(own.view(), &weights));
                monitor.check().map(|()| (sums, weights.sum_axis(Axis(0)).insert_axis(Axis(1))))
            })?;
            // The old centre counts as a row, so that a leaf with no weight keeps it.
            let start = (field.centres.clone(), Matrix::ones((field.centres.nrows(), 1)));
            let (sums, sizes) =
                local.iter().fold(start, |all, own| (all.0 + &own.0, all.1 + &own.1));
            field.centres = sums / sizes;
            for (sample, (sums, sizes)) in local.into_iter().enumerate() {
                let step = (sums - &field.centres * &sizes) / (sizes + self.tuning.prior_rows);
                let rows = field.rows_of(sample);
                field.shifts.slice_mut(s![rows, ..]).scaled_add(1.0, &step);
            }
        }
        Ok(field)
    }
}
