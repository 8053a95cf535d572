//! One run of a process by the reference semantics, a transition at a time.
//!
//! An encoded term has its machine for a [`Companion`]. Given flags, the run is *driven*: the
//! tracer sends each as soon as it is awaited, and settles every choice in favour of the next.

mod companion;
mod flags;
mod schedule;
#[cfg(test)]
mod tests;

pub(crate) use companion::{Companion, Fired};
pub(crate) use flags::{flags_of, machine_for};

use super::run::Outcome;
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::engine::RunOptions;
use crate::machine::{MachineError, Spec};
use crate::process::{Chan, Prefix, ProcId, Redex, Store};
use crate::source::clean;
use crate::term::{TermId, Terms};
use flags::Choice;
use schedule::Scheduler;

/// A transition that was taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    /// `None` for a flag, which is the message `0` from outside.
    pub(crate) message: Option<Prefix>,
    pub(crate) receiver: Prefix,
    /// The receiver's body, with the payload for its variable.
    pub(crate) result: ProcId,
    /// The machine's rule that this transition completes.
    pub(crate) fired: Option<Fired>,
}

/// Why there is no next transition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Run(Outcome),
    /// A driven run has had all its flags, and would take any of these.
    Waiting(Vec<String>),
    /// The next flag is none of these.
    Refused(Vec<String>),
}

impl From<Limit> for Ending {
    fn from(limit: Limit) -> Self {
        Ending::Run(Outcome::Limit(limit))
    }
}

pub(crate) struct Tracer {
    pub(crate) store: Store,
    pub(crate) companion: Option<Companion>,
    /// Sorted.
    pub(crate) hidden: Vec<Chan>,
    state: ProcId,
    scheduler: Scheduler,
    steps: u64,
    most_steps: u64,
    /// `None` unless the run is driven.
    flags: Option<Vec<String>>,
    flags_sent: usize,
    /// The step at which each state since the last flag was met; `None` without the cycle check.
    seen: Option<Map<ProcId, u64>>,
}

impl Tracer {
    /// Of the options, the schedule and the cycle check matter.
    pub(crate) fn new(store: Store, root: ProcId, hidden: Vec<Chan>, options: &RunOptions) -> Self {
        Tracer {
            store,
            companion: None,
            hidden,
            state: root,
            scheduler: Scheduler::new(options.schedule),
            steps: 0,
            most_steps: u64::MAX,
            flags: None,
            flags_sent: 0,
            seen: (!options.no_cycle_check).then(Map::default),
        }
    }

    /// The driven run of a term's encoding, with the machine beside it.
    pub(crate) fn of_term(
        spec: Spec,
        terms: Terms,
        term: TermId,
        options: &RunOptions,
        budget: &Budget,
    ) -> Result<Self, MachineError> {
        let (companion, (store, root, hidden)) = Companion::start(spec, terms, term, budget)?;
        let tracer = Tracer::new(store, root, hidden, options).along(Vec::new());
        Ok(Tracer { companion: Some(companion), ..tracer })
    }

    pub(crate) fn hide(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) {
        let chans =
            names.into_iter().filter_map(|name| self.store.find_chan(&clean(name.as_ref())));
        self.hidden.extend(chans);
        self.hidden.sort_unstable();
        self.hidden.dedup();
    }

    pub(crate) fn along(self, flags: Vec<String>) -> Self {
        Tracer { flags: Some(flags), ..self }
    }

    pub(crate) fn up_to(self, most_steps: u64) -> Self {
        Tracer { most_steps, ..self }
    }

    pub(crate) fn state(&self) -> ProcId {
        self.state
    }

    /// The taus so far. A flag is no tau.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// The flags that were sent, and those that are left.
    pub(crate) fn flags(&self) -> (&[String], &[String]) {
        self.flags.as_deref().unwrap_or_default().split_at(self.flags_sent)
    }

    /// Takes the next transition. At a limit, the state and the counts are as they were.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Result<Move, Ending> {
        budget.poll()?;
        budget.report(self.steps);
        let flag = self.flags().1.first().and_then(|name| self.store.find_chan(name));
        let flag = flag.filter(|chan| self.hidden.binary_search(chan).is_err());
        let awaits = |receiver: &Prefix| Some(receiver.chan) == flag;
        let awaiting = self.store.receivers(self.state).find(awaits);
        if let Some(receiver) = awaiting {
            return Ok(self.take(None, receiver, budget)?);
        }
        if let Some(period) = self.period(budget)? {
            return Err(Ending::Run(Outcome::Cycle { period }));
        }
        let Redex { message, receiver } = self.pick(flag, budget)?;
        if self.steps >= self.most_steps {
            return Err(Limit::Steps.into());
        }
        Ok(self.take(Some(message), receiver, budget)?)
    }

    /// The next communication, given the flag to come.
    fn pick(&mut self, flag: Option<Chan>, budget: &Budget) -> Result<Redex, Ending> {
        let held = self.flags.as_ref().and_then(|_| self.store.find_chan("ch"));
        if let Some(redex) = self.scheduler.choose(&self.store, self.state, held) {
            return Ok(redex);
        }
        if self.flags.is_some() {
            let has_flag = !self.flags().1.is_empty();
            match flags::choose(&mut self.store, self.state, &self.hidden, flag, budget)? {
                Choice::Towards(redex) => return Ok(redex),
                Choice::Offers(all) if has_flag => return Err(Ending::Refused(all)),
                Choice::Offers(all) if !all.is_empty() => return Err(Ending::Waiting(all)),
                Choice::Offers(_) | Choice::Open => {}
            }
        }
        self.scheduler.choose(&self.store, self.state, None).ok_or(Ending::Run(Outcome::Stopped))
    }

    fn take(
        &mut self,
        message: Option<Prefix>,
        receiver: Prefix,
        budget: &Budget,
    ) -> Result<Move, Limit> {
        let payload = message.map_or(ProcId::NIL, |message| message.inner);
        let gone: Vec<ProcId> = message.iter().chain([&receiver]).map(|p| p.node).collect();
        let result = self.store.instantiate(receiver.inner, payload, budget)?;
        let next = self.store.exchange(self.state, &gone, result)?;
        let flag = message.is_none().then_some(receiver.chan);
        let fired = match &mut self.companion {
            Some(companion) => companion.follow(&mut self.store, flag, next, budget)?,
            None => None,
        };
        match (&mut self.seen, flag) {
            (Some(seen), None) => drop(seen.insert(self.state, self.steps)),
            (Some(seen), Some(_)) => seen.clear(),
            (None, _) => {}
        }
        self.steps += u64::from(flag.is_none());
        self.flags_sent += usize::from(flag.is_some());
        self.state = next;
        self.scheduler.passed(&gone);
        Ok(Move { message, receiver, result, fired })
    }

    /// The period, if the state has come back along a loop that has no way out.
    fn period(&mut self, budget: &Budget) -> Result<Option<u64>, Limit> {
        let Some(seen) = &mut self.seen else { return Ok(None) };
        let Some(period) = seen.get(&self.state).map(|then| self.steps - then) else {
            return Ok(None);
        };
        let mut state = self.state;
        for _ in 0..period {
            let Some(next) = only_successor(&mut self.store, state, budget)? else {
                // Otherwise each step of the next lap would walk the loop again.
                seen.clear();
                return Ok(None);
            };
            state = next;
        }
        Ok(Some(period))
    }
}

fn only_successor(
    store: &mut Store,
    state: ProcId,
    budget: &Budget,
) -> Result<Option<ProcId>, Limit> {
    let mut only = None;
    for redex in store.redexes(state) {
        let next = store.after_tau(state, redex, budget)?;
        if *only.get_or_insert(next) != next {
            return Ok(None);
        }
    }
    Ok(only)
}
