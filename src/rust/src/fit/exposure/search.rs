//! The search for a tumour's best set of signatures, by dropping, adding and exchanging one.

use multiversion::multiversion;

use super::tumour::{means_of, misfit, products, Mix, Parabola, Tumour, LEAST_GAIN};
use crate::matrix::Columns;
use crate::numeric::linalg::solve_factored;
use crate::numeric::order::{arg_max, ascending};
use crate::numeric::vector::{dot, sum};

/// A change of set is judged by a parabola first. The best few are then fitted, even if they seem
/// to lose up to this many nats.
const TRIED_CHANGES: usize = 4;
const SEEMING_LOSS: f64 = 1.5;
/// More signatures than nearly any tumour has.
const CHEAPEST_FEW: usize = 8;

/// A signature to drop, one to add with a first amount, or both.
struct Change {
    seeming_loss: f64,
    dropped: Option<usize>,
    added: Option<(usize, f64)>,
}

/// Those of the parabola, in the amount of one signature.
#[multiversion(targets("x86_64+avx2"))]
fn slope_and_curvature(parabola: &Parabola, signature: &[f64]) -> (f64, f64) {
    let mut weighted = signature.to_vec();
    weighted.iter_mut().zip(&parabola.curvatures).for_each(|(x, curvature)| *x *= curvature);
    (dot(&parabola.slopes, signature), dot(&weighted, signature))
}

impl Tumour<'_> {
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
            let best_first = ascending(changes.iter().map(|change| change.seeming_loss));
            let bar = mix.cost_at(prices) - LEAST_GAIN;
            let mut tried =
                best_first.iter().take(TRIED_CHANGES).map(|&i| self.changed(&mix, &changes[i]));
            match tried.find(|next| next.cost_at(prices) < bar) {
                Some(next) => mix = next,
                None => return mix,
            }
        }
    }
}
