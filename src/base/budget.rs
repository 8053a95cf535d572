//! Limits with their clock running: what long work polls.

use super::limits::{Limit, Limits, Monitor};
use super::memory;
use std::cell::Cell;
use std::time::{Duration, Instant};

const TICKS_PER_POLL: u64 = 4096;
/// Asking the system for the resident memory takes microseconds, so it is asked this seldom.
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);
/// A reservation below this is left to the next poll.
const SMALL_RESERVATION: usize = 1 << 20;

/// Watches time, memory and interrupts. Steps are counted by whoever takes them.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    memory: Option<u64>,
    monitor: Monitor,
    next_memory_check: Cell<Instant>,
    until_poll: Cell<u64>,
    /// The ticks left after `until_poll`.
    ticks_left: Cell<u64>,
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new(&Limits::default())
    }
}

impl Budget {
    pub(crate) fn new(limits: &Limits) -> Self {
        let now = Instant::now();
        Budget {
            deadline: limits.time.and_then(|time| now.checked_add(time)),
            memory: limits.memory,
            monitor: limits.monitor.clone(),
            next_memory_check: Cell::new(now + MEMORY_INTERVAL),
            until_poll: Cell::new(TICKS_PER_POLL),
            ticks_left: Cell::new(u64::MAX),
        }
    }

    /// For work that is linear in what is in memory already, and has no way to report a limit.
    pub(crate) fn unbounded() -> Self {
        Budget::new(&Limits::default().with_memory(u64::MAX))
    }

    /// The same budget, which also ends with [`Limit::Steps`] after this many ticks.
    pub(crate) fn with_ticks(&self, ticks: u64) -> Self {
        Budget { until_poll: Cell::new(0), ticks_left: Cell::new(ticks), ..self.clone() }
    }

    pub(crate) fn ticks_left(&self) -> u64 {
        self.until_poll.get().saturating_add(self.ticks_left.get())
    }

    /// Counts one small unit of work, about a node visited, and now and then polls.
    #[inline]
    pub(crate) fn tick(&self) -> Result<(), Limit> {
        self.spend(1)
    }

    #[inline]
    pub(crate) fn spend(&self, ticks: usize) -> Result<(), Limit> {
        match self.until_poll.get().checked_sub(ticks as u64) {
            Some(left) => {
                self.until_poll.set(left);
                Ok(())
            }
            None => self.refill(ticks as u64 - self.until_poll.take()),
        }
    }

    #[cold]
    fn refill(&self, owed: u64) -> Result<(), Limit> {
        let left = self.ticks_left.take().checked_sub(owed).ok_or(Limit::Steps)?;
        self.ticks_left.set(left);
        self.poll()?;
        self.until_poll.set(left.min(TICKS_PER_POLL));
        self.ticks_left.set(left - self.until_poll.get());
        Ok(())
    }

    /// Checks the limits now.
    pub(crate) fn poll(&self) -> Result<(), Limit> {
        if self.monitor.is_interrupted() {
            return Err(Limit::Interrupt);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Limit::Time);
        }
        if now >= self.next_memory_check.get() {
            if memory::resident() > self.memory_limit() {
                return Err(Limit::Memory);
            }
            self.next_memory_check.set(now + MEMORY_INTERVAL);
        }
        Ok(())
    }

    /// Checks that `bytes` more would fit, before they are allocated at one stroke.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Limit> {
        if bytes >= SMALL_RESERVATION && bytes as u64 > self.spare_memory() {
            return Err(Limit::Memory);
        }
        Ok(())
    }

    pub(crate) fn spare_memory(&self) -> u64 {
        self.memory_limit().saturating_sub(memory::resident())
    }

    pub(crate) fn memory_limit(&self) -> u64 {
        self.memory.unwrap_or_else(memory::default_limit).min(memory::MOST)
    }

    /// Tells whoever watches how many steps were taken, or states found.
    pub(crate) fn report(&self, progress: u64) {
        self.monitor.report(progress);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_run_out_exactly() {
        let budget = Budget::default().with_ticks(10_000);
        assert_eq!((0..).take_while(|_| budget.tick().is_ok()).count(), 10_000);
        assert_eq!(budget.tick(), Err(Limit::Steps));
    }

    #[test]
    fn each_limit_names_itself() {
        let limits = Limits::default();
        assert_eq!(Budget::new(&limits.clone().with_time(Duration::ZERO)).poll(), Err(Limit::Time));
        let small = Budget::new(&limits.clone().with_memory(1 << 20));
        assert_eq!(small.reserve(1 << 30), Err(Limit::Memory));
        limits.monitor.interrupt();
        assert_eq!(Budget::new(&limits).poll(), Err(Limit::Interrupt));
    }
}
