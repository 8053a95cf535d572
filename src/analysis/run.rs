//! A run of an engine that looks out for divergence.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::{Engine, Halt, RunOptions};
use crate::process::{ProcId, Store};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Nothing can move.
    Stopped,
    /// The barb that was waited for shows.
    Barb,
    /// A state came back, and no state of that loop has another successor.
    #[non_exhaustive]
    Cycle {
        /// The least number of steps after which the state comes back.
        period: u64,
    },
    /// The state provably grows for ever.
    Diverges,
    /// A limit ended the run, which can be resumed.
    Limit(Limit),
}

/// Tries to prove that a state never stops. The state may have holes (see [`Engine::read_top`]).
/// The budget has few ticks: when they run out, nothing is proved.
pub(crate) type GrowthProof<'a> =
    &'a mut dyn FnMut(&mut Store, ProcId, &Budget) -> Result<bool, Limit>;

/// When to look for a proof next. One serves one stretch of steps with no visible action.
#[derive(Clone, Debug)]
pub(crate) struct Lookout {
    is_on: bool,
    steps: u64,
}

impl Lookout {
    pub(crate) fn new(options: &RunOptions) -> Self {
        Lookout { is_on: !options.no_cycle_check, steps: 0 }
    }

    /// Runs to an outcome, or gives `None` after `fuel` steps.
    pub(crate) fn run(
        &mut self,
        engine: &mut dyn Engine,
        store: &mut Store,
        fuel: u64,
        growth: Option<GrowthProof<'_>>,
        budget: &Budget,
    ) -> Option<Outcome> {
        let (mut fuel, mut growth) = (fuel, growth);
        while fuel > 0 {
            let slice = fuel.min(self.steps.max(256));
            match engine.run(store, slice, budget) {
                Ok(Halt::Stuck) => return Some(Outcome::Stopped),
                Ok(Halt::Barb) => return Some(Outcome::Barb),
                Ok(Halt::Fuel) => (fuel, self.steps) = (fuel - slice, self.steps + slice),
                Err(limit) => return Some(Outcome::Limit(limit)),
            }
            let budget = budget.with_ticks(self.steps.min(1 << 16) * 16);
            match self.is_on.then(|| prove(engine, store, &mut growth, &budget)) {
                Some(Ok(Some(outcome))) => return Some(outcome),
                None | Some(Ok(None) | Err(Limit::Steps)) => {}
                Some(Err(limit)) => return Some(Outcome::Limit(limit)),
            }
        }
        None
    }
}

fn prove(
    engine: &mut dyn Engine,
    store: &mut Store,
    growth: &mut Option<GrowthProof<'_>>,
    budget: &Budget,
) -> Result<Option<Outcome>, Limit> {
    let start = engine.read_top(store, 1 << 12, budget)?;
    let mut state = start;
    for period in 1..64 {
        let [(_, next)] = store.taus(state, budget)?[..] else { break };
        if next == start {
            return Ok(Some(Outcome::Cycle { period }));
        }
        state = next;
    }
    let Some(growth) = growth else { return Ok(None) };
    Ok(growth(store, start, budget)?.then_some(Outcome::Diverges))
}
