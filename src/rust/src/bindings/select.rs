//! Entry points for selection.

use extendr_api::{extendr, extendr_module, list, List, Robj};

use super::convert::{each, field, from_list, r_column, r_list, r_matrix_from};
use super::run::guard;
use crate::select::envelope::Interval;
use crate::select::loss::Loss;
use crate::select::rule::{Counted, Lambda, Rule, Width};
use crate::select::selection::{middle, Choice, Selection};

from_list!(Rule, |list| {
    let most = field(list, "lambda")?;
    Self {
        rho: field(list, "rho")?,
        stable_only: field(list, "stable_only")?,
        lambda: match (field(list, "lambda_floor")?, field(list, "lambda_budget")?) {
            (Some(least), _) => Lambda::Misfit { least, most },
            (None, Some(budget)) => Lambda::Shared { most, budget },
            (None, None) => Lambda::Given(most),
        },
        width: match field(list, "min_width")? {
            Some(width) => Width::Given(width),
            None => Width::Automatic {
                floor: field(list, "width_floor")?,
                share: field(list, "width_share")?,
                ceiling: field(list, "width_ceiling")?,
            },
        },
        counted: match (field(list, "flat_only")?, field(list, "trust_largest")?) {
            (true, _) => Counted::Flat,
            (false, true) => Counted::Whole,
            (false, false) => Counted::Unbeatable,
        },
    }
});

from_list!(Loss, |list| {
    let (weights, values): (Vec<f64>, Vec<f64>) =
        (field(list, "weight")?, field(list, "discrepancy")?);
    Self { components: weights.into_iter().zip(values).collect(), lambda: 0.0 }
});

fn r_intervals(intervals: &[Interval]) -> List {
    list!(
        k = r_column(intervals, |i| i.k as i32),
        from = r_column(intervals, |i| i.from),
        to = r_column(intervals, |i| i.to),
        candidate = r_column(intervals, |i| i.candidate as i32 + 1)
    )
}

fn r_choice(choice: Choice) -> Robj {
    let Interval { candidate, from, to, .. } = choice.interval;
    let candidate = candidate as i32 + 1;
    list!(candidate = candidate, from = from, to = to, rho = choice.rho, stable = choice.stable)
        .into()
}

// `pinned` has the choice for each K from 1 up, or NULL for one that never wins.
#[extendr]
fn rust_select(candidates: List, rule: Rule) -> Robj {
    guard(|| {
        let selection = Selection::new(each(&candidates)?, rule);
        let sizes: Vec<usize> =
            (1..=selection.losses.iter().map(Loss::k).max().unwrap_or(0)).collect();
        Ok(list!(
            lambda = selection.losses[0].lambda,
            min_width = selection.min_width,
            intervals = r_intervals(&selection.intervals),
            steps = r_intervals(&selection.steps()),
            choice = r_choice(selection.choose()),
            pinned = r_list(&sizes, |&k| selection.pin(k).map_or(().into(), r_choice))
        ))
    })
}

// A row for each rho, and a column for each candidate.
#[extendr]
fn rust_losses(candidates: List, rule: Rule, rho: &[f64]) -> Robj {
    guard(|| {
        let losses = Selection::new(each(&candidates)?, rule).losses;
        Ok(r_matrix_from(rho.len(), losses.len(), |i, j| losses[j].at(rho[i])))
    })
}

#[extendr]
fn rust_mean_misfits(candidates: List) -> Robj {
    guard(|| Ok(r_column(&each(&candidates)?, Loss::mean_misfit)))
}

#[extendr]
fn rust_middle(from: f64, to: f64, min_width: f64) -> f64 {
    middle(from, to, min_width)
}

extendr_module! {
    mod select;
    fn rust_select;
    fn rust_losses;
    fn rust_mean_misfits;
    fn rust_middle;
}
