//! Work on the threads of the current rayon pool. Results come back in the order of the tasks, and
//! tasks are cut by the data alone, so an answer does not depend on the number of threads.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::Result;
use crate::numeric::strip::WIDTH;

type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// The crate's one parallel loop. rayon's iterators compile slowly for each new closure type, and
/// behind `dyn` they compile once.
fn run_all(jobs: Vec<Job>) {
    jobs.into_par_iter().with_max_len(1).for_each(|job| job());
}

/// Each task's result, all of which are `Some`. This and its callers are compiled for every use, so
/// they are plain loops, which compile much faster than `collect()`.
fn outcomes<Task: Send, T: Send>(
    tasks: impl IntoIterator<Item = Task>,
    work: &(dyn Fn(Task) -> T + Sync),
) -> Vec<Option<T>> {
    let (mut waiting, mut outcomes, mut jobs) = (Vec::new(), Vec::new(), Vec::<Job>::new());
    for task in tasks {
        waiting.push(task);
        outcomes.push(None);
    }
    for (task, outcome) in waiting.into_iter().zip(&mut outcomes) {
        jobs.push(Box::new(move || *outcome = Some(work(task))));
    }
    run_all(jobs);
    outcomes
}

/// Runs `work` on each task. A task should take at least some microseconds.
pub fn map<Task: Send, T: Send>(
    tasks: impl IntoIterator<Item = Task>,
    work: impl Fn(Task) -> T + Sync,
) -> Vec<T> {
    let mut values = Vec::new();
    for outcome in outcomes(tasks, &work) {
        values.push(outcome.expect("every job has run"));
    }
    values
}

/// Like [`map`], but fails with the first task that does.
pub fn try_map<Task: Send, T: Send>(
    tasks: impl IntoIterator<Item = Task>,
    work: impl Fn(Task) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let mut values = Vec::new();
    for outcome in outcomes(tasks, &work) {
        values.push(outcome.expect("every job has run")?);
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
