//! Flagged transition systems: a machine, or its encoding on the engine, behind one interface.
//!
//! What is written against [`Flagged`] runs on either, and sees the same labels in the same order.

mod direct;
mod encoded;
mod scratch;
#[cfg(test)]
mod tests;
mod unfold;

pub(crate) use direct::Direct;
pub(crate) use encoded::{Encoded, Running};
pub(crate) use unfold::{Event, Unfold};

use super::run::Outcome;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::machine::{Config, Fresh, Label, Spec};
use crate::term::{TermId, Terms};
use smallvec::SmallVec;

/// Tries to prove that a configuration never stops or flags. One that was read off an encoding may
/// have holes (see [`crate::encoding::Encoding::with_holes`]). The budget has few ticks: when they
/// run out, nothing is proved.
pub(crate) type ConfigProof = fn(Spec, &mut Terms, Config, &Budget) -> Result<bool, Limit>;

/// Labels, sorted, each with its successor, or with `None` if it ends the run.
pub(crate) type Branches<S> = SmallVec<[(Label, Option<S>); 2]>;

/// Where running silently has led.
#[derive(Debug)]
pub(crate) enum Progress<S> {
    /// To flagged steps: all of them, and at least one.
    Flags(Branches<S>),
    /// To a state that cannot move or flag. Under `eval` it has a [`Flagged::value`].
    Ended(S),
    /// Provably nowhere: [`Outcome::Cycle`] or [`Outcome::Diverges`].
    Diverges(Outcome),
    /// The fuel is spent. Advance the state to go on.
    Paused(S),
    /// A limit was reached. Advance the state under a wider one to go on.
    Stopped(Limit, S),
}

/// A system whose states run silently, and then flag. It may hold any number of states at once.
pub(crate) trait Flagged {
    /// Cheap to clone. Give [`Flagged::advance`] the only copy where you can: then an engine need
    /// not save it.
    type State: Clone;

    fn spec(&self) -> Spec;

    /// The store of every term that goes in or comes out.
    fn terms(&mut self) -> &mut Terms;

    /// The first state for a term that [`Spec::admit`] gave.
    fn start(&mut self, term: TermId, fresh: Fresh, budget: &Budget) -> Result<Self::State, Limit>;

    /// Runs silently up to the next labels. The few taus within a label or a choice may be taken
    /// beyond `fuel`.
    fn advance(&mut self, state: Self::State, fuel: u64, budget: &Budget) -> Progress<Self::State>;

    /// The configuration of a first state or of a successor; for a paused state, one near it, or
    /// none. An encoding tells it only for the `eval` and `nf` machines, by reading the state back.
    fn config(&mut self, state: &Self::State, budget: &Budget) -> Result<Option<Config>, Limit>;

    /// The value, as a plain term, in a state where an `eval` machine has ended.
    fn value(&mut self, state: &Self::State, budget: &Budget) -> Result<Option<TermId>, Limit>;

    /// Makes `advance` stop with [`Limit::Steps`] rather than pass this total.
    fn stop_at(&mut self, steps: Option<Steps>);

    /// The taus so far, over all states. An `eval` or `nf` machine counts those of its encoding,
    /// and the others count their rules.
    fn steps(&self) -> Steps;

    /// The taus really taken.
    fn executed(&self) -> u64 {
        self.steps().saturating_u64()
    }

    /// Whether sharing was asked for, and proved safe.
    fn is_sharing(&self) -> bool {
        false
    }
}
