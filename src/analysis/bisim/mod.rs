//! Comparing processes: strong bisimilarity, which is decided, and barbed equivalence.

mod barbed;
mod board;
mod channels;
mod game;
mod normal;
mod prove;
mod refute;
mod strategy;
mod strong;
#[cfg(test)]
mod tests;
mod usage;

pub(crate) use barbed::{Attempts, Progress};
pub(crate) use strategy::{Play, Round, Strategy};
pub(crate) use strong::Unmatched;

use super::verdict::Side;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::process::{Barb, Chan, ProcId, Store};
use barbed::Contest;
use normal::Normalizer;
use usage::{Usage, without_garbage};

/// The ticks for the last turn of each search, when the limits give no number of steps.
const DEFAULT_STEPS: u64 = 20_000_000;

/// Why two processes are equivalent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grounds {
    NormalForms,
    /// The normal forms are equal once the hidden prefixes that never fire are erased.
    Garbage,
    /// A bisimulation, found among so many pairs. With none, inert steps make the sides equal.
    Relation {
        pairs: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Equivalent(Grounds),
    /// They are not strongly bisimilar, and nothing is hidden.
    Move(Unmatched),
    /// They are not barbed equivalent.
    Play(Strategy),
    Unknown(Attempts),
}

/// Compares two closed processes. `steps` bounds the work of a search, in ticks.
pub(crate) fn compare(
    store: &mut Store,
    sides: [ProcId; 2],
    hidden: &[Chan],
    is_weak: bool,
    steps: Option<u64>,
    budget: &Budget,
) -> Result<Finding, Limit> {
    let mut normalizer = Normalizer::default();
    if sides[0] == sides[1]
        || normalizer.form(store, sides[0], budget)? == normalizer.form(store, sides[1], budget)?
    {
        return Ok(Finding::Equivalent(Grounds::NormalForms));
    }
    // Hiding a name that neither side has takes nothing from an observer, which can use another.
    if !is_weak && !mentions_any(store, sides, hidden, budget)? {
        let fresh = channels::fresh_channels(store, 1)[0];
        if let Some(found) = strong::unmatched(store, &mut normalizer, sides, fresh, budget)? {
            return Ok(Finding::Move(found));
        }
    }
    let mut simplified = sides;
    for side in &mut simplified {
        let live = without_garbage(store, *side, hidden, budget)?;
        *side = normalizer.form(store, live, budget)?;
    }
    if simplified[0] == simplified[1] {
        return Ok(Finding::Equivalent(Grounds::Garbage));
    }
    let contest = Contest::new(store, sides, hidden, is_weak, budget)?;
    Ok(contest.decide(sides, simplified, steps.unwrap_or(DEFAULT_STEPS)))
}

fn mentions_any(
    store: &Store,
    sides: [ProcId; 2],
    hidden: &[Chan],
    budget: &Budget,
) -> Result<bool, Limit> {
    if hidden.is_empty() {
        return Ok(false);
    }
    let usage = Usage::of(store, &sides, budget)?;
    Ok(hidden.iter().any(|&chan| usage.has(Barb::Input(chan)) || usage.has(Barb::Output(chan))))
}
