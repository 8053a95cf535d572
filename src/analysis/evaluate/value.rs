//! The run of an `eval` machine.

use super::{Stage, Work};
use crate::analysis::flagged::{Flagged, Progress};
use crate::analysis::run::Outcome;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::machine::Fresh;
use crate::term::{TermId, Terms};

pub(super) struct Evaluating<S: Flagged> {
    system: S,
    term: TermId,
    /// Made by the first run.
    state: Option<S::State>,
}

impl<S: Flagged> Evaluating<S> {
    pub(super) fn new(system: S, term: TermId) -> Self {
        Evaluating { system, term, state: None }
    }
}

impl<S: Flagged> Stage for Evaluating<S> {
    fn run(&mut self, stop_at: Option<Steps>, budget: &Budget) -> Outcome {
        let start = || self.system.start(self.term, Fresh::default(), budget);
        let mut state = match self.state.take().map_or_else(start, Ok) {
            Ok(state) => state,
            Err(limit) => return Outcome::Limit(limit),
        };
        self.system.stop_at(stop_at);
        let (outcome, last) = loop {
            match self.system.advance(state, u64::MAX, budget) {
                Progress::Paused(next) => state = next,
                Progress::Ended(last) => break (Outcome::Stopped, last),
                Progress::Stopped(limit, last) => break (Outcome::Limit(limit), last),
                Progress::Diverges(outcome) => return outcome,
                Progress::Flags(_) => unreachable!("an eval machine has no flags"),
            }
        };
        self.state = Some(last);
        outcome
    }

    fn work(&self) -> Work {
        Work::of(&self.system)
    }

    fn terms(&mut self) -> &mut Terms {
        self.system.terms()
    }

    fn result(&mut self, budget: &Budget) -> Result<Option<TermId>, Limit> {
        self.state.as_ref().map_or(Ok(None), |state| self.system.value(state, budget))
    }
}
