//! Progress and cancellation, shared between the workers and the thread that talks to R.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::Arc;

use crate::error::{Error, Result};

#[derive(Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Monitor {
    /// Fails once the user has interrupted. It is cheap, and loops must call it every few
    /// milliseconds.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// A monitor that passes on interrupts, but whose progress is not reported.
    pub fn silent(&self) -> Self {
        Self { cancelled: self.cancelled.clone(), ..Self::default() }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Adds to the total that [`Self::advance`] counts towards.
    pub fn plan(&self, work: usize) {
        self.total.fetch_add(work, Relaxed);
    }

    pub fn advance(&self, work: usize) {
        self.done.fetch_add(work, Relaxed);
    }

    pub fn fraction_done(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }
}
