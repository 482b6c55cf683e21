//! The entry point that summarises each column of the input.

use extendr_api::{extendr, extendr_module, list, Robj};
use rayon::prelude::*;

use super::convert::matrix_view;
use super::run::{guard, Run};
use crate::data::ends::{tail_ratio, End};
use crate::data::profile::{profile, Profile};

struct Summary {
    profile: Profile,
    low: End,
    high: End,
    distinct: usize,
    is_whole: bool,
    tail_ratio: f64,
}

fn summarise(column: &[f64]) -> Summary {
    let mut sorted = column.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let low = End::lowest(&sorted);
    Summary {
        // A pile at the floor has no spread, and would make any tail look long.
        tail_ratio: tail_ratio(&sorted[low.ties - 1..]),
        profile: profile(column, &sorted),
        low,
        high: End::highest(&sorted),
        distinct: sorted.chunk_by(|a, b| a == b).count(),
        is_whole: sorted.iter().all(|value| value.fract() == 0.0),
    }
}

#[extendr]
fn rust_profile_columns(x: Robj, run: Robj) -> Robj {
    guard(|| {
        let data = matrix_view(&x)?;
        let columns: Vec<Summary> = Run::new(&run)?.execute(|monitor| {
            let one = |j: usize| monitor.check().map(|()| summarise(data.column(j)));
            (0..data.cols).into_par_iter().map(one).collect()
        })?;
        let numbers = |read: fn(&Summary) -> f64| columns.iter().map(read).collect::<Vec<f64>>();
        let flags = |read: fn(&Summary) -> bool| columns.iter().map(read).collect::<Vec<bool>>();
        Ok(list!(
            median = numbers(|c| c.profile.median),
            scale = numbers(|c| c.profile.scale),
            step = numbers(|c| c.profile.step),
            pile_width = numbers(|c| c.profile.pile_width),
            lowest = numbers(|c| c.low.value),
            highest = numbers(|c| c.high.value),
            at_lowest = numbers(|c| c.low.ties as f64),
            at_highest = numbers(|c| c.high.ties as f64),
            low_pile = flags(|c| c.low.is_pile),
            high_pile = flags(|c| c.high.is_pile),
            low_fence = numbers(|c| c.low.fence),
            high_fence = numbers(|c| c.high.fence),
            distinct = numbers(|c| c.distinct as f64),
            whole = flags(|c| c.is_whole),
            tail_ratio = numbers(|c| c.tail_ratio)
        )
        .into())
    })
}

extendr_module! {
    mod columns;
    fn rust_profile_columns;
}
