//! One tumour's exposures: the likeliest amounts of a set of signatures, and the best such set.

use multiversion::multiversion;

use crate::matrix::{self, Columns, Matrix};
use crate::numeric::linalg::{cholesky, log_determinant, solve_factored};
use crate::numeric::order::{arg_max, ascending};
use crate::numeric::special::ln_positive;
use crate::numeric::vector::{add_scaled, dot, sum};

/// This share of a tumour's mutations is spread over all types, so that none is impossible.
const BACKGROUND: f64 = 1e-4;
/// Added to each mean in the curvature, which is otherwise huge where almost nothing is expected.
const MEAN_OFFSET: f64 = 0.1;
/// A fit has converged, and a change of set is not worth making, below this gain in nats.
const LEAST_GAIN: f64 = 1e-3;
const MOST_STEPS: usize = 30;
/// A change of set is judged by a parabola first. The best few are then fitted, even if they seem
/// to lose up to this many nats.
const TRIED_CHANGES: usize = 4;
const SEEMING_LOSS: f64 = 1.5;
/// More signatures than nearly any tumour has.
const CHEAPEST_FEW: usize = 8;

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

    fn keep(&mut self, wanted: impl Fn(usize, f64) -> bool) {
        let pairs = self.used.iter().copied().zip(self.amounts.iter().copied());
        (self.used, self.amounts) = pairs.filter(|&(own, amount)| wanted(own, amount)).unzip();
    }
}

/// The log-likelihood near some means, as a parabola in each.
struct Parabola {
    slopes: Vec<f64>,
    curvatures: Vec<f64>,
}

/// A signature to drop, one to add with a first amount, or both.
struct Change {
    seeming_loss: f64,
    dropped: Option<usize>,
    added: Option<(usize, f64)>,
}

#[multiversion(targets("x86_64+avx2"))]
fn means_of(tumour: &Tumour, mix: &Mix) -> Vec<f64> {
    let types = tumour.counts.len();
    let mut means = vec![BACKGROUND * sum(&tumour.counts) / types as f64; types];
    for (&signature, &amount) in mix.used.iter().zip(&mix.amounts) {
        add_scaled(&mut means, amount, tumour.signatures.column_slice(signature));
    }
    means
}

/// Minus the log-likelihood, less the terms that no fit can change.
#[multiversion(targets("x86_64+avx2"))]
fn misfit(tumour: &Tumour, means: &[f64]) -> f64 {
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
fn products(signatures: &Matrix, weights: &[f64], rows: &[usize], columns: &[usize]) -> Matrix {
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

/// Those of the parabola, in the amount of one signature.
#[multiversion(targets("x86_64+avx2"))]
fn slope_and_curvature(parabola: &Parabola, signature: &[f64]) -> (f64, f64) {
    let mut weighted = signature.to_vec();
    weighted.iter_mut().zip(&parabola.curvatures).for_each(|(x, curvature)| *x *= curvature);
    (dot(&parabola.slopes, signature), dot(&weighted, signature))
}

impl Tumour<'_> {
    /// How many Poisson counts would hold as much evidence.
    pub fn effective_count(&self) -> f64 {
        self.counts.iter().map(|x| x / (1.0 + self.overdispersion * x)).sum()
    }

    /// The toll of an amount is this times its root.
    fn toll_rate(&self) -> f64 {
        self.toll * self.effective_count() / sum(&self.counts).sqrt()
    }

    fn parabola(&self, means: &[f64]) -> Parabola {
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
    fn precision(&self, parabola: &Parabola, used: &[usize]) -> Matrix {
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

    /// Every drop, addition and exchange of one signature, as the parabola at `mix` judges it.
    fn changes(&self, mix: &Mix, prices: &[f64]) -> Vec<Change> {
        let (parabola, size) = (self.parabola(&means_of(self, mix)), mix.used.len());
        let lower = self.precision(&parabola, &mix.used);
        let unit = |j: usize| (0..size).map(|i| f64::from(i == j)).collect::<Vec<f64>>();
        let variances: Vec<f64> = (0..size).map(|j| solve_factored(&lower, &unit(j))[j]).collect();
        // What it costs to integrate out one more amount, of this precision given the others.
        let occam = |precision: f64| 0.5 * (precision * self.spread.powi(2)).ln();
        // What one signature gains or loses, the others lose or gain, which offsets half its toll.
        let toll_rate = self.toll_rate() / 2.0;
        let dropping = |j: usize| {
            mix.amounts[j].powi(2) / (2.0 * variances[j])
                - occam(variances[j].recip())
                - prices[mix.used[j]]
                - toll_rate * mix.amounts[j].sqrt()
        };
        let drops: Vec<f64> = (0..size).map(dropping).collect();
        let drop = |j: usize| Change { seeming_loss: drops[j], dropped: Some(j), added: None };
        let mut changes: Vec<Change> = (0..size).filter(|_| size > 1).map(drop).collect();
        let is_open = |m: &usize| prices[*m].is_finite() && !mix.used.contains(m);
        let open: Vec<usize> = (0..prices.len()).filter(is_open).collect();
        let shared = products(self.signatures, &parabola.curvatures, &mix.used, &open);
        for (place, &m) in open.iter().enumerate() {
            let shared = if size > 0 { shared.column_slice(place) } else { &[] };
            let overlaps = solve_factored(&lower, shared);
            let (slope, own) = slope_and_curvature(&parabola, self.signatures.column_slice(m));
            let precision = (own - dot(&overlaps, shared)).max(0.0) + self.spread.powi(-2);
            let mut offer = |before: f64, dropped: Option<usize>, slope: f64, precision: f64| {
                let loss = before + prices[m] - slope * slope / (2.0 * precision);
                if slope > 0.0 && loss < SEEMING_LOSS {
                    let amount = slope / precision;
                    let seeming_loss = loss + occam(precision) + toll_rate * amount.sqrt();
                    changes.push(Change { seeming_loss, dropped, added: Some((m, amount)) });
                }
            };
            offer(0.0, None, slope, precision);
            for j in 0..size {
                let share = overlaps[j] / variances[j];
                let freed = slope + share * mix.amounts[j];
                offer(drops[j], Some(j), freed, precision + share * overlaps[j]);
            }
        }
        changes
    }

    fn changed(&self, mix: &Mix, change: &Change) -> Mix {
        let mut next = mix.clone();
        next.keep(|own, _| Some(own) != change.dropped.map(|j| mix.used[j]));
        if let Some((signature, amount)) = change.added {
            next.used.push(signature);
            next.amounts.push(amount.min(sum(&self.counts)));
        }
        self.fit(self.at_total(next))
    }

    fn at_total(&self, mut mix: Mix) -> Mix {
        let by = sum(&self.counts) / sum(&mix.amounts);
        mix.amounts.iter_mut().for_each(|amount| *amount *= by);
        mix
    }

    /// The signature that fits best by itself.
    fn best_alone(&self, prices: &[f64]) -> Mix {
        let alone = |m: usize| Mix { used: vec![m], amounts: vec![sum(&self.counts)], cost: 0.0 };
        let cost = |m: usize| (misfit(self, &means_of(self, &alone(m))) + prices[m], m);
        let best = (0..prices.len()).map(cost).min_by(|a, b| a.0.total_cmp(&b.0));
        alone(best.map_or(0, |best| best.1))
    }

    /// The best of three searches: from `start`, from one signature, and from the cheapest few.
    /// Look-alikes can stand in for each other in pairs, which no single change undoes.
    pub fn best_mix_afresh(&self, start: &Mix, prices: &[f64]) -> Mix {
        let mut used = ascending(prices.iter().copied());
        used.truncate(CHEAPEST_FEW);
        let cheapest = Mix { amounts: vec![1.0; used.len()], used, cost: 0.0 };
        let found = [start, &Mix::default(), &cheapest].map(|start| self.best_mix(start, prices));
        found[arg_max(found.iter().map(|mix| -mix.cost_at(prices)))].clone()
    }

    /// Changes the set of `start` while that lowers its cost. A signature of infinite price is not
    /// to be had, but one must be. A tumour without mutations uses none.
    pub fn best_mix(&self, start: &Mix, prices: &[f64]) -> Mix {
        if sum(&self.counts) == 0.0 {
            return Mix::default();
        }
        let mut mix = start.clone();
        mix.keep(|signature, _| prices[signature].is_finite());
        mix = self.fit(self.at_total(if mix.used.is_empty() {
            self.best_alone(prices)
        } else {
            mix
        }));
        loop {
            let mut changes = self.changes(&mix, prices);
            changes.retain(|change| change.seeming_loss < SEEMING_LOSS);
            changes.sort_by(|a, b| a.seeming_loss.total_cmp(&b.seeming_loss));
            let bar = mix.cost_at(prices) - LEAST_GAIN;
            let mut tried = changes.iter().take(TRIED_CHANGES).map(|own| self.changed(&mix, own));
            match tried.find(|next| next.cost_at(prices) < bar) {
                Some(next) => mix = next,
                None => return mix,
            }
        }
    }
}
