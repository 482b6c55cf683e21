//! What the tumours learn from each other: how common each signature is, how noisy the counts are,
//! and the rates of any groups.

use statrs::function::beta::ln_beta;

use super::tumour::{Mix, Tumour};
use crate::data::Compressed;
use crate::error::Result;
use crate::fit::factor::dispersion::Dispersion;
use crate::fit::factor::rates::Rates;
use crate::fit::factor::{Basis, Factors};
use crate::matrix::{self, Columns, ColumnsMut, Matrix};
use crate::monitor::Monitor;
use crate::parallel;

/// The noise that the first round assumes. It is generous, so that no tumour starts with a
/// signature for each of its deviations.
const FIRST_NOISE: Dispersion = Dispersion { base: 1.0, by_total: 0.0, by_mean: 0.02 };

/// The noise is learnt from every count of up to about 5,000 tumours, so that their order does not
/// matter.
const NOISE_CELLS: usize = 500_000;

/// R/defaults-exposures.R gives the values, and their reasons.
#[derive(Clone, Copy)]
pub struct ExposureTuning {
    /// The share of tumours that have a signature follows a beta law with these two shapes.
    pub present: f64,
    pub absent: f64,
    pub share_spread: f64,
    pub row_slack: f64,
    pub toll: f64,
    pub rounds: usize,
}

impl ExposureTuning {
    /// Minus the log odds that a tumour has a signature, if `users` of so many `others` do.
    pub fn price(&self, users: f64, others: f64) -> f64 {
        ((others - users + self.absent) / (users + self.present)).ln()
    }

    /// Minus the log odds that just these `users` of the `tumours` have a signature, against none.
    pub fn cohort_price(&self, users: usize, tumours: usize) -> f64 {
        let log_chance = |users: usize| {
            ln_beta(self.present + users as f64, self.absent + (tumours - users) as f64)
        };
        log_chance(0) - log_chance(users)
    }
}

pub struct Cohort<'a> {
    rows: Compressed<'a>,
    totals: Vec<f64>,
    pub tuning: ExposureTuning,
    /// The catalogue, whose signatures each sum to 1, with any rates.
    pub basis: Basis,
    /// The catalogue as each group sees it.
    seen: Vec<Matrix>,
    pub noise: Dispersion,
    /// What each tumour's counts are divided by.
    scales: Vec<f64>,
    /// Each tumour's, in its divided counts.
    pub mixes: Vec<Mix>,
    /// Which signatures may be used.
    pub allowed: Vec<bool>,
    pub monitor: &'a Monitor,
}

fn seen_by_groups(Basis { loadings, rates }: &Basis) -> Vec<Matrix> {
    let (types, signatures) = loadings.dim();
    let at = |rates: &[f64]| matrix::from_fn(types, signatures, |j, m| loadings[(j, m)] * rates[j]);
    match rates {
        Some(rates) => rates.by_group.column_slices().map(at).collect(),
        None => vec![loadings.clone()],
    }
}

impl<'a> Cohort<'a> {
    pub fn new(
        rows: Compressed<'a>,
        basis: Basis,
        noise: Option<Dispersion>,
        tuning: ExposureTuning,
        monitor: &'a Monitor,
    ) -> Self {
        let (totals, noise) = (rows.totals(), noise.unwrap_or(FIRST_NOISE));
        Self {
            scales: totals.iter().map(|&total| noise.index(total, 0.0)).collect(),
            mixes: vec![Mix::default(); rows.count()],
            allowed: vec![true; basis.loadings.ncols()],
            seen: seen_by_groups(&basis),
            rows,
            totals,
            tuning,
            basis,
            noise,
            monitor,
        }
    }

    pub fn tumour(&self, row: usize) -> Tumour<'_> {
        let mut counts = vec![0.0; self.rows.length];
        self.rows.copy_line(row, &mut counts);
        counts.iter_mut().for_each(|count| *count /= self.scales[row]);
        Tumour {
            counts,
            overdispersion: self.noise.by_mean,
            toll: self.tuning.toll,
            signatures: &self.seen[self.basis.rates.as_ref().map_or(0, |rates| rates.groups[row])],
            spread: self.tuning.share_spread * self.totals[row] / self.scales[row],
        }
    }

    /// How many tumours have any mutation.
    pub fn size(&self) -> usize {
        self.totals.iter().filter(|&&total| total > 0.0).count()
    }

    /// How many tumours use each signature.
    pub fn users(&self) -> Vec<f64> {
        let mut users = vec![0.0; self.allowed.len()];
        self.mixes.iter().flat_map(|mix| &mix.used).for_each(|&signature| users[signature] += 1.0);
        users
    }

    /// The prices that the other tumours set for each one.
    pub fn prices(&self) -> impl Fn(usize) -> Vec<f64> + Sync + '_ {
        let (users, others) = (self.users(), self.size().saturating_sub(1) as f64);
        let priced = |own: f64| -> Vec<f64> {
            let price = |(users, &allowed): (&f64, &bool)| match allowed {
                true => self.tuning.price((users - own).clamp(0.0, others), others),
                false => f64::INFINITY,
            };
            users.iter().zip(&self.allowed).map(price).collect()
        };
        let (unused, used) = (priced(0.0), priced(1.0));
        move |row| {
            let mut prices = unused.clone();
            self.mixes[row].used.iter().for_each(|&signature| prices[signature] = used[signature]);
            prices
        }
    }

    /// What a `search` makes of each of these `rows`, given its tumour and its present mix.
    pub fn search_rows(
        &self,
        rows: &[usize],
        search: &(dyn Fn(usize, Tumour, &Mix) -> Mix + Sync),
    ) -> Result<Vec<Mix>> {
        let chunks = parallel::try_map(rows.chunks(8), |rows| {
            self.monitor.check()?;
            let best = |&row: &usize| search(row, self.tumour(row), &self.mixes[row]);
            Ok(rows.iter().map(best).collect::<Vec<Mix>>())
        })?;
        Ok(chunks.concat())
    }

    /// Refits every tumour at the `given` prices, or else at those that the others set. A search
    /// `afresh` takes ten times as long.
    pub fn refit(&mut self, given: Option<&[f64]>, afresh: bool) -> Result<()> {
        let (rows, prices): (Vec<usize>, _) = ((0..self.mixes.len()).collect(), self.prices());
        let mixes = self.search_rows(&rows, &|row, tumour, mix| {
            let prices = given.map_or_else(|| prices(row), <[f64]>::to_vec);
            if afresh {
                tumour.best_mix_afresh(mix, &prices)
            } else {
                tumour.best_mix(mix, &prices)
            }
        })?;
        drop(prices);
        self.mixes = mixes;
        Ok(())
    }

    /// The fit, in the tumours' own counts, with only these `signatures`.
    pub fn factors(&self, signatures: &[usize]) -> Factors {
        let (loadings, k) = (&self.basis.loadings, signatures.len());
        let amount = |i: usize, c: usize| self.mixes[i].amount_of(signatures[c]) * self.scales[i];
        Factors {
            scores: matrix::from_fn(self.mixes.len(), k, amount),
            loadings: matrix::from_fn(loadings.nrows(), k, |j, c| loadings[(j, signatures[c])]),
            rates: self.basis.rates.clone(),
        }
    }

    pub fn in_use(&self) -> Vec<usize> {
        self.users().iter().enumerate().filter(|own| *own.1 > 0.0).map(|own| own.0).collect()
    }

    /// One step towards the likeliest rates, if there are groups.
    fn improve_rates(&mut self) {
        let mut fit = self.factors(&self.in_use());
        let weights: Vec<f64> = self.scales.iter().map(|scale| scale.recip()).collect();
        for scores in fit.scores.column_slices_mut() {
            scores.iter_mut().zip(&weights).for_each(|(score, weight)| *score *= weight);
        }
        fit.improve_rates(&self.rows, &weights, self.noise.by_mean);
        self.set_rates(fit.rates);
    }

    fn set_rates(&mut self, rates: Option<Rates>) {
        self.basis.rates = rates;
        self.seen = seen_by_groups(&self.basis);
    }

    /// Fits the rates from these first ones, and returns the whole cohort's cost.
    fn cost_from(&mut self, rates: Rates) -> Result<f64> {
        self.set_rates(Some(rates));
        self.mixes.fill(Mix::default());
        self.refit(Some(&self.even_prices()), true)?;
        for round in 0..self.tuning.rounds {
            self.improve_rates();
            self.refit(None, round % 2 == 1)?;
        }
        let price = |users: &f64| self.tuning.cohort_price(*users as usize, self.size());
        Ok(self.mixes.iter().map(|mix| mix.cost).sum::<f64>()
            + self.users().iter().map(price).sum::<f64>()
            - self.basis.rates.as_ref().map_or(0.0, Rates::log_prior))
    }

    /// Rates and signatures can stand in for each other, so the rates that were given compete with
    /// a start from none.
    fn choose_rates(&mut self) -> Result<()> {
        if let Some(given) = self.basis.rates.clone() {
            let cost = self.cost_from(given.even())?;
            let (rates, mixes) = (self.basis.rates.clone(), self.mixes.clone());
            if cost < self.cost_from(given)? {
                self.set_rates(rates);
                self.mixes = mixes;
            }
        }
        Ok(())
    }

    /// Those of a tumour that has no others to learn from.
    fn even_prices(&self) -> Vec<f64> {
        vec![self.tuning.price(0.0, 0.0); self.allowed.len()]
    }

    /// Updates each tumour's scale from the present fit, and if it `learns`, the noise and rates.
    pub fn reweigh(&mut self, learns: bool) -> Result<()> {
        if learns && self.basis.rates.is_some() {
            self.improve_rates();
        }
        let fit = self.factors(&self.in_use());
        if learns {
            let used = self.users().iter().sum::<f64>() / (self.size() * self.rows.length) as f64;
            self.noise = Dispersion::with_freedom(
                &self.rows,
                &self.totals,
                &fit,
                (1.0 - used).max(0.1),
                NOISE_CELLS,
            );
        }
        let excesses = self.noise.excesses(&self.rows, &self.totals, &fit, self.monitor)?;
        for ((scale, &total), excess) in self.scales.iter_mut().zip(&self.totals).zip(excesses) {
            *scale = self.noise.index(total, 0.0) * (excess / self.tuning.row_slack).max(1.0);
        }
        Ok(())
    }

    /// Fits the whole catalogue. At first all signatures have one price, so that each gets its
    /// chance to show how common it is.
    pub fn settle(&mut self) -> Result<()> {
        self.choose_rates()?;
        let even = self.even_prices();
        self.monitor.plan(self.tuning.rounds);
        for round in 0..self.tuning.rounds {
            if round > 0 {
                self.reweigh(true)?;
            }
            self.refit((round == 0).then_some(&even), round % 2 == 1)?;
            self.monitor.advance(1);
        }
        Ok(())
    }
}
