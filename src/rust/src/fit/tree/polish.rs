//! Straightens the borders between groups, by a few steps of EM with one covariance for all. The
//! groups are then told apart by linear scores, and each row need only try the few that are near.

use std::ops::Range;

use multiversion::multiversion;
use ndarray::ArrayView2;
use rayon::prelude::*;

use crate::data::{map_chunks, Matrix, Rows};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::linalg::{cholesky, solve_factored};
use crate::numeric::special::exp_negative;
use crate::numeric::vector::{add_scaled, arg_max, dot, label_count};

/// A group this many nats behind a row's best cannot win it in a few steps.
const OUT_OF_REACH: f64 = 10.0;
const MOST_RIVALS: usize = 8;
const CHUNK_ROWS: usize = 2048;

/// Each group's number of rows, and their sum as a column.
#[derive(Clone)]
struct Totals {
    sizes: Vec<f64>,
    sums: Matrix,
}

impl Totals {
    fn new(cols: usize, groups: usize) -> Self {
        Self { sizes: vec![0.0; groups], sums: Matrix::zeros(cols, groups) }
    }

    #[inline(always)]
    fn add_row(&mut self, group: usize, share: f64, row: &[f64]) {
        self.sizes[group] += share;
        add_scaled(self.sums.column_mut(group), share, row);
    }

    fn plus(mut self, other: &Self) -> Self {
        add_scaled(&mut self.sizes, 1.0, &other.sizes);
        add_scaled(&mut self.sums.values, 1.0, &other.sums.values);
        self
    }
}

/// A row's log density in a group is its product with that column, plus a constant.
struct Scores {
    slopes: Matrix,
    constants: Vec<f64>,
}

impl Scores {
    fn new(totals: &Totals, products: &Matrix) -> Self {
        let (d, rows) = (products.rows, totals.sizes.iter().sum::<f64>());
        let sizes: Vec<f64> = totals.sizes.iter().map(|size| size.max(1e-9)).collect();
        let means = Matrix::from_fn(d, sizes.len(), |j, g| totals.sums[(j, g)] / sizes[g]);
        let mut within = Matrix::from_fn(d, d, |i, j| products[(i, j)] / rows);
        for (mean, size) in means.view().columns().zip(&sizes) {
            for (column, x) in within.columns_mut().zip(mean) {
                add_scaled(column, -size / rows * x, mean);
            }
        }
        let lower = cholesky(&within, &vec![1e-12; d]);
        let slopes = means.view().columns().flat_map(|mean| solve_factored(&lower, mean));
        let slopes = Matrix::new(slopes.collect(), d, sizes.len());
        let constant = |g: usize| sizes[g].ln() - dot(slopes.column(g), means.column(g)) / 2.0;
        Self { constants: (0..sizes.len()).map(constant).collect(), slopes }
    }

    /// Gives `visit` each of these rows, with its score for every group.
    fn for_each(
        &self,
        points: &Rows,
        rows: Range<usize>,
        monitor: &Monitor,
        mut visit: impl FnMut(u32, &[f64]),
    ) -> Result<()> {
        let mut own = self.constants.clone();
        for start in rows.clone().step_by(256) {
            monitor.check()?;
            let products =
                block(points, start..rows.end.min(start + 256)).dot(&self.slopes.view().array());
            for (row, products) in (start as u32..).zip(products.rows()) {
                own.iter_mut()
                    .zip(products)
                    .zip(&self.constants)
                    .for_each(|((own, x), c)| *own = x + c);
                visit(row, &own);
            }
        }
        Ok(())
    }
}

fn block(points: &Rows, rows: Range<usize>) -> ArrayView2<'_, f64> {
    let values = &points.values[rows.start * points.cols..rows.end * points.cols];
    ArrayView2::from_shape((rows.len(), points.cols), values).expect("whole rows")
}

/// Some rows: the totals of those that only one group can win, and each other's rival groups.
struct Contest {
    settled: Totals,
    /// A row and one of its rivals, with each row's together.
    open: Vec<(u32, u32)>,
}

impl Contest {
    fn new(points: &Rows, rows: Range<usize>, scores: &Scores, monitor: &Monitor) -> Result<Self> {
        let settled = Totals::new(points.cols, scores.constants.len());
        let (mut contest, mut rivals) = (Self { settled, open: Vec::new() }, Vec::new());
        scores.for_each(points, rows, monitor, |row, own| {
            let best = arg_max(own.iter().copied());
            rivals.clear();
            rivals.extend((0..own.len()).filter(|&group| own[group] > own[best] - OUT_OF_REACH));
            if rivals.len() > MOST_RIVALS {
                rivals.select_nth_unstable_by(MOST_RIVALS, |&a, &b| own[b].total_cmp(&own[a]));
            }
            match rivals.len() {
                0 | 1 => contest.settled.add_row(best, 1.0, points.row(row)),
                _ => contest.open.extend(rivals.iter().take(MOST_RIVALS).map(|&g| (row, g as u32))),
            }
        })?;
        contest.open.shrink_to_fit();
        Ok(contest)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn share_out(contest: &Contest, points: &Rows, scores: &Scores) -> Totals {
    let mut totals = contest.settled.clone();
    for rivals in contest.open.chunk_by(|a, b| a.0 == b.0) {
        let (row, mut shares) = (points.row(rivals[0].0), [f64::MIN; MOST_RIVALS]);
        for (share, &(_, group)) in shares.iter_mut().zip(rivals) {
            *share =
                dot(row, scores.slopes.column(group as usize)) + scores.constants[group as usize];
        }
        let peak = shares.iter().copied().fold(f64::MIN, f64::max);
        for share in &mut shares {
            *share = exp_negative(*share - peak);
        }
        let inverse = 1.0 / shares.iter().sum::<f64>();
        for (share, &(_, group)) in shares.iter().zip(rivals) {
            totals.add_row(group as usize, share * inverse, row);
        }
    }
    totals
}

pub fn polish(
    points: &Rows,
    labels: &[usize],
    steps: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (n, d) = (points.count(), points.cols);
    let empty = Totals::new(d, label_count(labels));
    let chunks = map_chunks(n, CHUNK_ROWS, |rows| {
        monitor.check()?;
        let (mut totals, values) = (empty.clone(), block(points, rows.clone()));
        rows.for_each(|row| totals.add_row(labels[row], 1.0, points.row(row as u32)));
        Ok((totals, Matrix::from_array(values.t().dot(&values).view())))
    })?;
    let mut products = Matrix::zeros(d, d);
    chunks.iter().for_each(|chunk| add_scaled(&mut products.values, 1.0, &chunk.1.values));
    let given = chunks.iter().map(|chunk| &chunk.0).fold(empty.clone(), Totals::plus);
    let mut scores = Scores::new(&given, &products);

    let contests = map_chunks(n, CHUNK_ROWS, |rows| Contest::new(points, rows, &scores, monitor))?;
    for _ in 0..steps {
        let one = |contest| monitor.check().map(|()| share_out(contest, points, &scores));
        let shared: Vec<Totals> = contests.par_iter().map(one).collect::<Result<_>>()?;
        scores = Scores::new(&shared.iter().fold(empty.clone(), Totals::plus), &products);
    }
    let polished = map_chunks(n, CHUNK_ROWS, |rows| {
        let mut labels = Vec::with_capacity(rows.len());
        scores
            .for_each(points, rows, monitor, |_, own| labels.push(arg_max(own.iter().copied())))?;
        Ok(labels)
    })?;
    Ok(polished.concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::mixture::em::Em;
    use crate::fit::mixture::gaussian::{Covariance, Gaussian};
    use crate::fit::Stopping;
    use crate::testing::clusters;

    #[test]
    fn it_labels_nearly_all_rows_as_the_full_em_does() {
        let (data, monitor) = (clusters(3000, 3, 3, 3.0), &Monitor::default());
        let rough: Vec<usize> = (0..3000)
            .map(|i| usize::from(data[(i, 0)] > 1.0) + 2 * usize::from(data[(i, 1)] > 2.0))
            .collect();
        let family = Gaussian::standard(Covariance::Shared, 3);
        let em = Em { family: &family, data: data.view(), monitor };
        let stopping = Stopping { tolerance: 0.0, max_iterations: 8 };
        let fit = em.run(em.fit_labels(&rough, 4).unwrap(), stopping).unwrap();
        let full = em.posterior(&fit.model).labels().unwrap();
        let quick = polish(&Rows::new(data.view()), &rough, 8, monitor).unwrap();
        let differing = |other: &[usize]| full.iter().zip(other).filter(|(a, b)| a != b).count();
        let (ours, at_first) = (differing(&quick), differing(&rough));
        assert!(ours <= 10 && at_first > 100, "{ours} and {at_first} differ");
    }
}
