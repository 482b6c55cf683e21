//! Groups that overlap. They leave no gap, so merging joins them, but normals fit them better than
//! any single bump does.

use super::bump::{best_bump, log_likelihood, Histogram, BINS};
use super::cuts::{roots, Hierarchy, Merge};
use super::graph::Graph;
use super::normals::{Centred, Normals};
use super::regraft::divide_cluster;
use super::tuning::{Overlap, Tuning};
use crate::data::{labels, PointRows};
use crate::discrepancy::MIN_POINTS;
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::neighbours::distance;
use crate::numeric::linalg::{invert_lower, orthonormalise, product};
use crate::numeric::order::{arg_max, ascending, descending};
use crate::numeric::vector::{difference, dot};
use crate::parallel;

/// A larger cluster is judged from an even sample of this size.
const MOST_ROWS: usize = 3000;
/// A cluster is tried in at most this many parts.
const MOST_PARTS: usize = 16;
/// About what a part gains, in nats a row, at the least gap. It bounds how many are worth trying.
const GAIN_OF_A_PART: f64 = 0.3;
/// A histogram reaches this many SD past a mean, unless another part is nearer.
const REACH: f64 = 3.5;

/// Normals that fit a cluster, and the height at which each pair on their spanning tree parts.
struct Division {
    centre: Vec<f64>,
    normals: Normals,
    borders: Vec<Merge>,
}

/// The minimum spanning tree of the parts, closest pair first.
fn neighbouring_parts(normals: &Normals) -> Vec<(usize, usize)> {
    let m = normals.count();
    let pairs: Vec<(usize, usize)> = (0..m).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
    let (mut joined, mut tree): (Vec<usize>, _) = ((0..m).collect(), Vec::new());
    for i in ascending(pairs.iter().map(|&(a, b)| normals.model.gap(a, b))) {
        let (kept, absorbed) = (joined[pairs[i].0], joined[pairs[i].1]);
        if kept != absorbed {
            joined.iter_mut().filter(|part| **part == absorbed).for_each(|part| *part = kept);
            tree.push(pairs[i]);
        }
    }
    tree
}

/// The rows and the means, as columns, in the space that the means span. A part has unit variance.
fn in_span_of_means(cluster: &Centred, normals: &Normals) -> [Matrix; 2] {
    let whitener = invert_lower(&normals.model.lower);
    let means = product(whitener.view(), normals.model.means.view());
    let d = means.nrows();
    let mut axes =
        matrix::from_fn(d, normals.count() - 1, |j, p| means[(j, p + 1)] - means[(j, 0)]);
    orthonormalise(axes.values_mut(), d);
    [
        product(product(axes.t(), whitener.view()).view(), cluster.rows.t()),
        product(axes.t(), means.view()),
    ]
}

/// The log-likelihood of the normals less that of the best single bump, on the line through two
/// means. Rows count by their nearness to the line. Misfit of the normals past `allowed` nats is
/// taken off, since with enough rows they beat a bump on any lumpy shape.
fn evidence(
    [rows, means]: &[Matrix; 2],
    sizes: &[f64],
    (a, b): (usize, usize),
    allowed: f64,
) -> f64 {
    let origin = means.column_slice(a);
    let gap = distance(origin, means.column_slice(b));
    let axis: Vec<f64> =
        difference(means.column_slice(b), origin).iter().map(|x| x / gap).collect();
    // A point's position along the line, and its squared distance from it.
    let start = dot(origin, &axis);
    let place = |point: &[f64]| {
        let along = dot(point, &axis) - start;
        (along, distance(point, origin).powi(2) - along * along)
    };
    let reach = |end: usize| {
        let others = (0..sizes.len()).filter(|&part| part != a && part != b);
        let away = others.map(|part| distance(means.column_slice(part), means.column_slice(end)));
        away.fold(2.0 * REACH, f64::min) / 2.0
    };
    let low = -reach(a);
    let width = (gap + reach(b) - low) / BINS as f64;
    let (mut counts, mut squares): (Histogram, f64) = ([0.0; BINS], 0.0);
    for (along, across) in rows.column_slices().map(place).filter(|place| place.0 >= low) {
        if let Some(count) = counts.get_mut(((along - low) / width) as usize) {
            let weight = (-across / 2.0).exp();
            *count += weight;
            squares += weight * weight;
        }
    }
    if squares < 1e-100 {
        return 0.0;
    }
    // Unequal weights are worth fewer rows.
    let worth = counts.iter().sum::<f64>() / squares;
    let counts = counts.map(|count| count * worth);
    let expected: Histogram = std::array::from_fn(|bin| {
        let at = low + (bin as f64 + 0.5) * width;
        let density = |((along, across), size): ((f64, f64), &f64)| {
            size * (-across / 4.0 - (at - along).powi(2) / 2.0).exp()
        };
        means.column_slices().map(place).zip(sizes).map(density).sum()
    });
    let fit = log_likelihood(&counts, &expected);
    let misfit = log_likelihood(&counts, &counts) - fit;
    fit - best_bump(&counts) - (misfit - allowed).max(0.0)
}

/// Fits as many normals as `start` has parts, and then ever fewer, down to one.
fn ever_fewer_normals(cluster: &Centred, start: &[usize]) -> Vec<Normals> {
    let mut fits = vec![cluster.fit(&cluster.totals(start))];
    while let Some(last) = fits.last().filter(|last| last.count() > 1) {
        let (pairs, sizes) = (neighbouring_parts(last), &last.totals.sizes);
        // Ward's cost of a merge.
        let cost = |&(a, b): &(usize, usize)| {
            last.model.gap(a, b).powi(2) / (1.0 / sizes[a] + 1.0 / sizes[b])
        };
        fits.push(cluster.fit(&last.merged(pairs[arg_max(pairs.iter().map(|pair| -cost(pair)))])));
    }
    fits
}

/// The price of one more part in the Bayesian information criterion, in nats.
fn price(rows: usize, columns: usize) -> f64 {
    (columns + 1) as f64 / 2.0 * (rows as f64).ln()
}

/// The borders between the parts, if each pair is far enough apart and beats a single bump.
fn borders_that_stand(
    cluster: &Centred,
    normals: &Normals,
    all_rows: usize,
    tuning: &Tuning,
) -> Option<Vec<Merge>> {
    let Overlap { least_gap, least_part, allowed_misfit, least_evidence, evidence_per_column } =
        tuning.overlap;
    let (pairs, sizes) = (neighbouring_parts(normals), &normals.totals.sizes);
    let border = |&(kept, absorbed): &(usize, usize)| {
        let (gap, [a, b]) = (normals.model.gap(kept, absorbed), [sizes[kept], sizes[absorbed]]);
        let weight = tuning.separation.size_weight([a, b], all_rows);
        let height = tuning.apart * (gap / least_gap).powf(0.25) * weight;
        let is_large = a.min(b) >= (least_part * (a + b)).max(2.0 * MIN_POINTS as f64);
        (is_large && height > tuning.apart).then_some(Merge { kept, absorbed, height })
    };
    let borders: Vec<Merge> = pairs.iter().map(border).collect::<Option<_>>()?;
    let space = in_span_of_means(cluster, normals);
    let found: Vec<f64> =
        pairs.iter().map(|&pair| evidence(&space, sizes, pair, allowed_misfit)).collect();
    // The pairs pool their evidence, but none may borrow more than the others must bring.
    let others = (pairs.len() - 1) as f64;
    // Of many clusters, one would pass by chance, so a small one needs more.
    let (n, d) = (cluster.rows.nrows() as f64, cluster.rows.ncols() as f64);
    let needed = least_evidence + evidence_per_column * d + others + (all_rows as f64 / n).ln();
    (found.iter().sum::<f64>() >= needed && found.iter().all(|&own| own >= -others))
        .then_some(borders)
}

/// Of the fits within the price of a part of the best by BIC, the best whose borders stand.
fn divide(cluster: Centred, start: &[usize], all_rows: usize, tuning: &Tuning) -> Option<Division> {
    let mut fits = ever_fewer_normals(&cluster, start);
    let (one, price) =
        (fits.pop()?.log_likelihood, price(cluster.rows.nrows(), cluster.rows.ncols()));
    let gain = |fit: &Normals| fit.log_likelihood - one - price * (fit.count() - 1) as f64;
    let best = fits.iter().map(gain).fold(0.0, f64::max);
    let enough = (best - price).max(0.0);
    let mut tried =
        descending(fits.iter().map(gain)).into_iter().filter(|&i| gain(&fits[i]) > enough);
    let (i, borders) =
        tried.find_map(|i| Some((i, borders_that_stand(&cluster, &fits[i], all_rows, tuning)?)))?;
    Some(Division { centre: cluster.centre, normals: fits.swap_remove(i), borders })
}

/// Divides each cluster that holds overlapping groups. Rows then move to a piece of their own
/// group, and the hierarchy joins the groups above `apart`.
pub fn part_overlaps(
    graph: &Graph,
    pieces: &mut [usize],
    hierarchy: &mut Hierarchy,
    tuning: &Tuning,
    monitor: &Monitor,
) -> Result<()> {
    let cluster_of =
        hierarchy.clusters_of(&(0..hierarchy.leaves()).collect::<Vec<_>>(), tuning.apart);
    let clusters: Vec<usize> = pieces.iter().map(|&piece| cluster_of[piece]).collect();
    let members = labels::members(&clusters, labels::count(&cluster_of));
    let divisions = parallel::try_map(members.iter().enumerate(), |(cluster, rows)| {
        monitor.check()?;
        let step = rows.len().div_ceil(MOST_ROWS);
        let sample: Vec<u32> = rows.iter().step_by(step).map(|&row| row as u32).collect();
        let worth_trying =
            GAIN_OF_A_PART * sample.len() as f64 / price(sample.len(), graph.points.ncols());
        let is_inside = |merge: &&Merge| {
            [merge.kept, merge.absorbed].map(|leaf| cluster_of[leaf]) == [cluster; 2]
        };
        let inside: Vec<&Merge> = hierarchy.merges.iter().filter(is_inside).collect();
        // The cluster's last merges are undone, and the fit starts from the groups that this
        // leaves.
        let undone = inside.len().min(worth_trying as usize).min(MOST_PARTS - 1);
        if undone == 0 {
            return Ok(None);
        }
        let part_of = roots(hierarchy.leaves(), inside[..inside.len() - undone].iter().copied());
        let mut start: Vec<usize> =
            sample.iter().map(|&row| part_of[pieces[row as usize]]).collect();
        labels::compact(&mut start);
        Ok(divide(Centred::new(&graph.points, &sample), &start, pieces.len() / step, tuning))
    })?;
    for (rows, division) in members.iter().zip(divisions) {
        let Some(Division { centre, normals, borders }) = division else { continue };
        let likeliest = |&row: &usize| {
            let offset = difference(graph.points.point(row as u32), &centre);
            arg_max((0..normals.count()).map(|part| normals.model.score(part, &offset)))
        };
        let parts: Vec<usize> = rows.iter().map(likeliest).collect();
        divide_cluster(graph, pieces, hierarchy, rows, &parts, &borders);
    }
    Ok(())
}
