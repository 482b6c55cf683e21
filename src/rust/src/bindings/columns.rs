//! Entry points that summarise or rescale the input's rows and columns.

use extendr_api::{extendr, extendr_module, list, Attributes, Robj};

use super::convert::{r_column, r_indices, r_matrix_from};
use super::input::Input;
use super::run::{guard, Run};
use crate::data::copies::first_equal_rows;
use crate::data::ends::{tail_ratio, End};
use crate::data::profile::{profile, Moments, Profile};
use crate::matrix::Columns;
use crate::numeric::order::sorted;
use crate::parallel;

#[extendr]
fn rust_column_moments(x: Input, run: Run) -> Robj {
    guard(|| {
        let (rows, cols) = x.dim();
        let columns = run.execute(|monitor| {
            parallel::try_map(0..cols, |j| {
                monitor.check().map(|()| Moments::new(x.stored_column(j), rows))
            })
        })?;
        let shares = columns.iter().filter_map(|column| column.negative_share);
        Ok(list!(
            mean = r_column(&columns, |c| c.mean),
            sd = r_column(&columns, |c| c.sd),
            negative_share = shares.clone().sum::<f64>() / shares.count().max(1) as f64
        ))
    })
}

/// What R's checks of the input ask about a column.
struct Summary {
    profile: Profile,
    low: End,
    high: End,
    distinct: usize,
    is_whole: bool,
    tail_ratio: f64,
}

fn summarise(column: &[f64]) -> Summary {
    let sorted = sorted(column);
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
fn rust_profile_columns(x: Input, run: Run) -> Robj {
    guard(|| {
        let data = x.dense()?;
        let columns = &run.execute(|monitor| {
            parallel::try_map(data.column_slices(), |x| monitor.check().map(|()| summarise(x)))
        })?;
        Ok(list!(
            median = r_column(columns, |c| c.profile.median),
            scale = r_column(columns, |c| c.profile.scale),
            step = r_column(columns, |c| c.profile.step),
            pile_width = r_column(columns, |c| c.profile.pile_width),
            lowest = r_column(columns, |c| c.low.value),
            highest = r_column(columns, |c| c.high.value),
            at_lowest = r_column(columns, |c| c.low.ties as f64),
            at_highest = r_column(columns, |c| c.high.ties as f64),
            low_pile = r_column(columns, |c| c.low.is_pile),
            high_pile = r_column(columns, |c| c.high.is_pile),
            low_fence = r_column(columns, |c| c.low.fence),
            high_fence = r_column(columns, |c| c.high.fence),
            distinct = r_column(columns, |c| c.distinct as f64),
            whole = r_column(columns, |c| c.is_whole),
            tail_ratio = r_column(columns, |c| c.tail_ratio)
        ))
    })
}

// The sums of the rows and of the columns in one pass, without missing values.
#[extendr]
fn rust_margin_sums(x: Input) -> Robj {
    guard(|| {
        let data = x.dense()?;
        let (mut rows, mut columns) = (vec![0.0; data.nrows()], vec![0.0; data.ncols()]);
        for (total, column) in columns.iter_mut().zip(data.column_slices()) {
            for (row, &value) in rows.iter_mut().zip(column).filter(|cell| !cell.1.is_nan()) {
                *row += value;
                *total += value;
            }
        }
        Ok(list!(rows = rows, columns = columns))
    })
}

// For each row, the first that is equal to it.
#[extendr]
fn rust_first_equal_rows(x: Input) -> Robj {
    guard(|| Ok(r_indices(&first_equal_rows(x.dense()?))))
}

// The greatest common divisor of each row of counts.
#[extendr]
fn rust_row_divisors(x: Input) -> Robj {
    guard(|| Ok(x.sparse()?.common_divisors()))
}

// Divides each column by its scale, without the temporary copies that R would make.
#[extendr]
fn rust_scale_columns(x: Input, scale: &[f64]) -> Robj {
    guard(|| x.dense().map(|x| r_matrix_from(x.nrows(), x.ncols(), |i, j| x[(i, j)] / scale[j])))
}

// Each row's length, with the columns centred and weighted.
#[extendr]
fn rust_row_lengths(x: Input, centre: &[f64], weights: &[f64]) -> Robj {
    guard(|| {
        let data = x.dense()?;
        let mut squares = vec![0.0; data.nrows()];
        for (j, column) in data.column_slices().enumerate() {
            let add =
                |(total, x): (&mut f64, &f64)| *total += ((x - centre[j]) * weights[j]).powi(2);
            squares.iter_mut().zip(column).for_each(add);
        }
        Ok(squares.into_iter().map(f64::sqrt).collect::<Vec<f64>>())
    })
}

// Centres and weights the columns, and divides each row by its entry in `lengths`.
#[extendr]
fn rust_directions(
    x: Input,
    centre: &[f64],
    weights: &[f64],
    lengths: &[f64],
    dimnames: Robj,
) -> Robj {
    guard(|| {
        let data = x.dense()?;
        let direction = |i: usize, j: usize| (data[(i, j)] - centre[j]) * weights[j] / lengths[i];
        let mut directions = r_matrix_from(data.nrows(), data.ncols(), direction);
        let _ = directions.set_attrib("dimnames", dimnames);
        Ok(directions)
    })
}

extendr_module! {
    mod columns;
    fn rust_column_moments;
    fn rust_profile_columns;
    fn rust_margin_sums;
    fn rust_first_equal_rows;
    fn rust_row_divisors;
    fn rust_scale_columns;
    fn rust_row_lengths;
    fn rust_directions;
}
