use ndarray::array;

use super::effects::{Design, Effects};
use super::matching::Matcher;
use super::parts::{typical_rows, Parts};
use super::tuning::AlignTuning;
use crate::data::Points;
use crate::matrix::Matrix;

const TUNING: AlignTuning = AlignTuning {
    sample_margin: 0.9,
    population_margin: 0.8,
    least_overlap: 0.5,
    within_share: 0.75,
    least_part_rows: 5.0,
    outlier_distance: 6.0,
    shrinkage: 2.0,
    most_gain: 3.0,
    beyond_widths: 2.0,
    least_shift: 0.5,
    centring_margin: 0.05,
    blend_width: 2.5,
    local_steps: 2,
    prior_rows: 30.0,
};

/// Large parts of unit variance.
fn parts(owners: &[usize], samples: &[usize], means: Points) -> Parts {
    Parts {
        owners: owners.to_vec(),
        samples: samples.to_vec(),
        sizes: vec![1e4; owners.len()],
        variances: Points::ones(means.dim()),
        means,
    }
}

fn effects<'a>(parts: &'a Parts, design: Design<'a>, map: &'a Matrix) -> Effects<'a> {
    Effects { parts, populations: &parts.owners, design, map, tuning: &TUNING }
}

#[test]
fn parts_have_the_moments_of_their_rows_without_outliers() {
    let points = array![[1.0], [3.0], [10.0], [14.0], [12.0], [900.0]];
    let rows = typical_rows(&points, &[0; 6], 6.0);
    let found = Parts::new(&points, &rows, &[0; 6], &[0, 0, 1, 1, 1, 1]);
    assert_eq!(found.sizes, [2.0, 3.0]);
    assert!((found.means - array![[2.0], [12.0]]).abs().sum() < 1e-12);
    assert!((found.variances - array![[2.0], [4.0]]).abs().sum() < 1e-12);
}

#[test]
fn twins_in_two_samples_are_matched_and_a_lone_cluster_is_not() {
    let means = array![[0.0, 0.0], [20.0, 0.0], [0.0, 5.0], [20.0, 5.0], [50.0, 5.0]];
    let parts = parts(&[0, 1, 2, 3, 4], &[0, 0, 1, 1, 1], means);
    assert_eq!(Matcher::new(&parts, &TUNING).populations(false), [0, 1, 0, 1, 2]);
}

#[test]
fn one_wrong_match_hardly_moves_the_common_shift() {
    let means = array![[0.0], [4.0], [20.0], [24.0], [40.0], [44.0], [60.0], [94.0]];
    let parts = parts(&[0, 0, 1, 1, 2, 2, 3, 3], &[0, 1, 0, 1, 0, 1, 0, 1], means);
    let map = Matrix::eye(1);
    let common = effects(&parts, Design { samples: 2, variables: &[] }, &map).common(false);
    assert!((common.offsets[(0, 0)] - common.offsets[(1, 0)] - 4.0).abs() < 1.0);
}

#[test]
fn a_gain_is_recovered() {
    let mut parts = parts(&[0, 0, 1, 1], &[0, 1, 0, 1], array![[5.0], [7.5], [15.0], [22.5]]);
    parts.variances = array![[1.0], [2.25], [1.0], [2.25]];
    let map = Matrix::eye(1);
    let common = effects(&parts, Design { samples: 2, variables: &[] }, &map).common(true);
    assert!((common.gains[(0, 0)] / common.gains[(1, 0)] - 1.5).abs() < 1e-3);
}

#[test]
fn a_sample_that_shares_no_population_takes_the_shifts_of_its_variables() {
    // Two donors by two runs, with shifts of 4 and 10. The last sample has a population of its own.
    let parts = parts(&[0, 0, 0, 1], &[0, 1, 2, 3], array![[0.0], [4.0], [10.0], [99.0]]);
    let (map, variables) = (Matrix::eye(1), [vec![0, 1, 0, 1], vec![0, 0, 1, 1]]);
    let common = effects(&parts, Design { samples: 4, variables: &variables }, &map).common(false);
    assert!((common.offsets[(0, 0)] - common.offsets[(3, 0)] - 14.0).abs() < 0.01);
}
