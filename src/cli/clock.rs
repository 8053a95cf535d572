//! The limits of one command, with their clock running.

use super::interrupt;
use super::options::LimitOptions;
use crate::base::budget::Budget;
use crate::{Limits, Monitor, Steps};
use std::time::{Duration, Instant};

/// The time that reading back and printing get after the time limit or Ctrl-C.
const GRACE: Duration = Duration::from_millis(500);
/// Reading back and printing may pass the memory limit by the limit divided by this.
const GRACE_MEMORY_SHARE: u64 = 8;

pub(super) struct Clock {
    limits: Limits,
    budget: Budget,
    start: Instant,
}

impl Clock {
    /// Starts the clock and catches Ctrl-C. An earlier Ctrl-C is forgotten, so the REPL starts
    /// one clock for each line.
    pub(super) fn start(options: &LimitOptions) -> Self {
        let monitor = interrupt::monitor().clone();
        monitor.reset();
        monitor.report(0);
        let LimitOptions { max_steps: steps, timeout: time, max_memory: memory } = options.clone();
        let limits = Limits { steps, time, memory, monitor };
        Clock { budget: Budget::new(&limits), limits, start: Instant::now() }
    }

    /// Time, memory and Ctrl-C, for internal calls.
    pub(super) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// `--max-steps`, which a budget does not hold.
    pub(super) fn max_steps(&self) -> Option<Steps> {
        self.limits.steps.clone()
    }

    /// Every limit, with the time that is left, for calls of the public API.
    pub(super) fn limits(&self) -> Limits {
        let time = self.limits.time.map(|time| time.saturating_sub(self.start.elapsed()));
        Limits { time, ..self.limits.clone() }
    }

    /// The budget to read back and print in, however the work ended. It has a short grace beyond
    /// a limit that was reached. If it runs out too, leave the state out: see `report::left_out`.
    pub(super) fn afterwards(&self) -> Budget {
        let mut limits = self.limits();
        limits.time = limits.time.map(|left| left.max(GRACE));
        if limits.monitor.is_interrupted() {
            limits = limits.with_time(GRACE).with_monitor(Monitor::default());
        }
        let memory = self.budget.memory_limit();
        Budget::new(&limits.with_memory(memory + memory / GRACE_MEMORY_SHARE))
    }
}
