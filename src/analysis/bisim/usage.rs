//! What the text of a process tells about every state that it can reach.

use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::base::walk::walk;
use crate::process::{Barb, Chan, Node, ProcId, Store};

/// Erasing may leave more to erase. Each pass takes linear time, so their number is bounded.
const ERASING_PASSES: usize = 4;

/// The inputs and outputs that occur in some processes, at any depth.
pub(super) struct Usage {
    /// For each, whether a payload can matter there: an input is open, or an output is not of `0`.
    prefixes: Map<Barb, bool>,
}

impl Usage {
    pub(super) fn of(store: &Store, roots: &[ProcId], budget: &Budget) -> Result<Usage, Limit> {
        let (mut prefixes, mut pending) = (Map::<Barb, bool>::default(), Worklist::default());
        roots.iter().for_each(|&root| pending.add(store, root));
        while let Some((barb, inner)) = pending.next(store, budget)? {
            *prefixes.entry(barb).or_default() |= match barb {
                Barb::Input(_) => store.loose(inner) > 0,
                Barb::Output(_) => inner != ProcId::NIL,
            };
            pending.add(store, inner);
        }
        Ok(Usage { prefixes })
    }

    pub(super) fn has(&self, barb: Barb) -> bool {
        self.prefixes.contains_key(&barb)
    }

    pub(super) fn payload_matters(&self, barb: Barb) -> bool {
        self.prefixes.get(&barb) == Some(&true)
    }
}

/// Erases the prefixes on each hidden channel that has only inputs or only outputs. An observer can
/// only move code about, so it cannot supply their partner, and they never fire.
pub(super) fn without_garbage(
    store: &mut Store,
    mut process: ProcId,
    hidden: &[Chan],
    budget: &Budget,
) -> Result<ProcId, Limit> {
    for _ in 0..ERASING_PASSES {
        let usage = Usage::of(store, &[process], budget)?;
        let is_dead = |&chan: &Chan| usage.has(Barb::Input(chan)) != usage.has(Barb::Output(chan));
        let dead: Set<Chan> = hidden.iter().copied().filter(is_dead).collect();
        if dead.is_empty() {
            break;
        }
        process = walk(process, budget, |process, done| {
            Ok(match store.node(process) {
                Node::In(chan, _) | Node::Out(chan, _) if dead.contains(&chan) => ProcId::NIL,
                Node::Var(_) => process,
                Node::In(chan, body) => store.input(chan, done.get(body)?),
                Node::Out(chan, payload) => store.output(chan, done.get(payload)?),
                Node::Par(parts) => {
                    let kept = done.all(parts.iter().map(|part| part.0))?;
                    let kept: Vec<_> = kept.into_iter().zip(parts.iter().map(|p| p.1)).collect();
                    store.multiset(kept)?
                }
            })
        })?;
    }
    Ok(process)
}

/// Every barb, hidden or not, that Taus could bring to the top of a process, and perhaps more.
///
/// A body can come to the top only if a message on its channel can, and a payload only if an input
/// on its channel with an open body can.
pub(super) fn possible_barbs(
    store: &Store,
    process: ProcId,
    budget: &Budget,
) -> Result<Vec<Barb>, Limit> {
    #[derive(Default)]
    struct Channel {
        has_message: bool,
        has_user: bool,
        bodies: Vec<ProcId>,
        payloads: Vec<ProcId>,
    }
    let (mut channels, mut pending) = (Map::<Chan, Channel>::default(), Worklist::default());
    let mut barbs = Set::default();
    pending.add(store, process);
    while let Some((barb, inner)) = pending.next(store, budget)? {
        barbs.insert(barb);
        let channel = channels.entry(barb.chan()).or_default();
        if let Barb::Input(_) = barb {
            channel.has_user |= store.loose(inner) > 0;
            channel.bodies.push(inner);
        } else {
            channel.has_message = true;
            channel.payloads.push(inner);
        }
        if channel.has_message {
            channel.bodies.drain(..).for_each(|body| pending.add(store, body));
        }
        if channel.has_user {
            channel.payloads.drain(..).for_each(|payload| pending.add(store, payload));
        }
    }
    Ok(barbs.into_iter().collect())
}

/// Hands out each prefix at the top of the processes that are added, once.
#[derive(Default)]
struct Worklist {
    seen: Set<ProcId>,
    pending: Vec<ProcId>,
}

impl Worklist {
    fn add(&mut self, store: &Store, process: ProcId) {
        if !self.seen.insert(process) {
            return;
        }
        match store.node(process) {
            Node::Par(parts) => {
                self.pending
                    .extend(parts.iter().map(|part| part.0).filter(|&p| self.seen.insert(p)));
            }
            _ => self.pending.push(process),
        }
    }

    fn next(&mut self, store: &Store, budget: &Budget) -> Result<Option<(Barb, ProcId)>, Limit> {
        while let Some(process) = self.pending.pop() {
            budget.tick()?;
            match store.node(process) {
                Node::In(chan, body) => return Ok(Some((Barb::Input(chan), body))),
                Node::Out(chan, payload) => return Ok(Some((Barb::Output(chan), payload))),
                Node::Var(_) | Node::Par(_) => {}
            }
        }
        Ok(None)
    }
}
