//! Work on the threads of the current rayon pool. Results come back in the order of the tasks, and
//! tasks are cut by the data alone, so an answer does not depend on the number of threads.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use crate::error::Result;
use crate::numeric::strip::WIDTH;

/// The crate's one parallel loop. rayon's iterators compile slowly for each new closure type, and
/// behind `dyn` they compile once.
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// Runs `work` on each task. A task should take at least some microseconds.
pub fn map<Task: Send, T: Send>(
    tasks: impl IntoIterator<Item = Task>,
    work: impl Fn(Task) -> T + Sync,
) -> Vec<T> {
    let slot = |task: Task| Mutex::new((Some(task), None));
    let slots: Vec<Mutex<(Option<Task>, Option<T>)>> = tasks.into_iter().map(slot).collect();
    for_each_index(slots.len(), &|index| {
        let mut slot = slots[index].lock().expect("a slot is locked once");
        slot.1 = slot.0.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// Like [`map`], but fails with the first task that does.
pub fn try_map<Task: Send, T: Send>(
    tasks: impl IntoIterator<Item = Task>,
    work: impl Fn(Task) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let outcomes = map(tasks, work);
    let mut values = Vec::with_capacity(outcomes.len());
    for outcome in outcomes {
        values.push(outcome?);
    }
    Ok(values)
}

/// Runs `work` on at most 32 ranges of rows, of at least `least` rows each.
pub fn map_chunks<T: Send>(
    rows: usize,
    least: usize,
    work: impl Fn(Range<usize>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let size = rows.div_ceil(32).max(least).max(1).next_multiple_of(WIDTH);
    try_map(0..rows.div_ceil(size), |chunk| work(chunk * size..rows.min((chunk + 1) * size)))
}

/// A value for each row, where one row is too little work to be a task.
pub fn map_rows<T: Send + Clone + Default>(
    rows: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    const ROWS_PER_TASK: usize = 2048;
    let mut values = vec![T::default(); rows];
    map(values.chunks_mut(ROWS_PER_TASK).enumerate(), |(task, chunk)| {
        chunk.iter_mut().zip(task * ROWS_PER_TASK..).for_each(|(value, row)| *value = work(row));
    });
    values
}
