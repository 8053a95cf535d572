//! Proofs that a run is in a loop with no way out, and the least period of that loop.
//!
//! A short loop is found by the reference semantics, on the top of the state. A long one is found by
//! the engine, which steps some hundred times faster but needs there to be one redex at a time.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::{self, Engine, Halt};
use crate::process::{ProcId, Redex, Store};

/// The longest loop that the reference looks for.
const SHORT: u64 = 64;

/// The period, if the state comes back soon and none on the way has two successors. Holes stand for
/// any process, so the period of a state that has them may not be the least.
pub(super) fn short_period(
    store: &mut Store,
    start: ProcId,
    budget: &Budget,
) -> Result<Option<u64>, Limit> {
    let mut state = start;
    for period in 1..=SHORT {
        let Some(next) = only_successor(store, state, budget)? else { break };
        if next == start {
            return Ok(Some(period));
        }
        state = next;
    }
    Ok(None)
}

fn only_successor(
    store: &mut Store,
    state: ProcId,
    budget: &Budget,
) -> Result<Option<ProcId>, Limit> {
    budget.spend(store.parts(state).count())?;
    if store.messages(state).any(|message| engine::is_hole(store, message.chan)) {
        return Ok(None);
    }
    let mut redexes = store.redexes(state);
    let Some(first) = redexes.next() else { return Ok(None) };
    // Two steps end alike if what one makes and the other uses up is the same as the other way round.
    // That compares them in time that does not grow with the state.
    let crossed = |store: &mut Store, maker: Redex, user: Redex| {
        let made = store.instantiate(maker.receiver.inner, maker.message.inner, budget)?;
        budget.spend(store.parts(made).count())?;
        store.par([made, user.message.node, user.receiver.node])
    };
    for other in redexes {
        if crossed(store, first, other)? != crossed(store, other, first)? {
            return Ok(None);
        }
    }
    store.after_tau(state, first, budget).map(Some)
}

/// The least period, if the engine's state comes back within about `fuel` steps. It takes steps.
pub(super) fn long_period(
    engine: &mut dyn Engine,
    store: &mut Store,
    fuel: u64,
    budget: &Budget,
) -> Result<Option<u64>, Limit> {
    let Some(mut period) = engine.find_repeat(store, fuel, budget)? else { return Ok(None) };
    // Equal states may be built differently, so the least period may be any divisor.
    let mut state = engine.read_back(store, budget)?;
    for factor in prime_factors(period) {
        let halt = engine.run(store, period / factor, budget)?;
        debug_assert_eq!(halt, Halt::Fuel);
        let later = engine.read_back(store, budget)?;
        if std::mem::replace(&mut state, later) == later {
            period /= factor;
        }
    }
    Ok(Some(period))
}

/// With their repetitions.
fn prime_factors(mut number: u64) -> Vec<u64> {
    let (mut factors, mut factor) = (Vec::new(), 2);
    while number > 1 {
        if number.is_multiple_of(factor) {
            factors.push(factor);
            number /= factor;
        } else {
            factor = if factor * factor > number { number } else { factor + 1 };
        }
    }
    factors
}
