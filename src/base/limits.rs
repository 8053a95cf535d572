//! The bounds that a caller puts on a piece of work.

use super::steps::Steps;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// The bound that ended a piece of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The number of steps.
    #[error("the step limit was reached")]
    Steps,
    /// The time.
    #[error("the time limit was reached")]
    Time,
    /// The memory, or the 2^64 - 1 copies of a component that a process can hold.
    #[error("the memory limit was reached")]
    Memory,
    /// [`Monitor::interrupt`] was called.
    #[error("interrupted")]
    Interrupt,
}

/// Bounds on steps, time and memory. By default only memory is bounded.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub(crate) steps: Option<Steps>,
    pub(crate) time: Option<Duration>,
    pub(crate) memory: Option<u64>,
    pub(crate) monitor: Monitor,
}

impl Limits {
    /// Bounds the number of steps. A resumed run counts from its start.
    #[must_use]
    pub fn with_steps(mut self, steps: impl Into<Steps>) -> Self {
        self.steps = Some(steps.into());
        self
    }

    /// Bounds the wall-clock time of each call that is given these limits.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Bounds the resident memory of the whole program, in bytes, up to 48 GiB.
    /// The default is a quarter of the machine's.
    #[must_use]
    pub fn with_memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Lets another thread watch and interrupt the work.
    #[must_use]
    pub fn with_monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self
    }
}

/// A handle to watch and interrupt work from another thread. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Signals>);

#[derive(Debug, Default)]
struct Signals {
    interrupted: AtomicBool,
    progress: AtomicU64,
}

impl Monitor {
    /// Makes the work end with [`Limit::Interrupt`], until [`Monitor::reset`].
    pub fn interrupt(&self) {
        self.0.interrupted.store(true, Relaxed);
    }

    /// Withdraws an interrupt, so that work can go on.
    pub fn reset(&self) {
        self.0.interrupted.store(false, Relaxed);
    }

    /// Whether an interrupt stands.
    pub fn is_interrupted(&self) -> bool {
        self.0.interrupted.load(Relaxed)
    }

    /// The steps taken or states found, as the work last reported them.
    pub fn progress(&self) -> u64 {
        self.0.progress.load(Relaxed)
    }

    pub(crate) fn report(&self, progress: u64) {
        self.0.progress.store(progress, Relaxed);
    }
}
