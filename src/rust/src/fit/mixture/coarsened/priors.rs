//! Priors on the scale of the data, so that units do not matter, and draws from their posteriors.

use rand::RngExt;
use rand_distr::Gamma;

use crate::fit::mixture::gaussian::{Covariance, Gaussian};
use crate::fit::mixture::poisson::Poisson;
use crate::fit::mixture::{Component, Family};
use crate::matrix::{self, Columns, Matrix};
use crate::numeric::linalg::{cholesky, gram, invert_lower, product, solve_factored};
use crate::numeric::vector::add_scaled;
use crate::random::{normal, normal_matrix, Generator};

pub trait Prior: Sync {
    /// New components, given the fits to their `groups` of rows, which count as `sizes` rows.
    fn draw(
        &self,
        old: &[Component],
        groups: &[Component],
        sizes: &[f64],
        rng: &mut Generator,
    ) -> Vec<Component>;
}

/// A gamma draw with rate 1. It is floored, since a small shape can underflow to 0.
pub fn gamma(shape: f64, rng: &mut Generator) -> f64 {
    Gamma::new(shape, 1.0).map_or(shape, |law| rng.sample(law)).max(1e-100)
}

fn chi_squared(degrees: f64, rng: &mut Generator) -> f64 {
    2.0 * gamma(degrees / 2.0, rng)
}

/// The prior of Poisson rates: each is exponential, with its column's mean.
pub struct Rates {
    pub whole: Component,
}

impl Prior for Rates {
    fn draw(
        &self,
        _: &[Component],
        groups: &[Component],
        sizes: &[f64],
        rng: &mut Generator,
    ) -> Vec<Component> {
        let family = Poisson { dimension: self.whole.location.len() };
        let one = |(group, size): (&Component, &f64)| {
            let rates = (group.location.iter().zip(&self.whole.location))
                .map(|(rate, mean)| gamma(1.0 + size * rate, rng) / (1.0 / mean + size));
            family.component(rates.collect(), Vec::new())
        };
        groups.iter().zip(sizes).map(one).collect()
    }
}

/// The prior of Gaussians. A mean is normal, with the data's mean and covariance (`whole`). A
/// precision is Wishart with the fewest degrees of freedom, and its expectation is the inverse of
/// `share` times the data's covariance.
pub fn for_normals(family: Gaussian, whole: Component, share: f64) -> Box<dyn Prior> {
    match family.covariance {
        Covariance::Diagonal | Covariance::Spherical => {
            Box::new(Independent { family, whole, share })
        }
        Covariance::Full | Covariance::Shared => {
            let (covariance, precision) = (covariance(&whole), precision(&whole));
            Box::new(Correlated { family, centre: whole.location, covariance, precision, share })
        }
    }
}

struct Independent {
    family: Gaussian,
    whole: Component,
    share: f64,
}

impl Independent {
    fn draw_one(
        &self,
        old: &Component,
        group: &Component,
        size: f64,
        rng: &mut Generator,
    ) -> Component {
        let (d, whole) = (old.location.len(), &self.whole);
        let mean = |j: usize| {
            let (prior, own) = (whole.spread[j].powi(-2), size * old.spread[j].powi(-2));
            let pull = own / (prior + own) * (group.location[j] - whole.location[j]);
            whole.location[j] + pull + normal(rng) / (prior + own).sqrt()
        };
        let means: Vec<f64> = (0..d).map(mean).collect();
        let scatter =
            |j: usize| size * (group.spread[j].powi(2) + (group.location[j] - means[j]).powi(2));
        let mut sd = |j: usize, scatter: f64, values: f64| {
            ((self.share * whole.spread[j].powi(2) + scatter) / chi_squared(1.0 + values, rng))
                .sqrt()
        };
        let spread = if self.family.covariance == Covariance::Spherical {
            vec![sd(0, (0..d).map(scatter).sum(), size * d as f64); d]
        } else {
            (0..d).map(|j| sd(j, scatter(j), size)).collect()
        };
        self.family.component(means, spread)
    }
}

impl Prior for Independent {
    fn draw(
        &self,
        old: &[Component],
        groups: &[Component],
        sizes: &[f64],
        rng: &mut Generator,
    ) -> Vec<Component> {
        (0..old.len()).map(|j| self.draw_one(&old[j], &groups[j], sizes[j], rng)).collect()
    }
}

fn lower_factor(component: &Component) -> Matrix {
    let d = component.location.len();
    matrix::from_columns(component.spread.clone(), d, d)
}

fn covariance(component: &Component) -> Matrix {
    let lower = lower_factor(component);
    gram(matrix::column_major(lower.t()).view())
}

fn precision(component: &Component) -> Matrix {
    gram(invert_lower(&lower_factor(component)).view())
}

/// The Cholesky factor of a matrix that is positive definite but for rounding.
fn factorise(symmetric: &Matrix) -> Matrix {
    let floor: Vec<f64> = (0..symmetric.nrows()).map(|j| 1e-14 * symmetric[(j, j)]).collect();
    cholesky(symmetric, &floor)
}

struct Correlated {
    family: Gaussian,
    centre: Vec<f64>,
    covariance: Matrix,
    precision: Matrix,
    share: f64,
}

impl Correlated {
    fn draw_mean(
        &self,
        old: &Component,
        group: &Component,
        size: f64,
        rng: &mut Generator,
    ) -> Vec<f64> {
        let (d, own) = (self.centre.len(), precision(old));
        let lower =
            factorise(&matrix::from_fn(d, d, |i, j| self.precision[(i, j)] + size * own[(i, j)]));
        let offset = matrix::from_fn(d, 1, |j, _| size * (group.location[j] - self.centre[j]));
        // Noise whose covariance is the precision matrix has the inverse of that as its covariance
        // after the solve.
        let mut pull = product(lower.view(), normal_matrix(d, 1, rng).view());
        pull += &product(own.view(), offset.view());
        let mut mean = solve_factored(&lower, pull.values());
        add_scaled(&mut mean, 1.0, &self.centre);
        mean
    }

    /// The lower factor of an inverse Wishart draw, by Bartlett's decomposition.
    fn draw_spread(
        &self,
        groups: &[Component],
        means: &[Vec<f64>],
        sizes: &[f64],
        rng: &mut Generator,
    ) -> Vec<f64> {
        let d = self.centre.len();
        let mut scatter =
            matrix::from_fn(d, d, |i, j| d as f64 * self.share * self.covariance[(i, j)]);
        for ((group, mean), &size) in groups.iter().zip(means).zip(sizes) {
            let (within, off) = (covariance(group), |j: usize| group.location[j] - mean[j]);
            let about_mean = matrix::from_fn(d, d, |i, j| within[(i, j)] + off(i) * off(j));
            scatter.scaled_add(size, &about_mean);
        }
        let size: f64 = sizes.iter().sum();
        let mut bartlett = matrix::from_fn(d, d, |i, j| if i > j { normal(rng) } else { 0.0 });
        for j in 0..d {
            bartlett[(j, j)] = chi_squared(size + 1.0 + j as f64, rng).sqrt();
        }
        product(factorise(&scatter).view(), invert_lower(&bartlett).view()).values().to_vec()
    }
}

impl Prior for Correlated {
    fn draw(
        &self,
        old: &[Component],
        groups: &[Component],
        sizes: &[f64],
        rng: &mut Generator,
    ) -> Vec<Component> {
        let k = old.len();
        let means: Vec<Vec<f64>> =
            (0..k).map(|j| self.draw_mean(&old[j], &groups[j], sizes[j], rng)).collect();
        let spreads = if self.family.shares_spread() {
            vec![self.draw_spread(groups, &means, sizes, rng); k]
        } else {
            (0..k)
                .map(|j| self.draw_spread(&groups[j..=j], &means[j..=j], &sizes[j..=j], rng))
                .collect()
        };
        (means.into_iter().zip(spreads))
            .map(|(mean, spread)| self.family.component(mean, spread))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;
    use crate::testing::assert_close;

    /// Successive draws for one group of `size` rows, in a family whose whole is standard normal.
    fn draws(covariance: Covariance, spread: Vec<f64>, size: f64) -> Vec<Component> {
        let family = Gaussian::standard(covariance, 2);
        let group = [family.component(vec![1.0, -2.0], spread)];
        let (mut state, mut rng) = (vec![family.origin()], Seed(1).generator());
        let prior = for_normals(family.clone(), family.origin(), 1.0);
        let next = |_| {
            state = prior.draw(&state, &group, &[size], &mut rng);
            state[0].clone()
        };
        (0..20_000).map(next).collect()
    }

    fn average(draws: &[Component], value: impl Fn(&Component) -> f64) -> f64 {
        draws.iter().map(value).sum::<f64>() / draws.len() as f64
    }

    #[test]
    fn with_no_rows_the_draws_have_the_moments_of_the_prior() {
        let full = draws(Covariance::Full, vec![1.0, 0.0, 0.0, 1.0], 0.0);
        for (i, j) in [(0, 0), (1, 0), (1, 1)] {
            assert_close(average(&full, |draw| precision(draw)[(i, j)]), f64::from(i == j), 0.03);
            let moment = average(&full, |draw| draw.location[i] * draw.location[j]);
            assert_close(moment, f64::from(i == j), 0.03);
        }
        for covariance in [Covariance::Diagonal, Covariance::Spherical] {
            let draws = draws(covariance, vec![1.0, 1.0], 0.0);
            assert_close(average(&draws, |draw| draw.spread[1].powi(-2)), 1.0, 0.03);
        }
    }

    #[test]
    fn with_many_rows_a_mean_varies_by_the_covariance_over_their_number() {
        let expected = [((0, 0), 4.0), ((1, 0), 2.0), ((1, 1), 1.25)];
        for family in [Covariance::Full, Covariance::Shared] {
            let draws = draws(family, vec![2.0, 1.0, 0.0, 0.5], 1e4);
            for ((i, j), value) in expected {
                assert_close(average(&draws, |draw| covariance(draw)[(i, j)]), value, 0.01);
                let off = |draw: &Component, j: usize| draw.location[j] - [1.0, -2.0][j];
                let moment = average(&draws, |draw| 1e4 * off(draw, i) * off(draw, j));
                assert_close(moment, value, 0.12);
            }
        }
    }
}
