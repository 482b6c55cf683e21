//! Runs work on its own threads while the calling thread serves R.

use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::mpsc::{channel, RecvTimeoutError};
use std::time::Duration;

use extendr_api::{
    extendr, extendr_module, list, pairlist, Attributes, Conversions, Function, Robj,
};

use super::convert::{expected, field, from_list, FromR};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Seed;

const POLL: Duration = Duration::from_millis(50);

/// Turns errors and panics into a value. extendr would pass their text to R as a printf format.
pub fn guard<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> Robj {
    let outcome = catch_unwind(AssertUnwindSafe(|| body().map(T::into)));
    as_value(outcome)
}

fn as_value(outcome: std::thread::Result<Result<Robj>>) -> Robj {
    let outcome = outcome.unwrap_or_else(|panic| {
        let text = (panic.downcast_ref::<String>().map(String::as_str))
            .or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(text.unwrap_or("a panic with no message").into()))
    });
    outcome.unwrap_or_else(|error| {
        let mut failure: Robj =
            list!(cancelled = error == Error::Cancelled, message = error.to_string()).into();
        let _ = failure.set_class(["acdc_rust_failure"]);
        failure
    })
}

/// R's `new_run()`: the seed, the threads, and how to report progress.
pub struct Run {
    pub seed: Seed,
    threads: usize,
    /// Takes the fraction done, and answers whether to go on.
    tick: Function,
}

impl FromR for Function {
    fn from_r(value: &Robj) -> Result<Self> {
        value.as_function().ok_or_else(|| expected("a function"))
    }
}

from_list!(Run, |list| Self {
    seed: Seed(field::<f64>(list, "seed")? as i64 as u64),
    threads: field(list, "threads")?,
    tick: field(list, "tick")?,
});

impl Run {
    /// Runs `work` on a new pool of threads, and reports its progress until it ends.
    pub fn execute<T: Send>(&self, work: impl FnOnce(&Monitor) -> Result<T> + Send) -> Result<T> {
        let mut outcome = Err(Error::Cancelled);
        self.supervise(Box::new(|monitor| outcome = work(monitor))).and(outcome)
    }

    /// The pool lives for this call only: a lasting one would hang in a forked child.
    fn supervise(&self, work: Box<dyn FnOnce(&Monitor) + Send + '_>) -> Result<()> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build()
            .map_err(|error| Error::Internal(format!("could not start threads: {error}")))?;
        let (monitor, (running, ended)) = (&Monitor::default(), channel::<()>());
        pool.in_place_scope(|scope| {
            // The channel closes when the work ends or panics. The scope passes a panic on.
            scope.spawn(move |_| {
                let _running = running;
                work(monitor);
            });
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                self.report(monitor);
            }
        });
        monitor.check()
    }

    fn report(&self, monitor: &Monitor) {
        if monitor.check().is_ok() {
            let answer = self.tick.call(pairlist!(monitor.fraction_done()));
            if answer.ok().and_then(|go_on| go_on.as_bool()) != Some(true) {
                monitor.cancel();
            }
        }
    }
}

// Respects CPU affinity and container quotas, which R's own count does not.
#[extendr]
fn rust_available_threads() -> i32 {
    std::thread::available_parallelism().map_or(1, |count| count.get() as i32)
}

extendr_module! {
    mod run;
    fn rust_available_threads;
}
