//! A machine that keeps step with its encoding.
//!
//! A rule counts as fired when the process *is* the encoding of the configuration that the rule
//! leads to, so what is shown beside a process is checked and not inferred from a count of steps.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::encoding::Encoding;
use crate::machine::{self, Config, Machine, MachineError, Numbering, Rule, Spec};
use crate::machine::{Step, Transition};
use crate::process::{Chan, ProcId, Store};
use crate::term::{Free, TermId, Terms};

/// A step of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fired {
    pub(crate) rule: Rule,
    /// `None` if the rule ends the run.
    pub(crate) next: Option<Config>,
}

/// A store, a process in it, and its hidden channels.
type Process = (Store, ProcId, Vec<Chan>);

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
    numbering: Numbering,
    encoding: Encoding,
    goal: Goal,
}

impl Companion {
    /// Starts a machine on a user's term, and gives the process that encodes it.
    pub(super) fn start(
        spec: Spec,
        mut terms: Terms,
        term: TermId,
        budget: &Budget,
    ) -> Result<(Self, Process), MachineError> {
        let (mut store, mut numbering) = (Store::default(), Numbering::default());
        let term = spec.admit(&mut terms, term, &mut numbering, budget)?;
        let (encoding, machine) = (Encoding::new(spec, &mut store)?, machine::new(spec));
        let start = machine.start(&mut terms, term, numbering.fresh());
        let (hidden, goal) = (encoding.hidden().to_vec(), Goal::Nothing);
        let mut companion = Companion { machine, terms, start, numbering, encoding, goal };
        let root = companion.encode(&mut store, start, budget)?;
        companion.goal = companion.goal_from(&mut store, start, budget)?;
        Ok((companion, (store, root, hidden)))
    }

    /// What an `nf` machine calls the term's free variables and names, like `f0 is x`.
    pub(crate) fn renamings(&self) -> impl Iterator<Item = String> {
        let families = [('f', self.numbering.variables()), ('a', self.numbering.names())];
        families.into_iter().flat_map(move |(letter, originals)| {
            originals.iter().enumerate().filter_map(move |(number, &free)| match free {
                Free::Named(name) => Some(format!("{letter}{number} is {}", self.terms.text(name))),
                Free::Numbered(_) => None,
            })
        })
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
