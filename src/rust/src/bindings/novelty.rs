//! The entry point that compares new rows with the fitted ones.

use extendr_api::{extendr, extendr_module, list, RMatrix, Robj};

use super::convert::from_list;
use super::input::Input;
use super::run::{guard, Run};
use crate::data::points;
use crate::novelty::{self, Novelty, NoveltyTuning};

from_list!(NoveltyTuning {
    fitted_neighbours,
    group_rows,
    group_gap,
    copies_gap,
    lone_gap,
    least_spacing,
    false_alarms,
});

// Each new row's gap, whether it is isolated, and a row of its nearest fitted rows.
#[extendr]
fn rust_novelty(fitted: Input, new: Input, tuning: NoveltyTuning, run: Run) -> Robj {
    guard(|| {
        let (fitted, new) = (points::row_major(fitted.dense()?), points::row_major(new.dense()?));
        let Novelty { gaps, isolated, nearest } =
            run.execute(|monitor| novelty::find(&fitted, &new, &tuning, monitor))?;
        let place = |row: usize, rank: usize| nearest.of(row)[rank] as i32 + 1;
        let nearest = RMatrix::new_matrix(nearest.count(), nearest.longest(), place);
        Ok(list!(gaps = gaps, isolated = isolated, nearest = nearest))
    })
}

extendr_module! {
    mod novelty;
    fn rust_novelty;
}
