//! The distribution that a component should follow, and the transformation of its members to noise.

use rand::RngExt;
use rand_distr::Distribution;

use crate::matrix::{self, ColumnsMut, Matrix, View};
use crate::numeric::linalg::{log_determinant, solve_lower};
use crate::numeric::special::{normal_quantile, poisson_uniform};
use crate::numeric::vector::dot;
use crate::random::{normal_matrix, Generator};

enum Spread {
    Deviations(Vec<f64>),
    Cholesky(Matrix),
}

pub struct Normal {
    pub mean: Vec<f64>,
    spread: Spread,
    /// Whether its correlations were estimated from its own members.
    pub own_correlations: bool,
}

impl Normal {
    /// `spread` holds standard deviations, or a lower Cholesky factor by columns.
    pub fn new(mean: &[f64], spread: &[f64], own_correlations: bool) -> Self {
        let d = mean.len();
        Self {
            mean: mean.to_vec(),
            spread: if spread.len() == d {
                Spread::Deviations(spread.to_vec())
            } else {
                Spread::Cholesky(matrix::from_columns(spread.to_vec(), d, d))
            },
            own_correlations,
        }
    }

    pub fn sd(&self, j: usize) -> f64 {
        match &self.spread {
            Spread::Deviations(sds) => sds[j],
            Spread::Cholesky(lower) => {
                let row = lower.row(j).to_vec();
                dot(&row, &row).sqrt()
            }
        }
    }

    /// Half the log determinant of the covariance.
    pub fn log_volume(&self) -> f64 {
        match &self.spread {
            Spread::Deviations(sds) => sds.iter().map(|sd| sd.ln()).sum(),
            Spread::Cholesky(lower) => log_determinant(lower),
        }
    }

    fn standardise(&self, points: View) -> Matrix {
        let sds: Vec<f64> = (0..points.ncols()).map(|j| self.sd(j)).collect();
        matrix::from_fn(points.nrows(), points.ncols(), |i, j| {
            (points[(i, j)] - self.mean[j]) / sds[j]
        })
    }

    fn whiten(&self, points: View) -> Matrix {
        let Spread::Cholesky(lower) = &self.spread else {
            return self.standardise(points);
        };
        // Transposed, each point is a slice.
        let mut white =
            matrix::from_fn(points.ncols(), points.nrows(), |j, i| points[(i, j)] - self.mean[j]);
        white.column_slices_mut().for_each(|point| solve_lower(lower, point));
        matrix::column_major(white.t())
    }

    fn draw(&self, rows: usize, rng: &mut Generator) -> Matrix {
        let white = normal_matrix(rows, self.mean.len(), rng);
        matrix::from_fn(rows, white.ncols(), |i, j| {
            self.mean[j]
                + match &self.spread {
                    Spread::Deviations(sds) => sds[j] * white[(i, j)],
                    Spread::Cholesky(lower) => (0..=j).map(|c| lower[(j, c)] * white[(i, c)]).sum(),
                }
        })
    }
}

pub enum Law {
    Normal(Normal),
    /// Independent counts with these rates.
    Poisson(Vec<f64>),
}

/// The normal score of a randomised Poisson distribution function.
fn count_score(count: f64, rate: f64, rng: &mut Generator) -> f64 {
    let score = normal_quantile(poisson_uniform(count, rate, rng.random()));
    // Far in the tails the quantile saturates, and would tie; the signed root deviance does not.
    if score.abs() < 6.0 {
        return score;
    }
    let count = count + rng.random::<f64>();
    score.signum() * (2.0 * (count * (count / rate).ln() - (count - rate))).sqrt()
}

impl Law {
    /// How many members a full covariance would fit perfectly, whatever they were.
    pub fn fitted_directions(&self) -> usize {
        match self {
            Self::Normal(normal) if normal.own_correlations => normal.mean.len(),
            _ => 0,
        }
    }

    /// The noise behind the points: independent standard normal, if they follow the law.
    pub fn noise(&self, points: View, rng: &mut Generator) -> Matrix {
        match self {
            Self::Normal(normal) => normal.whiten(points),
            Self::Poisson(rates) => matrix::from_fn(points.nrows(), points.ncols(), |i, j| {
                count_score(points[(i, j)], rates[j], rng)
            }),
        }
    }

    /// Like [`Self::noise`], but each column is transformed without regard to the others.
    pub fn marginal_noise(&self, points: View, rng: &mut Generator) -> Matrix {
        match self {
            Self::Normal(normal) => normal.standardise(points),
            Self::Poisson(_) => self.noise(points, rng),
        }
    }

    pub fn draw(&self, rows: usize, rng: &mut Generator) -> Matrix {
        match self {
            Self::Normal(normal) => normal.draw(rows, rng),
            Self::Poisson(rates) => matrix::from_fn(rows, rates.len(), |_, j| {
                rand_distr::Poisson::new(rates[j]).map_or(rates[j], |law| law.sample(rng))
            }),
        }
    }
}
