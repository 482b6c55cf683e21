//! Finds which clusters are one population, seen in different samples.

use ndarray::{Array1, Array2, Axis};

use super::parts::{means_by, Parts};
use super::tuning::AlignTuning;
use crate::data::{labels, PointRows};
use crate::neighbours::distance;

pub struct Matcher<'a> {
    /// Of the whitened rows, by cluster.
    parts: &'a Parts,
    tuning: &'a AlignTuning,
    /// Rows, as clusters by samples.
    counts: Array2<f64>,
    sample_sizes: Array1<f64>,
    /// Clusters by clusters.
    distances: Array2<f64>,
}

impl<'a> Matcher<'a> {
    pub fn new(parts: &'a Parts, tuning: &'a AlignTuning) -> Self {
        let k = labels::count(&parts.owners);
        let mut counts = Array2::zeros((k, labels::count(&parts.samples)));
        for part in 0..parts.count() {
            counts[(parts.owners[part], parts.samples[part])] = parts.sizes[part];
        }
        let means = means_by(&parts.means, &parts.owners, &parts.sizes, k);
        let between = |(a, b)| distance(means.point(a as u32), means.point(b as u32));
        let distances = Array2::from_shape_fn((k, k), between);
        Self { parts, tuning, sample_sizes: counts.sum_axis(Axis(0)), counts, distances }
    }

    /// Each cluster's population. Pairs are joined nearest first, if they hardly share a sample and
    /// no sample shows them apart.
    pub fn populations(&self, by_population: bool) -> Vec<usize> {
        let k = self.counts.nrows();
        let tuning = self.tuning;
        let margin = if by_population { tuning.population_margin } else { tuning.sample_margin };
        let mut margins = vec![margin; k];
        // Subtypes that shift together are nearly as close to each other's match as to their own.
        if by_population {
            let matched = self.mutual_neighbours(&vec![1.0; k]);
            matched.into_iter().flatten().for_each(|cluster| margins[cluster] = 1.0);
        }
        let mut groups: Vec<usize> = (0..k).collect();
        for pair in self.mutual_neighbours(&margins) {
            let [kept, joined] = pair.map(|cluster| groups[cluster]);
            let sides = [kept, joined].map(|group| -> Vec<usize> {
                (0..k).filter(|&cluster| groups[cluster] == group).collect()
            });
            if kept != joined && !self.share_samples(&sides[0], &sides[1]) && !self.is_apart(&sides)
            {
                sides[1].iter().for_each(|&cluster| groups[cluster] = kept);
            }
        }
        labels::compact(&mut groups);
        groups
    }

    fn counts_of(&self, clusters: &[usize]) -> Array1<f64> {
        self.counts.select(Axis(0), clusters).sum_axis(Axis(0))
    }

    /// The overlap of two sets of clusters is 1 if either is spread over the samples as all rows
    /// are, and 0 if they share no sample.
    fn share_samples(&self, one: &[usize], other: &[usize]) -> bool {
        let (one, other) = (self.counts_of(one), self.counts_of(other));
        let together = (&one * &other / self.sample_sizes.mapv(|size| size.max(1.0))).sum();
        together * self.sample_sizes.sum() >= self.tuning.least_overlap * one.sum() * other.sum()
    }

    /// Mutual nearest neighbours among clusters that do not share samples, nearest first. Each must
    /// be nearer to the other than are its rivals: the clusters that share its samples. A rival's
    /// distance is first multiplied by that rival's margin.
    fn mutual_neighbours(&self, margins: &[f64]) -> Vec<[usize; 2]> {
        let k = margins.len();
        let shares = Array2::from_shape_fn((k, k), |(a, b)| self.share_samples(&[a], &[b]));
        let is_nearest = |from: usize, to: usize| {
            let mut rivals = (0..k).filter(|&r| r != to && r != from && shares[(r, to)]);
            rivals.all(|r| self.distances[(from, to)] <= margins[r] * self.distances[(from, r)])
        };
        let mut pairs: Vec<[usize; 2]> = (0..k)
            .flat_map(|b| (0..b).map(move |a| [a, b]))
            .filter(|&[a, b]| !shares[(a, b)] && is_nearest(a, b) && is_nearest(b, a))
            .collect();
        pairs.sort_by(|&one, &other| self.distances[one].total_cmp(&self.distances[other]));
        pairs
    }

    /// Whether most of the distance between two sets of clusters remains within the samples that
    /// hold both. Under a mere shift, those hold only one set's tail, which lies near the other.
    fn is_apart(&self, sides: &[Vec<usize>; 2]) -> bool {
        let parts = self.parts;
        let summarise = |clusters: &Vec<usize>| {
            let size = |p: usize| parts.sizes[p] * f64::from(clusters.contains(&parts.owners[p]));
            let sizes: Vec<f64> = (0..parts.count()).map(size).collect();
            let counts = self.counts_of(clusters);
            let by_sample = means_by(&parts.means, &parts.samples, &sizes, counts.len());
            (counts.dot(&by_sample) / counts.sum(), by_sample, counts)
        };
        let [(mean, by_sample, counts), (other_mean, other_by_sample, other_counts)] =
            sides.each_ref().map(summarise);
        let axis = other_mean - mean;
        let weights = 1.0 / (1.0 / counts + 1.0 / other_counts);
        let gap = weights.dot(&(other_by_sample - by_sample).dot(&axis)) / weights.sum();
        weights.sum() >= self.tuning.least_part_rows
            && gap > self.tuning.within_share * axis.dot(&axis)
    }
}
