//! Runs work on its own threads while the calling thread serves R.

use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::mpsc::{channel, RecvTimeoutError};
use std::time::Duration;

use extendr_api::{
    extendr, extendr_module, list, pairlist, Attributes, Conversions, Function, Robj,
};

use super::convert::Fields;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Seed;

const POLL: Duration = Duration::from_millis(50);

/// Turns errors and panics into a value. extendr would pass their text to R as a printf format.
pub fn guard(body: impl FnOnce() -> Result<Robj>) -> Robj {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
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

pub struct Run {
    pub seed: Seed,
    threads: usize,
    /// Takes the fraction done, and answers whether to go on.
    tick: Function,
}

impl Run {
    pub fn new(run: &Robj) -> Result<Self> {
        let fields = Fields::new(run)?;
        let tick = fields.get("tick")?.as_function();
        Ok(Self {
            seed: Seed(fields.number("seed")? as i64 as u64),
            threads: fields.count("threads")?,
            tick: tick.ok_or_else(|| Error::Internal("expected a function".into()))?,
        })
    }

    /// The pool lives for this call only: a lasting one would hang in a forked child.
    pub fn execute<T: Send>(&self, work: impl FnOnce(&Monitor) -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build()
            .map_err(|error| Error::Internal(format!("could not start threads: {error}")))?;
        let monitor = &Monitor::default();
        let (sender, receiver) = channel();
        let outcome = pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(monitor))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(outcome) => break outcome,
                    // The worker panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => break Err(Error::Cancelled),
                    Err(RecvTimeoutError::Timeout) => self.report(monitor),
                }
            }
        });
        monitor.check().and(outcome)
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
