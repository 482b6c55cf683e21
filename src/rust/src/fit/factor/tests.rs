use rand::RngExt;
use statrs::function::factorial::ln_factorial;

use super::coordinate::Method;
use super::dispersion::Dispersion;
use super::least_squares::LeastSquares;
use super::noise::{score, Noise, Sampling};
use super::poisson::Nmf;
use super::rates::Rates;
use super::{alternate, starts, Factors, Problem};
use crate::data::{Compressed, Table};
use crate::fit::Stopping;
use crate::matrix::{self, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::random::{normal, Seed};
use crate::testing::assert_close;

/// Three factors, of which a third of the rows do not use the first.
pub fn truth(rows: usize, level: f64) -> Factors {
    let mut rng = Seed(1).generator();
    let mut positive = |scale: f64| scale * rng.random::<f64>().powi(2);
    Factors {
        scores: matrix::from_fn(
            rows,
            3,
            |i, j| if j == 0 && i % 3 == 0 { 0.0 } else { positive(level) },
        ),
        loadings: matrix::from_fn(21, 3, |_, _| positive(1.0)),
        rates: None,
    }
}

pub fn counts(factors: &Factors) -> Matrix {
    let mut rng = Seed(2).generator();
    matrix::from_fn(factors.scores.nrows(), 21, |i, j| {
        rng.sample(rand_distr::Poisson::new(factors.fitted(i, j)).unwrap())
    })
}

fn fit(problem: &dyn Problem, monitor: &Monitor) -> Factors {
    let origin = starts::Origin::Scratch(None);
    let start =
        starts::search(problem, origin, &[3], 1, Seed(3), monitor).unwrap().starts.remove(0);
    let stopping = Stopping { tolerance: 1e-9, max_iterations: 2000 };
    starts::refine(problem, &start.unwrap(), stopping).unwrap().model
}

#[test]
fn poisson_sweeps_never_lower_a_likelihood_that_is_a_plain_sum() {
    let monitor = Monitor::default();
    for (method, level) in [
        (Method::Multiplicative, 50.0),
        (Method::CoordinateDescent, 50.0),
        (Method::CoordinateDescent, 1.0),
    ] {
        let data = counts(&truth(70, level));
        let problem = Nmf::new(Compressed::from_dense(data.view()), method, &monitor);
        let mut factors = truth(70, 7.0);
        factors.scores = starts::without_zeros(&factors.scores);
        let objectives: Vec<f64> =
            (0..40).map(|i| problem.sweep(&mut factors, i).unwrap()).collect();
        assert!(objectives.windows(2).all(|pair| pair[1] >= pair[0] - 1e-10));
        let cell = |n: usize| {
            let (x, mean) = (data[(n / 21, n % 21)], factors.fitted(n / 21, n % 21));
            statrs::distribution::Poisson::new(mean.max(1e-300))
                .map(|law| statrs::distribution::Discrete::ln_pmf(&law, x as u64))
                .unwrap()
                + ln_factorial(x as u64)
        };
        assert_close(problem.log_likelihood(&factors).unwrap(), (0..70 * 21).map(cell).sum(), 1e-5);
    }
}

#[test]
fn the_poisson_fit_is_at_least_as_likely_as_the_truth() {
    let (monitor, truth) = (Monitor::default(), truth(200, 100.0));
    let problem = Nmf::new(
        Compressed::from_dense(counts(&truth).view()),
        Method::CoordinateDescent,
        &monitor,
    );
    let fitted = problem.log_likelihood(&fit(&problem, &monitor)).unwrap();
    assert!(fitted > problem.log_likelihood(&truth).unwrap());
}

/// Gamma noise on the means, whose variance is `extra` times the mean.
fn overdispersed(truth: &Factors, extra: impl Fn(f64) -> f64) -> Matrix {
    let mut rng = Seed(6).generator();
    matrix::from_fn(truth.scores.nrows(), 21, |i, j| {
        let mean = truth.fitted(i, j);
        let rate = rng.sample(rand_distr::Gamma::new(mean / extra(mean), extra(mean)).unwrap());
        rng.sample(rand_distr::Poisson::new(rate + 1e-9).unwrap())
    })
}

#[test]
fn the_dispersion_tells_bursts_from_a_negative_binomial() {
    let truth = truth(2000, 500.0);
    let index_at = |data: Matrix| {
        let rows = Compressed::from_dense(data.view()).transposed();
        let found = Dispersion::estimate(&rows, &rows.totals(), &truth);
        // The truth has used up none of the data's freedom.
        [20.0, 300.0].map(|mean| found.index(3000.0, mean) * 18.0 / 21.0)
    };
    let bursts = index_at(overdispersed(&truth, |_| 2.0));
    bursts.iter().for_each(|&index| assert_close(index, 3.0, 0.3));
    let [low, high] = index_at(overdispersed(&truth, |mean| 0.05 * mean));
    assert_close(low, 2.0, 0.3);
    assert_close(high, 16.0, 1.6);
}

#[test]
fn negative_binomial_sweeps_reach_a_peak_of_its_likelihood() {
    use statrs::distribution::{Discrete, NegativeBinomial};
    let (monitor, mut fit) = (Monitor::default(), truth(60, 300.0));
    let data = overdispersed(&fit, |mean| 0.1 * mean);
    let plain = Nmf::new(Compressed::from_dense(data.view()), Method::CoordinateDescent, &monitor);
    let problem = plain.rescaled(&[1.0; 60], 0.1);
    let exact = |fit: &Factors| -> f64 {
        let cell = |(i, j): (usize, usize)| {
            let law = NegativeBinomial::new(10.0, 10.0 / (10.0 + fit.fitted(i, j) + 1e-10));
            law.unwrap().ln_pmf(data[(i, j)] as u64)
        };
        (0..60 * 21).map(|n| cell((n / 21, n % 21))).sum()
    };
    let (before, own_before) = (exact(&fit), problem.log_likelihood(&fit).unwrap());
    (2..600).for_each(|iteration| drop(problem.sweep(&mut fit, iteration)));
    let peak = exact(&fit);
    assert_close(problem.log_likelihood(&fit).unwrap() - own_before, peak - before, 1e-4);
    for (place, factor) in (0..63).flat_map(|place| [(place, 0.98), (place, 1.02)]) {
        let mut moved = fit.clone();
        moved.loadings.values_mut()[place] *= factor;
        assert!(exact(&moved) <= peak + 1e-6);
    }
}

#[test]
fn least_squares_recovers_an_exact_product_from_dense_or_sparse_rows() {
    let (monitor, mut truth) = (Monitor::default(), truth(101, 1.0));
    for i in 0..101 {
        let total: f64 = truth.scores.row(i).sum();
        (0..3).for_each(|c| truth.scores[(i, c)] /= total);
    }
    let data = matrix::from_fn(101, 21, |i, j| truth.fitted(i, j));
    let sparse = Table::SparseRows(Compressed::from_dense(data.view()).transposed());
    for (table, sum_to_one) in [(Table::Dense(data.view()), true), (sparse, false)] {
        let fitted = fit(&LeastSquares::new(table, sum_to_one, &monitor), &monitor);
        (0..101 * 21).for_each(|n| {
            assert_close(fitted.fitted(n / 21, n % 21), data[(n / 21, n % 21)], 1e-3)
        });
        assert!(!sum_to_one || (fitted.scores.row(5).sum() - 1.0).abs() < 1e-12);
    }
}

fn worst_discrepancy(data: &Matrix, factors: &Factors, noise: &Noise) -> f64 {
    let sampling = Sampling { bins: 20, draws: 1, debias: true, skip_unused: true };
    let scores = score(
        &Table::Dense(data.view()),
        factors,
        noise,
        &sampling,
        &mut Seed(4).generator(),
        &Monitor::default(),
    )
    .unwrap();
    assert_eq!(scores[0].used, 2 * data.nrows() / 3);
    scores.iter().map(|one| one.discrepancy.unwrap().value.abs()).fold(0.0, f64::max)
}

#[test]
fn true_poisson_factors_give_uniform_noise_at_any_count() {
    for level in [0.5, 60.0, 1e7] {
        let mut truth = truth(6000, level);
        let data = counts(&truth);
        assert!(worst_discrepancy(&data, &truth, &Noise::Poisson) < 0.012, "{level}");
        truth.loadings.values_mut().iter_mut().for_each(|loading| *loading *= 3.0);
        assert!(worst_discrepancy(&data, &truth, &Noise::Poisson) > 0.05, "{level}");
    }
}

#[test]
fn true_gaussian_factors_give_uniform_noise() {
    let (truth, mut rng) = (truth(6000, 5.0), Seed(5).generator());
    let data = matrix::from_fn(6000, 21, |i, j| 7.0 + truth.fitted(i, j) + 0.3 * normal(&mut rng));
    let worst = |sd: f64| {
        let noise = Noise::Gaussian { centre: &[7.0; 21], sd: &[sd; 21], variances: None };
        worst_discrepancy(&data, &truth, &noise)
    };
    assert!(worst(0.3) < 0.012);
    assert!(worst(0.15) > 1.0);
}

/// The second half of the rows sees the features at rates from 0.5 to 1.5.
fn truth_with_rates(level: f64) -> Factors {
    let by_group =
        matrix::from_fn(21, 2, |j, group| if group == 0 { 1.0 } else { 0.5 + j as f64 / 20.0 });
    let groups = (0..400).map(|row| row / 200).collect();
    Factors { rates: Some(Rates { groups, by_group }), ..truth(400, level) }
}

#[test]
fn a_likelihood_with_rates_is_a_plain_sum_for_full_and_for_sparse_rows() {
    for level in [50.0, 0.3] {
        let (monitor, truth) = (Monitor::default(), truth_with_rates(level));
        let data = counts(&truth);
        let cell = |((i, j), count): ((usize, usize), &f64)| {
            count * (truth.fitted(i, j) + 1e-10).ln() - truth.fitted(i, j)
        };
        let problem =
            Nmf::new(Compressed::from_dense(data.view()), Method::CoordinateDescent, &monitor);
        assert_close(
            problem.log_likelihood(&truth).unwrap(),
            data.indexed_iter().map(cell).sum(),
            1e-5,
        );
    }
}

#[test]
fn sweeps_find_the_rates_of_a_group() {
    let (monitor, truth) = (Monitor::default(), truth_with_rates(300.0));
    let rows = Compressed::from_dense(counts(&truth).view());
    let plain = Nmf::new(rows, Method::CoordinateDescent, &monitor);
    for overdispersion in [0.0, 0.02] {
        let start = Factors { rates: truth.rates.as_ref().map(Rates::even), ..truth.clone() };
        let stopping = Stopping { tolerance: 1e-8, max_iterations: 500 };
        let fit = alternate::run(&plain.rescaled(&[1.0; 400], overdispersion), start, stopping);
        let found = fit.unwrap().model.rates.unwrap().by_group;
        assert!(found.column(0).iter().all(|&rate| rate == 1.0));
        // Some features have few counts, so the rates are judged together.
        let error = |j: usize| (found[(j, 1)] / (0.5 + j as f64 / 20.0)).ln();
        let mean = (0..21).map(error).sum::<f64>() / 21.0;
        assert!((0..21).map(|j| (error(j) - mean).abs()).sum::<f64>() / 21.0 < 0.03);
    }
}
