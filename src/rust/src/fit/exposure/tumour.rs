//! One tumour's exposures: the likeliest amounts of a set of signatures, and what the set costs.

use multiversion::multiversion;

use crate::matrix::{self, Columns, Matrix};
use crate::numeric::linalg::{cholesky, log_determinant, solve_factored};
use crate::numeric::special::ln_positive;
use crate::numeric::vector::{add_scaled, dot, sum};

/// This share of a tumour's mutations is spread over all types, so that none is impossible.
const BACKGROUND: f64 = 1e-4;
/// Added to each mean in the curvature, which is otherwise huge where almost nothing is expected.
const MEAN_OFFSET: f64 = 0.1;
/// A fit has converged, and a change of set is not worth making, below this gain in nats.
pub const LEAST_GAIN: f64 = 1e-3;
const MOST_STEPS: usize = 30;

/// A tumour's counts, divided by their overdispersion so that they are negative binomial.
pub struct Tumour<'a> {
    pub counts: Vec<f64>,
    /// A count's variance is `mean * (1 + overdispersion * mean)`.
    pub overdispersion: f64,
    /// Types by signatures.
    pub signatures: &'a Matrix,
    /// The prior SD of the amount of a signature that is present.
    pub spread: f64,
    /// A signature costs this for each mutation, times the root of its share. Splitting a share
    /// among look-alikes must then gain more than misfit would, but a small share comes cheap.
    pub toll: f64,
}

/// Some signatures, with their amounts, which are all positive.
#[derive(Clone, Default)]
pub struct Mix {
    pub used: Vec<usize>,
    pub amounts: Vec<f64>,
    /// Minus the log-likelihood of the set, with its amounts integrated out by Laplace's method;
    /// and its tolls.
    pub cost: f64,
}

impl Mix {
    pub fn amount_of(&self, signature: usize) -> f64 {
        self.used.iter().position(|&own| own == signature).map_or(0.0, |i| self.amounts[i])
    }

    pub fn cost_at(&self, prices: &[f64]) -> f64 {
        self.cost + self.used.iter().map(|&signature| prices[signature]).sum::<f64>()
    }

    pub fn keep(&mut self, wanted: impl Fn(usize, f64) -> bool) {
        let pairs = self.used.iter().copied().zip(self.amounts.iter().copied());
        (self.used, self.amounts) = pairs.filter(|&(own, amount)| wanted(own, amount)).unzip();
    }
}

/// The log-likelihood near some means, as a parabola in each.
pub struct Parabola {
    pub slopes: Vec<f64>,
    pub curvatures: Vec<f64>,
}

#[multiversion(targets("x86_64+avx2"))]
pub fn means_of(tumour: &Tumour, mix: &Mix) -> Vec<f64> {
    let types = tumour.counts.len();
    let mut means = vec![BACKGROUND * sum(&tumour.counts) / types as f64; types];
    for (&signature, &amount) in mix.used.iter().zip(&mix.amounts) {
        add_scaled(&mut means, amount, tumour.signatures.column_slice(signature));
    }
    means
}

/// Minus the log-likelihood, less the terms that no fit can change.
#[multiversion(targets("x86_64+avx2"))]
pub fn misfit(tumour: &Tumour, means: &[f64]) -> f64 {
    // At this size a negative binomial is a Poisson, to within the rounding of its logarithm.
    let size = tumour.overdispersion.max(1e-7).recip();
    let mut terms = vec![0.0; means.len()];
    for ((term, &x), &mean) in terms.iter_mut().zip(&tumour.counts).zip(means) {
        *term = (x + size) * ln_positive(1.0 + mean / size) - x * ln_positive(mean);
    }
    sum(&terms)
}

/// The weighted products of each signature in `rows` with each in `columns`.
#[multiversion(targets("x86_64+avx2"))]
pub fn products(signatures: &Matrix, weights: &[f64], rows: &[usize], columns: &[usize]) -> Matrix {
    let (mut found, mut weighted) = (matrix::zeros(rows.len(), columns.len()), weights.to_vec());
    for (i, &row) in rows.iter().enumerate() {
        for ((out, weight), x) in weighted.iter_mut().zip(weights).zip(signatures.column_slice(row))
        {
            *out = weight * x;
        }
        for (j, &column) in columns.iter().enumerate() {
            found[(i, j)] = dot(&weighted, signatures.column_slice(column));
        }
    }
    found
}

impl Tumour<'_> {
    /// How many Poisson counts would hold as much evidence.
    pub fn effective_count(&self) -> f64 {
        self.counts.iter().map(|x| x / (1.0 + self.overdispersion * x)).sum()
    }

    /// The toll of an amount is this times its root.
    pub fn toll_rate(&self) -> f64 {
        self.toll * self.effective_count() / sum(&self.counts).sqrt()
    }

    pub fn parabola(&self, means: &[f64]) -> Parabola {
        let index = |mean: f64| 1.0 + self.overdispersion * mean;
        let slope = |(x, &mean): (&f64, &f64)| (x - mean) / (mean * index(mean));
        // A count where little is expected makes the likelihood far steeper than on average.
        let curvature = |(x, &mean): (&f64, &f64)| {
            (1.0 / (mean + MEAN_OFFSET)).max(0.5 * x / (mean * mean)) / index(mean)
        };
        Parabola {
            slopes: self.counts.iter().zip(means).map(slope).collect(),
            curvatures: self.counts.iter().zip(means).map(curvature).collect(),
        }
    }

    /// The Cholesky factor of the precision of these signatures' amounts, their prior's included.
    pub fn precision(&self, parabola: &Parabola, used: &[usize]) -> Matrix {
        let mut products = products(self.signatures, &parabola.curvatures, used, used);
        products.diag_mut().iter_mut().for_each(|own| *own += self.spread.powi(-2));
        cholesky(&products, &vec![0.0; used.len()])
    }

    fn slope_of(&self, parabola: &Parabola, signature: usize) -> f64 {
        dot(&parabola.slopes, self.signatures.column_slice(signature))
    }

    /// The likeliest amounts, by Newton steps from those of `mix`. A signature leaves at zero.
    pub fn fit(&self, mut mix: Mix) -> Mix {
        let mut means = means_of(self, &mix);
        let mut least = misfit(self, &means);
        for steps in 0.. {
            let parabola = self.parabola(&means);
            let lower = self.precision(&parabola, &mix.used);
            let slopes: Vec<f64> = mix.used.iter().map(|&m| self.slope_of(&parabola, m)).collect();
            let step = solve_factored(&lower, &slopes);
            mix.cost = least + log_determinant(&lower) + mix.used.len() as f64 * self.spread.ln();
            if dot(&step, &slopes) < LEAST_GAIN || steps == MOST_STEPS {
                break;
            }
            let Some(better) = self.along(&mix, &step, least) else { break };
            (mix, means, least) = better;
        }
        mix.cost += self.toll_rate() * mix.amounts.iter().map(|amount| amount.sqrt()).sum::<f64>();
        mix
    }

    /// The mix at the longest part of a `step` that keeps every amount at 0 or more, and whose
    /// misfit is under `least`; with its means and that misfit.
    fn along(&self, mix: &Mix, step: &[f64], least: f64) -> Option<(Mix, Vec<f64>, f64)> {
        let falling = mix.amounts.iter().zip(step).filter(|pair| *pair.1 < 0.0);
        let longest = falling.map(|(amount, change)| -amount / change).fold(1.0, f64::min);
        (0..8).find_map(|halvings| {
            let mut moved = mix.clone();
            add_scaled(&mut moved.amounts, longest / f64::from(1 << halvings), step);
            moved.keep(|_, amount| amount > 1e-9 * self.spread);
            let means = means_of(self, &moved);
            let misfit = misfit(self, &means);
            (misfit < least && !moved.used.is_empty()).then_some((moved, means, misfit))
        })
    }
}
