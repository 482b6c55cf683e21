use statrs::distribution::{Continuous, Discrete};

use super::em::Em;
use super::gaussian::{Covariance, Gaussian};
use super::poisson::Poisson;
use super::starts::{search, StartSearch};
use super::{Family, Mixture};
use crate::error::Error;
use crate::fit::Stopping;
use crate::matrix::{ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::random::Seed;
use crate::testing::{assert_close, clusters};

const COVARIANCES: [Covariance; 4] =
    [Covariance::Diagonal, Covariance::Spherical, Covariance::Full, Covariance::Shared];

fn steps(max_iterations: usize) -> Stopping {
    Stopping { tolerance: 0.0, max_iterations }
}

fn start(em: Em, k: usize) -> Mixture {
    let settings = StartSearch { restarts: 2, start_rows: 500 };
    search(em, k, settings, Seed(1)).unwrap().pop().unwrap().unwrap()
}

fn with_em(family: &dyn Family, data: &Matrix, test: impl FnOnce(Em)) {
    test(Em { family, data: data.view(), monitor: &Monitor::default() });
}

#[test]
fn every_covariance_recovers_clear_clusters() {
    for covariance in COVARIANCES {
        with_em(&Gaussian::standard(covariance, 3), &clusters(1001, 3, 5, 8.0), |em| {
            let fit = em.run(start(em, 5), steps(20)).unwrap();
            let labels = em.posterior(&fit.model).labels().unwrap();
            assert!((0..1001).all(|i| labels[i] == labels[i % 5]), "{covariance:?}");
            assert!((0..5).all(|j| labels[..5].contains(&j)), "{covariance:?}");
        });
    }
}

#[test]
fn each_iteration_raises_the_likelihood() {
    for covariance in COVARIANCES {
        with_em(&Gaussian::standard(covariance, 2), &clusters(300, 2, 2, 1.5), |em| {
            let labels: Vec<usize> = (0..300).map(|i| i % 4 % 3).collect();
            let mut mixture = em.fit_labels(&labels, 3).unwrap();
            for _ in 0..15 {
                let before = em.run(mixture.clone(), steps(0)).unwrap().log_likelihood;
                let after = em.run(mixture, steps(1)).unwrap();
                assert!(after.log_likelihood > before, "{covariance:?}");
                mixture = after.model;
            }
        });
    }
}

fn plain_log_likelihood(
    data: &Matrix,
    mixture: &Mixture,
    density: impl Fn(f64, usize, usize) -> f64,
) -> f64 {
    let joint = |i: usize, k: usize| {
        mixture.weights[k] * (0..data.ncols()).map(|j| density(data[(i, j)], k, j)).product::<f64>()
    };
    (0..data.nrows()).map(|i| (0..mixture.k()).map(|k| joint(i, k)).sum::<f64>().ln()).sum()
}

#[test]
fn the_gaussian_likelihood_is_a_plain_sum() {
    let data = clusters(5003, 2, 2, 3.0);
    with_em(&Gaussian::standard(Covariance::Diagonal, 2), &data, |em| {
        let fit = em.run(start(em, 3), steps(5)).unwrap();
        let expected = plain_log_likelihood(&data, &fit.model, |x, k, j| {
            let part = &fit.model.components[k];
            statrs::distribution::Normal::new(part.location[j], part.spread[j]).unwrap().pdf(x)
        });
        assert_close(fit.log_likelihood, expected, 1e-7);
    });
}

#[test]
fn the_poisson_likelihood_is_a_plain_sum() {
    let mut data = clusters(203, 2, 2, 9.0);
    data.values_mut().iter_mut().for_each(|x| *x = x.abs().round());
    with_em(&Poisson { dimension: 2 }, &data, |em| {
        let fit = em.run(start(em, 2), steps(5)).unwrap();
        let expected = plain_log_likelihood(&data, &fit.model, |x, k, j| {
            let rate = fit.model.components[k].location[j];
            statrs::distribution::Poisson::new(rate).unwrap().pmf(x as u64)
        });
        assert_close(fit.log_likelihood + em.family.log_base_measure(em.data), expected, 1e-8);
    });
}

#[test]
fn an_empty_component_does_not_fail_the_fit() {
    for covariance in COVARIANCES {
        with_em(&Gaussian::standard(covariance, 2), &clusters(100, 2, 1, 0.0), |em| {
            let fit = em.run(em.fit_labels(&[0; 100], 2).unwrap(), steps(1)).unwrap();
            assert!(fit.log_likelihood.is_finite() && fit.model.weights[1] < 1e-6);
        });
    }
}

#[test]
fn a_cancelled_fit_stops() {
    with_em(&Gaussian::standard(Covariance::Full, 2), &clusters(100, 2, 2, 5.0), |em| {
        let mixture = start(em, 2);
        em.monitor.cancel();
        assert_eq!(em.run(mixture, steps(5)).unwrap_err(), Error::Cancelled);
    });
}
