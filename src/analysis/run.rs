//! A run of an engine that looks out for divergence.

use super::cycle;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::{Engine, Halt, RunOptions};
use crate::process::{ProcId, Store};

/// The steps before the first look. The next ones come after sixteen times as many, and from
/// `DOUBLING` on after twice as many.
const FIRST_LOOK: u64 = 256;
const DOUBLING: u64 = 1 << 20;
/// Progress is reported this often.
const LONGEST_SLICE: u64 = 1 << 24;
/// A proof on interned states gets a tick for so much of the engine's effort, and is not tried with
/// fewer than the least, which the early looks are given. Each of the three kinds of proof then
/// costs a run under a hundredth of its time.
const LEAST_TICKS: u64 = 1 << 10;
const EFFORT_PER_TICK: u64 = 1 << 18;
/// What a proof interns is never freed, which these bound.
const MOST_TICKS: u64 = 1 << 19;
const MOST_OBJECTS: u64 = 1 << 10;
const TICKS_PER_OBJECT: u64 = 64;
/// The search for a long loop gets some steps, and one more for so much effort.
const LEAST_STEPS: u64 = 64;
const EFFORT_PER_STEP: u64 = 1 << 17;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    next_look: u64,
    steps: u64,
    effort: u64,
}

impl Lookout {
    pub(crate) fn new(options: &RunOptions) -> Self {
        let next_look = if options.no_cycle_check { u64::MAX } else { FIRST_LOOK };
        Lookout { next_look, steps: 0, effort: 0 }
    }

    /// Runs to an outcome, or gives `None` after `fuel` steps, or the few more that a look took.
    pub(crate) fn run(
        &mut self,
        engine: &mut dyn Engine,
        store: &mut Store,
        mut fuel: u64,
        mut growth: Option<GrowthProof<'_>>,
        budget: &Budget,
    ) -> Option<Outcome> {
        while fuel > 0 {
            let (slice, before) =
                (fuel.min(self.next_look - self.steps).min(LONGEST_SLICE), engine.effort());
            let halt = engine.run(store, slice, budget);
            self.effort = self.effort.saturating_add(engine.effort() - before);
            if !matches!(halt, Ok(Halt::Stuck | Halt::Barb)) {
                budget.report(engine.executed());
            }
            match halt {
                Ok(Halt::Stuck) => return Some(Outcome::Stopped),
                Ok(Halt::Barb) => return Some(Outcome::Barb),
                Ok(Halt::Fuel) => (fuel, self.steps) = (fuel - slice, self.steps + slice),
                Err(limit) => return Some(Outcome::Limit(limit)),
            }
            if self.steps == self.next_look {
                self.next_look =
                    self.steps.saturating_mul(if self.steps < DOUBLING { 16 } else { 2 });
                let proof = self.look(engine, store, &mut growth, budget);
                if let Some(outcome) = proof.unwrap_or_else(|limit| Some(Outcome::Limit(limit))) {
                    return Some(outcome);
                }
            }
        }
        None
    }

    fn look(
        &self,
        engine: &mut dyn Engine,
        store: &mut Store,
        growth: &mut Option<GrowthProof<'_>>,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Limit> {
        let given = if self.steps <= DOUBLING { LEAST_TICKS } else { 0 };
        let ticks = MOST_TICKS.min(given + self.effort / EFFORT_PER_TICK);
        let objects = MOST_OBJECTS.min(ticks / TICKS_PER_OBJECT);
        let few = budget.with_ticks(ticks);
        if ticks >= LEAST_TICKS
            && let Some(top) = unless_spent(engine.read_top(store, objects, &few))?
        {
            if let Some(Some(period)) = unless_spent(cycle::short_period(store, top, &few))? {
                // With holes, a multiple of the least period may have been found.
                let state = if period > 1 { engine.read_back(store, budget)? } else { top };
                let least = cycle::short_period(store, state, budget)?;
                // The barb that is waited for may show on the way round.
                return Ok(match engine.run(store, period, budget)? {
                    Halt::Fuel => least.map(|period| Outcome::Cycle { period }),
                    Halt::Barb => Some(Outcome::Barb),
                    Halt::Stuck => Some(Outcome::Stopped),
                });
            }
            if let Some(growth) = growth
                && unless_spent(growth(store, top, &budget.with_ticks(ticks)))? == Some(true)
            {
                return Ok(Some(Outcome::Diverges));
            }
        }
        let fuel = LEAST_STEPS + self.effort / EFFORT_PER_STEP;
        Ok(engine.find_period(store, fuel, budget)?.map(|period| Outcome::Cycle { period }))
    }
}

/// Ticks that run out prove nothing, and end nothing.
fn unless_spent<T>(result: Result<T, Limit>) -> Result<Option<T>, Limit> {
    match result {
        Err(Limit::Steps) => Ok(None),
        result => result.map(Some),
    }
}
