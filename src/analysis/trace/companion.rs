//! A machine that keeps step with its encoding.
//!
//! A rule counts as fired when the process *is* the encoding of the configuration that the rule
//! leads to, so what is shown beside a process is checked and not inferred from a count of steps.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::encoding::Encoding;
use crate::machine::{self, Config, Fresh, Machine, Rule, Step, Transition};
use crate::process::{Chan, ProcId, Store};
use crate::term::{TermId, Terms};

/// A step of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fired {
    pub(crate) rule: Rule,
    /// `None` if the rule ends the run.
    pub(crate) next: Option<Config>,
}

/// What the encoding has to do before the machine moves.
enum Goal {
    /// Become this process.
    Reach(ProcId, Fired),
    /// Take the rest of one of these labels, of which so many inputs were taken.
    Spell(Vec<Transition>, usize),
    Value(TermId),
    Nothing,
}

pub(crate) struct Companion {
    pub(crate) machine: Box<dyn Machine>,
    pub(crate) terms: Terms,
    pub(crate) start: Config,
    encoding: Encoding,
    goal: Goal,
}

impl Companion {
    /// The machine of `encoding`, started on an admitted term.
    pub(crate) fn new(
        encoding: Encoding,
        store: &mut Store,
        mut terms: Terms,
        (term, fresh): (TermId, Fresh),
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let machine = machine::new(encoding.spec());
        let start = machine.start(&mut terms, term, fresh);
        let mut companion = Companion { machine, terms, start, encoding, goal: Goal::Nothing };
        companion.goal = companion.goal_from(store, start, budget)?;
        Ok(companion)
    }

    /// The value, as a plain term, if an `eval` machine has come to one.
    pub(crate) fn value(&mut self, budget: &Budget) -> Result<Option<TermId>, Limit> {
        let Goal::Value(value) = self.goal else { return Ok(None) };
        self.terms.plug(value, budget).map(Some)
    }

    /// Follows a transition of the encoding to `state`: a tau, or an input on `flag`.
    pub(super) fn follow(
        &mut self,
        store: &mut Store,
        flag: Option<Chan>,
        state: ProcId,
        budget: &Budget,
    ) -> Result<Option<Fired>, Limit> {
        if let (Goal::Spell(all, taken), Some(flag)) = (&mut self.goal, flag) {
            let spec = self.machine.spec();
            all.retain(|one| one.label.inputs(spec).nth(*taken) == Some(store.chan_name(flag)));
            *taken += 1;
            if let [Transition { rule, label, next }] = all[..]
                && label.inputs(spec).nth(*taken).is_none()
            {
                let process = next.map_or(Ok(state), |next| self.encode(store, next, budget))?;
                self.goal = Goal::Reach(process, Fired { rule, next });
            }
        }
        match self.goal {
            Goal::Reach(process, fired) if process == state => {
                let goal = fired.next.map(|next| self.goal_from(store, next, budget));
                self.goal = goal.unwrap_or(Ok(Goal::Nothing))?;
                Ok(Some(fired))
            }
            _ => Ok(None),
        }
    }

    fn goal_from(
        &mut self,
        store: &mut Store,
        config: Config,
        budget: &Budget,
    ) -> Result<Goal, Limit> {
        Ok(match self.machine.step(&mut self.terms, config, budget)? {
            Step::Tau(rule, next) => {
                Goal::Reach(self.encode(store, next, budget)?, Fired { rule, next: Some(next) })
            }
            Step::Flags(all) => Goal::Spell(all, 0),
            Step::Value(value) => Goal::Value(value),
            Step::Stuck => Goal::Nothing,
        })
    }

    fn encode(
        &mut self,
        store: &mut Store,
        config: Config,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        self.encoding.encode(store, &self.terms, &*self.machine, config, budget)
    }
}
