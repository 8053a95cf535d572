//! The move that tells two processes with different normal forms apart.

use super::Side;
use super::normal::Normalizer;
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::process::{Barb, Chan, Prefix, ProcId, Store};

/// A visible transition of one side. None of the other side has a bisimilar label and result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unmatched {
    pub(crate) side: Side,
    pub(crate) barb: Barb,
    /// What is sent or received.
    pub(crate) payload: ProcId,
    pub(crate) result: ProcId,
    /// How many inputs or outputs of the other side have the same barb.
    pub(crate) replies: usize,
}

/// A transition up to bisimilarity: its barb, the normal form of an output's payload, and a digest
/// of the result's normal form. Bisimilar transitions have equal prints.
type Print = (Barb, ProcId, u128);

/// Finds a move that has no match, and as few replies as possible. `fresh` occurs in neither side.
///
/// An input's variable stays free while results are compared, and then becomes `fresh<0>`, which
/// the normal form treats in the same way: as an atom that is equal to nothing else.
pub(super) fn unmatched(
    store: &mut Store,
    normalizer: &mut Normalizer,
    sides: [ProcId; 2],
    fresh: Chan,
    budget: &Budget,
) -> Result<Option<Unmatched>, Limit> {
    let left = moves(store, normalizer, sides[0], budget)?;
    let moves = [left, moves(store, normalizer, sides[1], budget)?];
    let mut candidates = Vec::new();
    for side in Side::BOTH {
        let theirs = &moves[side.other().index()];
        let prints: Set<Print> = theirs.iter().map(|reply| reply.1).collect();
        let mut replies = Map::<Barb, usize>::default();
        for (_, (barb, ..)) in theirs {
            *replies.entry(*barb).or_default() += 1;
        }
        let mine = moves[side.index()].iter().filter(|(_, print)| !prints.contains(print));
        let rated = mine.map(|&(prefix, (barb, ..))| {
            (replies.get(&barb).copied().unwrap_or(0), side, barb, prefix)
        });
        candidates.extend(rated.min_by_key(|candidate| candidate.0));
    }
    let Some((replies, side, barb, prefix)) = candidates.into_iter().min_by_key(|c| c.0) else {
        return Ok(None);
    };
    let process = sides[side.index()];
    let (payload, result) = match barb {
        Barb::Output(_) => (prefix.inner, store.after_output(process, prefix)?),
        Barb::Input(_) => {
            let mut rivals = moves.iter().flatten().filter(|(_, print)| print.0 == barb);
            let matters = replies > 0 && rivals.any(|(input, _)| store.loose(input.inner) > 0);
            let payload = if matters { store.output(fresh, ProcId::NIL) } else { ProcId::NIL };
            (payload, store.after_input(process, prefix, payload, budget)?)
        }
    };
    Ok(Some(Unmatched { side, barb, payload, result, replies }))
}

fn moves(
    store: &mut Store,
    normalizer: &mut Normalizer,
    process: ProcId,
    budget: &Budget,
) -> Result<Vec<(Prefix, Print)>, Limit> {
    let outputs = store.messages(process).map(|prefix| (prefix, Barb::Output(prefix.chan)));
    let inputs = store.receivers(process).map(|prefix| (prefix, Barb::Input(prefix.chan)));
    let prefixes: Vec<_> = outputs.chain(inputs).collect();
    let mut normal = |process| {
        let form = normalizer.form(store, process, budget)?;
        budget.spend(store.parts(form).size_hint().0)?;
        Ok::<_, Limit>((form, digest(store, form)))
    };
    let (_, whole) = normal(process)?;
    let print = |(prefix, barb): (Prefix, Barb)| {
        let rest = whole.wrapping_sub(normal(prefix.node)?.1);
        let (inner, added) = normal(prefix.inner)?;
        Ok(match barb {
            Barb::Output(_) => (prefix, (barb, inner, rest)),
            Barb::Input(_) => (prefix, (barb, ProcId::NIL, rest.wrapping_add(added))),
        })
    };
    prefixes.into_iter().map(print).collect()
}

/// A hash that adds up over `|`, so that no result needs to be built.
/// A collision can hide a move that has no match, but cannot make one up.
fn digest(store: &Store, process: ProcId) -> u128 {
    let key = |part: ProcId| fastrand::Rng::with_seed(part.index() as u64).u128(..);
    let parts = store.parts(process).map(|(part, copies)| key(part).wrapping_mul(copies.into()));
    parts.fold(0, u128::wrapping_add)
}
