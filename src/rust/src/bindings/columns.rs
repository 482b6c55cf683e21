//! Entry points that summarise or rescale the input's columns.

use extendr_api::{extendr, extendr_module, list, Attributes, Robj};
use rayon::prelude::*;

use super::convert::{matrix_view, r_matrix_from, Fields};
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

#[extendr]
fn rust_margin_sums(x: Robj) -> Robj {
    guard(|| {
        let data = matrix_view(&x)?;
        let (mut rows, mut columns) = (vec![0.0; data.rows], vec![0.0; data.cols]);
        for (total, column) in columns.iter_mut().zip(data.columns()) {
            for (row, &value) in rows.iter_mut().zip(column).filter(|cell| !cell.1.is_nan()) {
                *row += value;
                *total += value;
            }
        }
        Ok(list!(rows = rows, columns = columns).into())
    })
}

// Centres and weights the columns, and divides each row by its length to the `power`.
#[extendr]
fn rust_directions(x: Robj, normalisation: Robj) -> Robj {
    guard(|| {
        let (data, fields) = (matrix_view(&x)?, Fields::new(&normalisation)?);
        let (centre, weights) = (fields.numbers("centre")?, fields.numbers("weights")?);
        let weighted = |i: usize, j: usize| (data.at(i, j) - centre[j]) * weights[j];
        let mut lengths = vec![0.0; data.rows];
        for j in 0..data.cols {
            lengths.iter_mut().enumerate().for_each(|(i, total)| *total += weighted(i, j).powi(2));
        }
        let power = fields.number("power")?;
        for total in &mut lengths {
            *total = f64::sqrt(*total).powf(power).max(f64::MIN_POSITIVE);
        }
        let mut directions =
            r_matrix_from(data.rows, data.cols, |i, j| weighted(i, j) / lengths[i]);
        if let Some(names) = x.get_attrib("dimnames") {
            let _ = directions.set_attrib("dimnames", names);
        }
        Ok(list!(x = directions, lengths = lengths).into())
    })
}

extendr_module! {
    mod columns;
    fn rust_profile_columns;
    fn rust_margin_sums;
    fn rust_directions;
}
