//! Running processes. Nothing here knows a channel name or an encoding.

mod blocks;
mod code;
mod fast;
mod heap;
mod options;
mod reference;
mod share;
mod soup;
#[cfg(test)]
mod tests;
mod tuning;

pub use options::{Backend, RunOptions, Schedule};

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::process::{Barb, Chan, ProcId, Store};
use std::sync::Arc;

/// Why [`Engine::run`] came back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// No step is possible, but on the held channel.
    Stuck,
    /// The watched barb shows.
    Barb,
    /// The fuel is spent, and a step is possible.
    Fuel,
}

/// A state to come back to. Its engine keeps it for as long as a clone of this lives.
#[derive(Clone, Debug)]
pub(crate) struct Saved(Arc<usize>);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stats {
    /// The soup, and what has survived collections, of which some may since have died.
    pub(crate) live_bytes: u64,
    pub(crate) collections: u64,
}

/// A current state that steps. Every call takes the same store.
///
/// A call that fails with a limit leaves the state whole, so that it can be tried again.
pub(crate) trait Engine: Send {
    /// Makes a closed process the current state. The step counts and saved states stay.
    fn load(&mut self, store: &mut Store, process: ProcId, budget: &Budget) -> Result<(), Limit>;

    /// Takes at most `fuel` steps; those leapt over need none. It halts for fuel with all of it
    /// spent, unless it is sharing.
    fn run(&mut self, store: &mut Store, fuel: u64, budget: &Budget) -> Result<Halt, Limit>;

    /// Takes about `fuel` steps at most, each the only one possible, and gives the least period if it
    /// sees the state come back. To find that, it may take more.
    fn find_period(
        &mut self,
        store: &mut Store,
        fuel: u64,
        budget: &Budget,
    ) -> Result<Option<u64>, Limit>;

    /// Makes `run` fail with [`Limit::Steps`] rather than step on from this total.
    fn stop_at(&mut self, steps: Option<Steps>);

    /// Makes `run` halt at the first state that has this barb.
    fn watch(&mut self, barb: Option<Barb>);

    /// Leaves the communications on a channel to [`Engine::fire`]. Call it before `load`.
    fn hold(&mut self, chan: Chan);

    /// The number of messages that wait on a channel.
    fn messages(&self, chan: Chan) -> u64;

    /// One Tau: a receiver on `chan` takes its message number `index`. False if either is missing.
    fn fire(
        &mut self,
        store: &mut Store,
        chan: Chan,
        index: u64,
        budget: &Budget,
    ) -> Result<bool, Limit>;

    /// A visible input: a receiver on `chan` takes a closed payload. False if there is none.
    fn feed(
        &mut self,
        store: &mut Store,
        chan: Chan,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<bool, Limit>;

    fn has(&self, barb: Barb) -> bool;

    /// Every barb of the current state, hidden or not, sorted.
    fn barbs(&self) -> Vec<Barb>;

    /// Copies the soup, and none of what it points to.
    fn save(&mut self) -> Saved;

    /// Makes a saved state the current one. The step counts stay.
    fn restore(&mut self, store: &Store, saved: &Saved);

    /// The current state, interned.
    fn read_back(&mut self, store: &mut Store, budget: &Budget) -> Result<ProcId, Limit>;

    /// The current state, in work bounded by about `nodes`: payloads that lie too deep are replaced
    /// by holes. A hole is `h<0>`, for a channel `h` of its own that [`is_hole`].
    fn read_top(&mut self, store: &mut Store, nodes: u64, budget: &Budget)
    -> Result<ProcId, Limit>;

    /// Every Tau so far, with those leapt over.
    fn steps(&self) -> Steps;

    /// The Taus really taken.
    fn executed(&self) -> u64;

    /// A measure of the time that those took, which is the same in every run: about the number of
    /// the fastest steps that take as long.
    fn effort(&self) -> u64;

    /// Whether sharing was asked for, and proved safe for what was loaded.
    fn is_sharing(&self) -> bool;

    fn stats(&self) -> Stats;
}

/// An engine whose state is `0`.
pub(crate) fn new(options: &RunOptions) -> Box<dyn Engine> {
    match options.backend {
        Backend::Reference => Box::new(reference::Reference::new(options.schedule)),
        Backend::Jit | Backend::Portable => {
            Box::new(fast::Fast::new(options, tuning::Tuning::USUAL))
        }
    }
}

/// No reader accepts this in a channel name.
const HOLE_MARK: char = '…';

fn hole(store: &mut Store, number: usize) -> ProcId {
    let chan = store.chan(&format!("{HOLE_MARK}{number}"));
    store.output(chan, ProcId::NIL)
}

/// Whether a channel stands for a part that [`Engine::read_top`] left out.
pub(crate) fn is_hole(store: &Store, chan: Chan) -> bool {
    store.chan_name(chan).starts_with(HOLE_MARK)
}
