//! Playing a witness on the applicative or contextual machine, or its encoding, flag by flag.

use super::search::{Separation, apply};
use crate::analysis::flagged::{Flagged, Progress};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::machine::{self, Flag, Fresh, MachineError, MachineKind};
use crate::term::{Free, TermId, TermNode, Terms};

/// The side that diverges is watched for this many steps. That it never flags was proved on the
/// `eval` machine: here environments grow, so that no state need come back.
const SILENCE: u64 = 4096;

/// `[] a1 … an`. Between closed terms, such contexts tell apart all that any context does.
pub(crate) fn context(terms: &mut Terms, arguments: &[TermId]) -> TermId {
    let hole = Free::Named(terms.symbol("[]"));
    let hole = terms.add(TermNode::Free(hole));
    apply(terms, hole, arguments)
}

/// Whether both sides take the flags that spell the witness, and then just the one that should
/// converge flags its value.
pub(super) fn confirms<F: Flagged>(
    system: &mut F,
    sides: [TermId; 2],
    separation: &Separation,
    budget: &Budget,
) -> Result<bool, Limit> {
    let (flags, last) = match spell(system, &separation.arguments, budget) {
        Ok(spelling) => spelling,
        Err(MachineError::Limit(limit)) => return Err(limit),
        Err(_) => return Ok(false),
    };
    for (index, term) in sides.into_iter().enumerate() {
        let mut state = system.start(term, Fresh::default(), budget)?;
        for &flag in &flags {
            let Some(Some(next)) = take(system, state, flag, u64::MAX, budget)? else {
                return Ok(false);
            };
            state = next;
        }
        let converges = index == separation.converges.index();
        let fuel = if converges { u64::MAX } else { SILENCE };
        if take(system, state, last, fuel, budget)?.is_some() != converges {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The flags that give the arguments, and the one that then shows a value.
fn spell(
    system: &mut impl Flagged,
    arguments: &[TermId],
    budget: &Budget,
) -> Result<(Vec<Flag>, Flag), MachineError> {
    let (spec, terms) = (system.spec(), system.terms());
    if spec.kind() == MachineKind::Ctx {
        let context = context(terms, arguments);
        return Ok((machine::context_flags(terms, context, budget)?, Flag::Done));
    }
    let mut flags = Vec::new();
    for (earlier, &argument) in arguments.iter().enumerate() {
        flags.push(Flag::Arg);
        flags.extend(machine::argument_flags(spec.calculus(), terms, argument, earlier, budget)?);
    }
    Ok((flags, Flag::Arg))
}

/// What follows a flag, if the state offers it within the fuel.
fn take<F: Flagged>(
    system: &mut F,
    state: F::State,
    flag: Flag,
    fuel: u64,
    budget: &Budget,
) -> Result<Option<Option<F::State>>, Limit> {
    match system.advance(state, fuel, budget) {
        Progress::Flags(branches) => {
            Ok(branches.into_iter().find(|branch| branch.0 == flag.into()).map(|branch| branch.1))
        }
        Progress::Stopped(limit, _) => Err(limit),
        Progress::Ended(_) | Progress::Diverges(_) | Progress::Paused(_) => Ok(None),
    }
}
