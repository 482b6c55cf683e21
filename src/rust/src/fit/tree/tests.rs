//! Each part of the tree, on data whose answer is known.

use std::f64::consts::TAU;

use statrs::distribution::{Continuous, Normal};

use super::classifier::Classifier;
use super::cuts::Hierarchy;
use super::frame::Frame;
use super::graph::Graph;
use super::likelihood;
use super::manifold::border_distances;
use super::merge::Agglomeration;
use super::overlap::part_overlaps;
use super::polish::polish;
use super::tuning::TUNING;
use crate::data::{labels, points, Group, PointRows};
use crate::discrepancy::MIN_POINTS;
use crate::fit::mixture::gaussian::{Covariance, Gaussian};
use crate::matrix::{self, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::numeric::linalg::product;
use crate::numeric::moments::mean_and_sd;
use crate::numeric::special::normal_cdf;
use crate::numeric::vector::sum;
use crate::random::Seed;
use crate::testing::{assert_close, clusters, normal_sample, normal_values};

fn graph_of(data: &Matrix) -> Graph {
    Graph::new(points::row_major(data.view()), &TUNING, &Monitor::default()).unwrap()
}

/// A label for each of the graph's rows, which are not in the data's order.
fn label_points(graph: &Graph, label: impl Fn(&[f64]) -> usize) -> Vec<usize> {
    (0..graph.points.nrows() as u32).map(|row| label(graph.points.point(row))).collect()
}

fn standardised_frame(data: &Matrix) -> Frame {
    Frame::standardised(data.view(), &TUNING, Seed(1), &Monitor::default()).unwrap().0
}

#[test]
fn a_column_with_two_modes_is_scaled_by_the_spread_within_them() {
    let mut data = normal_sample(4000, 2, 1) * 5.0;
    data.column_slice_mut(1)[..2000].iter_mut().for_each(|x| *x += 100.0);
    for &stretch in standardised_frame(&data).map.diag() {
        assert_close(1.0 / stretch, 5.0, 0.25);
    }
}

#[test]
fn wide_data_keeps_only_the_components_above_noise() {
    let signal = product(normal_sample(600, 3, 1).view(), normal_sample(3, 100, 2).view());
    let frame = standardised_frame(&(signal + normal_sample(600, 100, 3)));
    assert_eq!(frame.map.dim(), (100, 3));
}

#[test]
fn whitening_makes_the_pooled_covariance_the_identity() {
    let data = product(clusters(900, 3, 3, 9.0).view(), normal_sample(3, 3, 1).view());
    let labels: Vec<usize> = (0..900).map(|row| row % 3).collect();
    let groups = |frame: &Frame| {
        Group::each(&frame.apply(data.view(), &Monitor::default()).unwrap(), &labels)
    };
    let frame = standardised_frame(&data);
    let before = Group::pooled(&groups(&frame));
    for ((i, j), &value) in Group::pooled(&groups(&frame.whitening(&before, 0.0))).indexed_iter() {
        assert_close(value, f64::from(i == j), 1e-8);
    }
}

#[test]
fn the_graph_leaves_out_an_outlier_and_keeps_a_small_cluster() {
    let mut data = normal_sample(1000, 6, 1);
    data[(0, 0)] = -100.0;
    data.column_slice_mut(0)[1..21].iter_mut().for_each(|x| *x += 100.0);
    let graph = graph_of(&data);
    let sides = label_points(&graph, |x| usize::from(x[0] > -50.0) + usize::from(x[0] > 50.0));
    assert_eq!(labels::sizes(&sides, 3), [0, 979, 20]);
}

#[test]
fn three_far_rows_together_are_a_piece() {
    let mut data = normal_sample(300, 2, 1);
    data.column_slice_mut(0)[..3].iter_mut().for_each(|x| *x += 50.0);
    let graph = graph_of(&data);
    let is_far = label_points(&graph, |x| usize::from(x[0] > 25.0));
    let pieces = graph.pieces(&TUNING, Seed(1), &Monitor::default()).unwrap();
    let own = pieces[is_far.iter().position(|&far| far == 1).unwrap()];
    assert!(pieces.iter().zip(is_far).all(|(&piece, far)| (piece == own) == (far == 1)));
}

#[test]
fn a_draw_keeps_the_links_among_its_rows() {
    let graph = graph_of(&normal_sample(200, 4, 1));
    let rows: Vec<usize> = (0..graph.points.nrows()).filter(|row| row % 5 != 0).collect();
    let draw = graph.among(&rows);
    for (new, &old) in rows.iter().enumerate() {
        let kept =
            graph.neighbours.of(old).iter().map(|&row| row as usize).filter(|row| row % 5 != 0);
        assert!(draw.neighbours.of(new).iter().map(|&row| rows[row as usize]).eq(kept));
        assert_eq!(draw.points.point(new as u32), graph.points.point(old as u32));
    }
}

#[test]
fn replicates_count_once() {
    let (subjects, error) = (normal_sample(300, 12, 1), normal_sample(900, 12, 2));
    let repeated = matrix::from_fn(900, 12, |i, j| subjects[(i / 3, j)] + 1e-3 * error[(i, j)]);
    assert_eq!(graph_of(&repeated).replicates, 600);
    assert_eq!(graph_of(&error).replicates, 0);
}

#[test]
fn pieces_are_many_and_none_crosses_a_gap() {
    let graph = graph_of(&clusters(1200, 4, 3, 10.0));
    let truth = label_points(&graph, |x| (x[0] / 10.0).round() as usize);
    let pieces = graph.pieces(&TUNING, Seed(1), &Monitor::default()).unwrap();
    assert!(labels::count(&pieces) >= 12);
    for rows in labels::members(&pieces, labels::count(&pieces)) {
        assert!(rows.len() >= MIN_POINTS && rows.iter().all(|&row| truth[row] == truth[rows[0]]));
    }
}

/// Evenly spaced rows on a circle of radius 1.
fn ring(rows: usize) -> Matrix {
    matrix::from_fn(rows, 2, |i, j| (TAU * ((i as f64 + 0.5) / rows as f64 + j as f64 / 4.0)).sin())
}

#[test]
fn a_ring_is_a_manifold_and_a_ball_is_not() {
    assert!(graph_of(&ring(400)).manifold.is_some());
    assert!(graph_of(&normal_sample(400, 6, 1)).manifold.is_none());
}

#[test]
fn distances_to_a_border_follow_the_ring() {
    let graph = graph_of(&ring(400));
    let halves = Group::each(&graph.points, &label_points(&graph, |x| usize::from(x[0] > 0.0)));
    // The middle of each half is a quarter turn from the border, but only 1.41 in a straight line.
    for distances in
        border_distances(&graph.points, &graph.neighbours, [&halves[0], &halves[1]], 1.0)
    {
        assert_eq!(distances.len(), 200);
        assert_close(distances.into_iter().fold(0.0, f64::max), TAU / 4.0, 0.02);
    }
}

#[test]
fn polishing_straightens_a_ragged_border() {
    let graph = graph_of(&clusters(2000, 4, 2, 3.0));
    let truth = label_points(&graph, |x| usize::from(sum(x) > 6.0));
    let ragged = label_points(&graph, |x| usize::from(sum(x) > 6.0 + 4.0 * (50.0 * x[0]).sin()));
    let wrong = |labels: &[usize]| labels.iter().zip(&truth).filter(|(a, b)| a != b).count();
    assert!(wrong(&ragged) > 50);
    assert!(wrong(&polish(&graph, ragged, &[0, 1], 8, &Monitor::default()).unwrap()) <= 5);
}

#[test]
fn only_the_last_merges_join_different_clusters() {
    let (graph, monitor) = (graph_of(&clusters(1500, 4, 3, 4.0)), Monitor::default());
    let pieces = graph.pieces(&TUNING, Seed(1), &monitor).unwrap();
    let mut merging = Agglomeration::new(&graph, &pieces, &TUNING, &monitor);
    merging.merge_up_to(TUNING.apart).unwrap();
    assert_eq!(merging.piece_count() - merging.merges.len(), 3);
    merging.merge_up_to(f64::INFINITY).unwrap();
    assert_eq!(merging.piece_count() - merging.merges.len(), 1);
}

/// Each row's cluster, after a tree with no split at all is searched for overlapping groups.
fn after_overlaps(graph: &Graph) -> Vec<usize> {
    let monitor = Monitor::default();
    let mut pieces = graph.pieces(&TUNING, Seed(1), &monitor).unwrap();
    let mut merging = Agglomeration::new(graph, &pieces, &TUNING, &monitor);
    merging.merge_up_to(f64::INFINITY).unwrap();
    let mut hierarchy = Hierarchy { merges: merging.merges };
    hierarchy.merges.iter_mut().for_each(|merge| merge.height = 0.0);
    part_overlaps(graph, &mut pieces, &mut hierarchy, &TUNING, &monitor).unwrap();
    assert_eq!(labels::count(&hierarchy.clusters_of(&pieces, f64::INFINITY)), 1);
    hierarchy.clusters_of(&pieces, TUNING.apart)
}

#[test]
fn normals_three_apart_are_divided_at_their_midpoints() {
    let mut data = normal_sample(3000, 3, 1);
    data.column_slice_mut(0).iter_mut().enumerate().for_each(|(i, x)| *x += 3.2 * (i % 3) as f64);
    let graph = graph_of(&data);
    let nearest = label_points(&graph, |x| (x[0] / 3.2).round().clamp(0.0, 2.0) as usize);
    let both: Vec<usize> =
        after_overlaps(&graph).iter().zip(nearest).map(|(a, b)| 3 * a + b).collect();
    assert_eq!(labels::sizes(&both, 9).iter().filter(|&&size| size > 60).count(), 3);
    assert_eq!(labels::sizes(&both, 9).iter().filter(|&&size| size > 900).count(), 3);
}

#[test]
fn a_flat_skewed_or_heavy_bump_is_not_divided() {
    let shapes: [fn(f64) -> f64; 4] = [normal_cdf, f64::abs, f64::exp, f64::sinh];
    for shape in shapes {
        let graph = graph_of(&normal_sample(2000, 3, 2).mapv(shape));
        assert_eq!(labels::count(&after_overlaps(&graph)), 1);
    }
}

#[test]
fn the_classifier_gives_the_posterior_of_two_normals() {
    // Rows are N(0, 1) and N(4, 2^2), in the ratio 3 to 1.
    let labels: Vec<usize> = (0..40_000).map(|row| usize::from(row % 4 == 0)).collect();
    let noise = normal_values(40_000, 1);
    let data = matrix::from_fn(40_000, 1, |i, _| [noise[i], 4.0 + 2.0 * noise[i]][labels[i]]);
    let frame = Frame::as_given(data.view(), &TUNING, Seed(1)).unwrap();
    let leaves = Group::each(&points::row_major(data.view()), &labels);
    let classifier = Classifier::new(frame, &leaves, vec![0, 1]);
    let at = [-1.0, 1.0, 2.0, 2.5, 6.0];
    let found = classifier.map_probabilities(
        matrix::view_columns(&at, 5, 1),
        &[0, 1],
        &Monitor::default(),
        |p| p[1],
    );
    for (found, x) in found.unwrap().into_iter().zip(at) {
        let (first, second) =
            (3.0 * Normal::standard().pdf(x), Normal::new(4.0, 2.0).unwrap().pdf(x));
        assert_close(found, second / (first + second), 0.02);
    }
}

#[test]
fn the_likelihood_of_each_cut_is_a_plain_sum() {
    let (data, family) = (clusters(99, 1, 3, 2.0), Gaussian::standard(Covariance::Diagonal, 1));
    let (leaves, cuts): (Vec<usize>, _) =
        ((0..99).map(|row| row % 3).collect(), [vec![0, 0, 0], vec![0, 1, 0], vec![0, 1, 2]]);
    let found =
        likelihood::log_likelihoods(&family, data.view(), &leaves, &cuts, &Monitor::default());
    for (found, cut) in found.unwrap().into_iter().zip(cuts) {
        let weighted_density = |cluster: usize, x: f64| {
            let own: Vec<f64> =
                (0..99).filter(|i| cut[i % 3] == cluster).map(|i| data[(i, 0)]).collect();
            let (mean, sd) = mean_and_sd(&own);
            own.len() as f64 / 99.0 * Normal::new(mean, sd).unwrap().pdf(x)
        };
        let density =
            |x: f64| (0..labels::count(&cut)).map(|c| weighted_density(c, x)).sum::<f64>();
        assert_close(found, data.iter().map(|&x| density(x).ln()).sum(), 1e-8);
    }
}
