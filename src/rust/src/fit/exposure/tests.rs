use rand::RngExt;
use statrs::distribution::{Discrete, NegativeBinomial};

use super::cohort::{Cohort, ExposureTuning};
use super::prune::candidates;
use super::tumour::{Mix, Tumour};
use crate::data::Compressed;
use crate::fit::factor::Basis;
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::random::Seed;
use crate::testing::assert_close;

const TYPES: usize = 40;
const TUNING: ExposureTuning = ExposureTuning {
    present: 0.1,
    absent: 1.0,
    share_spread: 0.2,
    row_slack: 1.5,
    toll: 0.04,
    rounds: 6,
};

fn catalogue(count: usize, seed: u64) -> Matrix {
    let mut rng = Seed(seed).generator();
    let mut signatures = matrix::from_fn(TYPES, count, |_, _| 0.02 + rng.random::<f64>().powi(3));
    for signature in signatures.column_slices_mut() {
        let total: f64 = signature.iter().sum();
        signature.iter_mut().for_each(|share| *share /= total);
    }
    signatures
}

fn draw(signatures: &Matrix, parts: &[(usize, f64)], seed: u64) -> Vec<f64> {
    let mut rng = Seed(seed).generator();
    let mean = |j: usize| parts.iter().map(|&(m, amount)| amount * signatures[(j, m)]).sum::<f64>();
    (0..TYPES).map(|j| rng.sample(rand_distr::Poisson::new(mean(j)).unwrap())).collect()
}

fn tumour(signatures: &Matrix, counts: Vec<f64>) -> Tumour<'_> {
    let spread = 0.2 * counts.iter().sum::<f64>();
    Tumour { counts, overdispersion: 0.02, signatures, spread, toll: 0.04 }
}

fn even(used: Vec<usize>, total: f64) -> Mix {
    Mix { amounts: vec![total / used.len() as f64; used.len()], used, cost: 0.0 }
}

#[test]
fn a_fit_is_a_peak_of_the_negative_binomial_likelihood() {
    let signatures = catalogue(3, 1);
    let own = tumour(&signatures, draw(&signatures, &[(0, 900.0), (1, 300.0), (2, 500.0)], 2));
    let likelihood = |amounts: &[f64]| -> f64 {
        let cell = |j: usize| {
            let mean: f64 = (0..3).map(|m| amounts[m] * signatures[(j, m)]).sum();
            NegativeBinomial::new(50.0, 50.0 / (50.0 + mean)).unwrap().ln_pmf(own.counts[j] as u64)
        };
        (0..TYPES).map(cell).sum()
    };
    let fit = own.fit(even(vec![0, 1, 2], 3000.0));
    for (m, factor) in (0..3).flat_map(|m| [(m, 0.97), (m, 1.03)]) {
        let mut moved = fit.amounts.clone();
        moved[m] *= factor;
        assert!(likelihood(&moved) < likelihood(&fit.amounts));
    }
}

#[test]
fn the_search_finds_the_set_that_trying_all_does() {
    for seed in 0..25 {
        let signatures = catalogue(7, seed);
        let parts = [(0, 700.0), (3, 250.0), (5, 20.0 * (1 + seed) as f64)];
        let own = tumour(&signatures, draw(&signatures, &parts, seed));
        let prices: Vec<f64> = (0..7).map(|m| 0.5 * m as f64).collect();
        let cost = |set: usize| {
            let used = (0..7).filter(|m| set >> m & 1 == 1).collect();
            own.fit(even(used, 1000.0)).cost_at(&prices)
        };
        let least = (1..128).map(cost).fold(f64::INFINITY, f64::min);
        assert_close(own.best_mix_afresh(&Mix::default(), &prices).cost_at(&prices), least, 0.05);
    }
}

#[test]
fn a_signature_of_infinite_price_is_never_used() {
    let signatures = catalogue(3, 1);
    let own = tumour(&signatures, draw(&signatures, &[(1, 900.0)], 2));
    let found = own.best_mix_afresh(&even(vec![1], 900.0), &[0.0, f64::INFINITY, 0.0]);
    assert!(!found.used.is_empty() && !found.used.contains(&1));
}

#[test]
fn the_price_of_a_cohorts_users_is_that_of_adding_them_in_turn() {
    let in_turn: f64 = (0..7).map(|users| TUNING.price(f64::from(users), 29.0)).sum();
    assert_close(TUNING.cohort_price(7, 30), in_turn, 1e-9);
}

#[test]
fn candidates_are_nested_and_the_largest_keeps_one_tumours_signature() {
    let (signatures, monitor) = (catalogue(9, 3), Monitor::default());
    let parts = |i: usize| vec![(1, 1500.0), (if i == 0 { 7 } else { 4 }, 1000.0)];
    let rows: Vec<Vec<f64>> = (0..60).map(|i| draw(&signatures, &parts(i), i as u64)).collect();
    let counts = Compressed::from_dense(matrix::from_fn(60, TYPES, |i, j| rows[i][j]).view());
    let basis = Basis { loadings: signatures, rates: None };
    let mut cohort = Cohort::new(counts.transposed(), basis, None, TUNING, &monitor);
    cohort.settle().unwrap();
    let found = candidates(&mut cohort).unwrap();
    assert_eq!(found.last().unwrap().signatures, [1, 4, 7]);
    assert_eq!(found[2].fit.scores.column_slice(2).iter().filter(|&&x| x > 0.0).count(), 1);
    for pair in found.windows(2) {
        let (weakest, strength) = pair[1].weakest.unwrap();
        let left = pair[1].signatures.iter().filter(|&&own| own != weakest);
        assert!(left.eq(&pair[0].signatures));
        assert!(pair[0].misfits.iter().any(|&misfit| misfit >= strength));
    }
}
