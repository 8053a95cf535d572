//! A run of a process that can be stopped, looked at and resumed.

use crate::Process;
use crate::analysis::run::{Lookout, Outcome};
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::base::steps::Steps;
use crate::engine::{self, Engine, RunOptions};
use crate::process::{Barb, ProcId, Store};
use crate::source::{Dialect, clean};
use std::fmt;

/// Runs a process under limits, and says why it stopped. After any limit it can run on.
///
/// ```
/// use hocore::{Limit, Limits, Outcome, Process, Runner};
///
/// let relay: Process = "a<done<>> | a(x).b<x> | b(x).c<x> | c(x).x".parse()?;
/// let mut runner = Runner::new(relay).with_limits(Limits::default().with_steps(2));
/// assert_eq!(runner.run(), Outcome::Limit(Limit::Steps));
/// assert_eq!(runner.process()?, "c<done<>> | c(x).x".parse()?);
///
/// runner.set_limits(Limits::default());
/// assert_eq!(runner.run(), Outcome::Stopped);
/// assert_eq!(runner.steps().to_u64(), Some(3));
/// assert_eq!(runner.barbs(), ["done!"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Runner {
    /// The store, and the state that the engine was given.
    start: Process,
    limits: Limits,
    options: RunOptions,
    until: Option<Barb>,
    lookout: Lookout,
    /// Made by the first run.
    engine: Option<Box<dyn Engine>>,
    /// Whether the options have changed since the engine was made.
    is_outdated: bool,
    /// The steps and executed steps of the engines that came before.
    earlier: (Steps, u64),
}

/// Why a run cannot wait for a barb.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BarbError {
    /// The text is not a channel followed by `!` or `?`.
    #[error("`{0}` is not a barb, like `b!` for a message on b or `b?` for a receiver")]
    Malformed(String),
    /// This channel is hidden.
    #[error("`{0}` is hidden, so no barb on it ever shows")]
    Hidden(String),
}

impl Runner {
    /// A run that has taken no step, with the default limits and options.
    pub fn new(process: Process) -> Self {
        let options = RunOptions::default();
        Runner {
            start: process,
            limits: Limits::default(),
            options,
            until: None,
            lookout: Lookout::new(&options),
            engine: None,
            is_outdated: false,
            earlier: Default::default(),
        }
    }

    /// Sets the limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Runner { limits, ..self }
    }

    /// Replaces the limits, so that a run that met one can go on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Sets the options. A run that has begun goes on from its state.
    #[must_use]
    pub fn with_options(self, options: RunOptions) -> Self {
        Runner { options, lookout: Lookout::new(&options), is_outdated: true, ..self }
    }

    /// Ends the run at the first state that has this barb: `b!` is a message on `b`, and `b?` a
    /// receiver.
    pub fn until(mut self, barb: &str) -> Result<Self, BarbError> {
        let text = clean(barb.trim());
        let name = text.strip_suffix(['!', '?']).filter(|name| is_channel(name));
        let name = name.ok_or_else(|| BarbError::Malformed(barb.into()))?;
        let chan = self.start.store.chan(name);
        if self.start.hidden.contains(&chan) {
            return Err(BarbError::Hidden(name.into()));
        }
        self.until = Some(if text.ends_with('!') { Barb::Output(chan) } else { Barb::Input(chan) });
        Ok(self)
    }

    /// Takes steps until there is an outcome. The time limit starts again with each call.
    pub fn run(&mut self) -> Outcome {
        self.advance(&Budget::new(&self.limits)).unwrap_or_else(Outcome::Limit)
    }

    /// The exact number of steps so far, with those that sharing leapt over.
    pub fn steps(&self) -> Steps {
        let own = self.engine.as_ref().map(|engine| engine.steps()).unwrap_or_default();
        Steps(&self.earlier.0.0 + own.0)
    }

    /// The steps really taken. Without sharing, that is all of them.
    pub fn executed(&self) -> u64 {
        self.earlier.1 + self.engine.as_ref().map_or(0, |engine| engine.executed())
    }

    /// Whether the run has begun, with sharing asked for and proved safe for this process.
    pub fn is_sharing(&self) -> bool {
        self.engine.as_ref().is_some_and(|engine| engine.is_sharing())
    }

    /// The barbs of the current state, as [`Process::barbs`] gives them. This reads nothing back.
    pub fn barbs(&self) -> Vec<String> {
        let Some(engine) = &self.engine else { return self.start.barbs() };
        let is_seen = |barb: &Barb| self.start.hidden.binary_search(&barb.chan()).is_err();
        self.start.store.barb_texts(engine.barbs().into_iter().filter(is_seen))
    }

    /// Reads the current state back, within the limits on time and memory. The run is unchanged.
    pub fn process(&mut self) -> Result<Process, Limit> {
        let budget = Budget::new(&self.limits);
        let (store, root) = self.read_back(&budget)?;
        budget.reserve(store.bytes())?;
        Ok(Process { root, ..self.start.clone() })
    }

    /// The current state, in the runner's own store.
    pub(crate) fn read_back(&mut self, budget: &Budget) -> Result<(&mut Store, ProcId), Limit> {
        let Process { store, root, .. } = &mut self.start;
        let state = self.engine.as_mut().map_or(Ok(*root), |e| e.read_back(store, budget))?;
        Ok((store, state))
    }

    fn advance(&mut self, budget: &Budget) -> Result<Outcome, Limit> {
        if self.is_outdated {
            self.start.root = self.read_back(budget)?.1;
            self.earlier = (self.steps(), self.executed());
            (self.engine, self.is_outdated) = (None, false);
        }
        let Process { store, root, .. } = &mut self.start;
        let engine = match &mut self.engine {
            Some(engine) => engine,
            absent => {
                let mut engine = engine::new(&self.options);
                engine.load(store, *root, budget)?;
                absent.insert(engine)
            }
        };
        let earlier = &self.earlier.0;
        engine.stop_at(self.limits.steps.as_ref().map(|n| Steps(&n.max(earlier).0 - &earlier.0)));
        engine.watch(self.until);
        loop {
            if let Some(outcome) = self.lookout.run(&mut **engine, store, u64::MAX, None, budget) {
                return Ok(outcome);
            }
        }
    }
}

/// What the commands need to show a run as it goes.
#[cfg(feature = "cli")]
impl Runner {
    const HUGE_BYTES: u64 = 4 << 20;
    const TOP_NODES: u64 = 1 << 16;

    /// Takes [`Runner::until`] back.
    pub(crate) fn until_the_end(self) -> Self {
        Runner { until: None, ..self }
    }

    pub(crate) fn store(&self) -> &Store {
        &self.start.store
    }

    pub(crate) fn hidden(&self) -> &[crate::process::Chan] {
        &self.start.hidden
    }

    /// With the hidden ones.
    pub(crate) fn barb_count(&self) -> usize {
        let unloaded = || self.start.store.parts(self.start.root).count();
        self.engine.as_ref().map_or_else(unloaded, |engine| engine.barbs().len())
    }

    /// The same, but of a huge state only the top, with holes: all that a short text can show.
    pub(crate) fn read_top(&mut self, budget: &Budget) -> Result<(&mut Store, ProcId), Limit> {
        let Some(engine) = self.engine.as_mut().filter(|e| e.stats().live_bytes > Self::HUGE_BYTES)
        else {
            return self.read_back(budget);
        };
        let top = engine.read_top(&mut self.start.store, Self::TOP_NODES, budget)?;
        Ok((&mut self.start.store, top))
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heap = self.engine.as_ref().map(|engine| engine.stats()).unwrap_or_default();
        f.debug_struct("Runner")
            .field("steps", &self.steps())
            .field("limits", &self.limits)
            .field("options", &self.options)
            .field("live_bytes", &heap.live_bytes)
            .field("collections", &heap.collections)
            .finish_non_exhaustive()
    }
}

/// Whether a process could have a channel of this name.
pub(crate) fn is_channel(name: &str) -> bool {
    Dialect::Process.is_variable(name) || ["0", "_"].contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Backend, Monitor};
    use std::time::Duration;

    /// After `2 n` steps it has sent `n` messages on `b`.
    const COUNTER: &str = "hide c, d; def L = c(x).(d<> | d.(b<> | x | c<x>)); L | c<L>";

    fn runner(text: &str) -> Runner {
        Runner::new(text.parse().unwrap())
    }

    fn steps(count: u64) -> Limits {
        Limits::default().with_steps(count)
    }

    #[test]
    fn a_run_resumes_after_every_limit_and_ends_where_one_without_stops_does() {
        let mut straight = runner(COUNTER);
        let monitor = Monitor::default();
        monitor.interrupt();
        let mut halting = runner(COUNTER);
        for (limits, limit) in [
            (steps(7), Limit::Steps),
            (Limits::default().with_time(Duration::ZERO), Limit::Time),
            (Limits::default().with_monitor(monitor), Limit::Interrupt),
            (Limits::default().with_memory(1), Limit::Memory),
        ] {
            halting.set_limits(limits);
            assert_eq!(halting.run(), Outcome::Limit(limit));
        }
        let end = halting.steps().to_u64().unwrap() + 101;
        for runner in [&mut straight, &mut halting] {
            runner.set_limits(steps(end));
            assert_eq!(runner.run(), Outcome::Limit(Limit::Steps));
            assert_eq!((runner.steps(), runner.executed()), (end.into(), end));
        }
        assert_eq!(halting.process(), straight.process());
    }

    #[test]
    fn new_options_keep_the_state_and_the_count() {
        let mut runner = runner(COUNTER).with_limits(steps(3));
        runner.run();
        let reference = RunOptions::default().with_backend(Backend::Reference);
        runner = runner.with_options(reference).with_limits(steps(4));
        assert_eq!((runner.run(), runner.steps()), (Outcome::Limit(Limit::Steps), 4.into()));
        assert_eq!(runner.process().unwrap(), format!("{COUNTER} | b<> | b<>").parse().unwrap());
    }

    #[test]
    fn a_run_ends_at_the_first_state_with_the_barb() {
        let mut waiting = runner(COUNTER).until("b!").unwrap();
        assert_eq!((waiting.run(), waiting.steps()), (Outcome::Barb, 2.into()));
        assert_eq!(waiting.barbs(), ["b!"]);
        assert_eq!(runner(COUNTER).until("c?").unwrap_err(), BarbError::Hidden("c".into()));
        for text in ["b", "!", "b!?", "a b!"] {
            assert_eq!(runner("0").until(text).unwrap_err(), BarbError::Malformed(text.into()));
        }
    }
}
