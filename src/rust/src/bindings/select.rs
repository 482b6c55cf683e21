//! Entry points for selection.

use extendr_api::{extendr, extendr_module, list, Robj};

use super::convert::{numbers, r_counts, r_matrix, Fields};
use super::run::guard;
use crate::data::Matrix;
use crate::error::Result;
use crate::select::envelope::intervals;
use crate::select::loss::Loss;
use crate::select::rules::{choose, Rule, Width};

fn losses(candidates: &Robj, rule: &Fields) -> Result<Vec<Loss>> {
    let lambda = rule.number("lambda")?;
    let loss = |one: &Fields| {
        let pairs = one.numbers("weight")?.into_iter().zip(one.numbers("discrepancy")?);
        Ok(Loss { components: pairs.collect(), lambda })
    };
    Fields::each(candidates)?.iter().map(loss).collect()
}

#[extendr]
fn rust_intervals(candidates: Robj, rule: Robj) -> Robj {
    guard(|| {
        let found = intervals(&losses(&candidates, &Fields::new(&rule)?)?);
        Ok(list!(
            k = r_counts(found.iter().map(|i| i.k)),
            from = found.iter().map(|i| i.from).collect::<Vec<f64>>(),
            to = found.iter().map(|i| i.to).collect::<Vec<f64>>(),
            candidate = r_counts(found.iter().map(|i| i.candidate + 1))
        )
        .into())
    })
}

#[extendr]
fn rust_choose(candidates: Robj, rule: Robj) -> Robj {
    guard(|| {
        let fields = Fields::new(&rule)?;
        let rule = Rule {
            rho: fields.optional_number("rho")?,
            stable_only: fields.flag("stable_only")?,
            width: match fields.optional_number("min_width")? {
                Some(width) => Width::Given(width),
                None => Width::Automatic {
                    floor: fields.number("width_floor")?,
                    share: fields.number("width_share")?,
                    ceiling: fields.optional_number("width_ceiling")?,
                },
            },
            trust_largest: fields.flag("trust_largest")?,
        };
        let choice = choose(&losses(&candidates, &fields)?, rule);
        Ok(list!(
            candidate = choice.interval.candidate as i32 + 1,
            from = choice.interval.from,
            to = choice.interval.to,
            rho = choice.rho,
            min_width = choice.min_width,
            stable = choice.stable
        )
        .into())
    })
}

#[extendr]
fn rust_losses(candidates: Robj, rule: Robj, rho: Robj) -> Robj {
    guard(|| {
        let (losses, rho) = (losses(&candidates, &Fields::new(&rule)?)?, numbers(&rho)?);
        Ok(r_matrix(&Matrix::from_fn(rho.len(), losses.len(), |i, j| losses[j].at(rho[i]))))
    })
}

extendr_module! {
    mod select;
    fn rust_intervals;
    fn rust_choose;
    fn rust_losses;
}
