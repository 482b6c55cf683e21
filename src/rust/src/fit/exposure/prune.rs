//! Drops a cohort's signatures one by one, weakest first.
//!
//! A signature's strength is what the fit loses without it, in nats for each mutation of the
//! tumours that show it most plainly. It is a mean and not a sum, so a slight misfit that all
//! tumours share stays slight however many there are, and a signature of one tumour can be strong.

use super::cohort::Cohort;
use super::tumour::Mix;
use crate::error::Result;
use crate::fit::factor::Factors;
use crate::numeric::order::{arg_max, descending};

/// The cohort's fit with some of the signatures.
pub struct Candidate {
    pub signatures: Vec<usize>,
    pub fit: Factors,
    /// For each, the strength of the strongest dropped signature that it stands in for.
    pub misfits: Vec<f64>,
    /// The signature that goes next, and its strength.
    pub weakest: Option<(usize, f64)>,
}

/// The fit without one signature.
struct Trial {
    users: Vec<usize>,
    mixes: Vec<Mix>,
    /// It is negative if chance explains the signature.
    strength: f64,
}

fn without(cohort: &Cohort, signature: usize) -> Result<Trial> {
    let uses = |row: &usize| cohort.mixes[*row].used.contains(&signature);
    let (users, prices) =
        ((0..cohort.mixes.len()).filter(uses).collect::<Vec<_>>(), cohort.prices());
    let priced_at = |row: usize, price: f64| {
        let mut own = prices(row);
        own[signature] = price;
        own
    };
    let mixes = cohort.search_rows(&users, &|row, tumour, mix| {
        tumour.best_mix_afresh(mix, &priced_at(row, f64::INFINITY))
    })?;
    let loss = |(&row, mix): (&usize, &Mix)| {
        let prices = priced_at(row, 0.0);
        let lost = mix.cost_at(&prices) - cohort.mixes[row].cost_at(&prices);
        (lost, cohort.tumour(row).effective_count())
    };
    let losses: Vec<(f64, f64)> = users.iter().zip(&mixes).map(loss).collect();
    // Some tumours show any signature by chance, so the best few pay the price of being picked.
    let (mut lost, mut count, mut strength, size) = (0.0, 0.0, f64::NEG_INFINITY, cohort.size());
    for (rank, place) in descending(losses.iter().map(|own| own.0 / own.1)).into_iter().enumerate()
    {
        (lost, count) = (lost + losses[place].0, count + losses[place].1);
        strength = strength.max((lost - cohort.tuning.cohort_price(rank + 1, size)) / count);
    }
    Ok(Trial { users, mixes, strength })
}

/// The weakest of these signatures, and the fit without it. `known` has their last strengths. One
/// seldom falls when another signature goes, so only those that seem weakest are tried again.
fn weakest(cohort: &Cohort, signatures: &[usize], known: &mut [f64]) -> Result<(usize, Trial)> {
    let mut trials: Vec<Option<Trial>> = signatures.iter().map(|_| None).collect();
    loop {
        let place = arg_max(signatures.iter().map(|&signature| -known[signature]));
        if let Some(trial) = trials[place].take() {
            return Ok((signatures[place], trial));
        }
        let trial = without(cohort, signatures[place])?;
        known[signatures[place]] = trial.strength;
        trials[place] = Some(trial);
    }
}

/// The signature that gains most in a trial.
fn heir(cohort: &Cohort, trial: &Trial, others: &[usize]) -> usize {
    let gain = |&signature: &usize| -> f64 {
        let pairs = trial.users.iter().zip(&trial.mixes);
        pairs
            .map(|(&row, mix)| mix.amount_of(signature) - cohort.mixes[row].amount_of(signature))
            .sum()
    };
    others[arg_max(others.iter().map(gain))]
}

/// A candidate for each size, smallest first. The largest has every signature that is stronger
/// than chance.
pub fn candidates(cohort: &mut Cohort) -> Result<Vec<Candidate>> {
    let mut signatures = cohort.in_use();
    let mut known = vec![f64::NEG_INFINITY; cohort.allowed.len()];
    let (mut misfits, mut found) = (vec![0.0; known.len()], Vec::new());
    cohort.monitor.plan(signatures.len());
    while !signatures.is_empty() {
        cohort.allowed =
            (0..known.len()).map(|signature| signatures.contains(&signature)).collect();
        cohort.refit(None, false)?;
        let mut candidate = Candidate {
            fit: cohort.factors(&signatures),
            misfits: signatures.iter().map(|&signature| misfits[signature]).collect(),
            signatures: signatures.clone(),
            weakest: None,
        };
        if signatures.len() == 1 {
            found.push(candidate);
            break;
        }
        let (signature, trial) = weakest(cohort, &signatures, &mut known)?;
        signatures.retain(|&own| own != signature);
        let heir = heir(cohort, &trial, &signatures);
        misfits[heir] = trial.strength.max(misfits[signature]).max(misfits[heir]);
        if trial.strength > 0.0 || !found.is_empty() {
            candidate.weakest = Some((signature, trial.strength.max(0.0)));
            found.push(candidate);
        }
        trial.users.into_iter().zip(trial.mixes).for_each(|(row, mix)| cohort.mixes[row] = mix);
        cohort.monitor.advance(1);
    }
    found.reverse();
    Ok(found)
}
