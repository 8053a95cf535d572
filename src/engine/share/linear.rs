//! Finding the linear channels of any process.
//!
//! A channel is linear if every input on it uses its variable at most once, under no other input,
//! and only inside messages on linear channels.

use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::engine::code::CaptureTable;
use crate::process::{Chan, Node, ProcId, Store};

/// The two passes that cannot remember what they have visited may make so many visits for each node
/// of the store, and so many more. Past that, nothing is taken to be linear.
const VISITS_PER_NODE: usize = 16;
const FREE_VISITS: usize = 1 << 16;

/// How a process uses index 0, leaving aside the inputs that have a linked environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Use {
    Never,
    Once,
    Otherwise,
}

/// What is known of all the processes seen so far.
#[derive(Default)]
pub(in crate::engine) struct Linearity {
    seen: Set<ProcId>,
    uses: Map<ProcId, Use>,
    /// The channels with an input that passes its payload on, and so has work to remember.
    candidates: Set<Chan>,
    spoiled: Set<Chan>,
    /// For each channel, those that are linear only if it is.
    dependents: Map<Chan, Set<Chan>>,
    visits: usize,
    has_given_up: bool,
}

struct Pass<'a> {
    store: &'a Store,
    captures: &'a mut CaptureTable,
    budget: &'a Budget,
}

impl Pass<'_> {
    fn loose(&mut self, node: ProcId) -> Result<Option<&[u32]>, Limit> {
        let captures = self.captures.of(self.store, node, self.budget)?;
        Ok(self.captures.indices(captures))
    }
}

impl Linearity {
    /// Takes in a closed process that is about to join the state. Gives whether it had anything new.
    pub(in crate::engine) fn add(
        &mut self,
        store: &Store,
        captures: &mut CaptureTable,
        process: ProcId,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        if self.seen.contains(&process) {
            return Ok(false);
        }
        let added = self.scan(&mut Pass { store, captures, budget }, process);
        if added.is_err() {
            self.seen.clear();
        }
        added.map(|()| true)
    }

    /// The linear channels that have an input worth remembering.
    pub(in crate::engine) fn channels(&self) -> Set<Chan> {
        let linear = self.candidates.difference(&self.spoiled);
        linear.filter(|_| !self.has_given_up).copied().collect()
    }

    fn scan(&mut self, pass: &mut Pass, process: ProcId) -> Result<(), Limit> {
        let (store, mut pending) = (pass.store, vec![process]);
        while let Some(node) = pending.pop() {
            pass.budget.tick()?;
            if !self.seen.insert(node) {
                continue;
            }
            match store.node(node) {
                Node::Var(_) => {}
                Node::Out(_, payload) => pending.push(payload),
                Node::Par(parts) => pending.extend(parts.iter().map(|part| part.0)),
                Node::In(chan, body) => {
                    pending.push(body);
                    match self.usage(pass, body)? {
                        Use::Never => {}
                        Use::Once => self.follow(store, chan, body),
                        Use::Otherwise => self.spoil(chan),
                    }
                    if store.loose(node) == 0 && pass.loose(body)?.is_none() {
                        self.scan_linked(pass, node)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn usage(&mut self, pass: &mut Pass, body: ProcId) -> Result<Use, Limit> {
        let store = pass.store;
        walk_with(&mut self.uses, body, pass.budget, |node, done| {
            Ok(match store.node(node) {
                _ if store.loose(node) == 0 => Use::Never,
                Node::Var(0) => Use::Once,
                Node::In(..) if pass.loose(node)?.is_some_and(|loose| loose.contains(&0)) => {
                    Use::Otherwise
                }
                Node::Var(_) | Node::In(..) => Use::Never,
                Node::Out(_, payload) => done.get(payload)?,
                Node::Par(parts) => {
                    let uses = done.all(parts.iter().map(|part| part.0))?.into_iter().zip(parts);
                    let mut uses = uses.filter(|(usage, _)| *usage != Use::Never);
                    match (uses.next(), uses.next()) {
                        (None, _) => Use::Never,
                        (Some((usage, (_, 1))), None) => usage,
                        _ => Use::Otherwise,
                    }
                }
            })
        })
    }

    /// Goes down to the one use of the variable of an input on `chan`.
    fn follow(&mut self, store: &Store, chan: Chan, mut node: ProcId) {
        loop {
            let is_user = |part: &ProcId| self.uses[part] == Use::Once;
            let user = store.parts(node).map(|part| part.0).find(is_user);
            let Some(Node::Out(carrier, payload)) = user.map(|user| store.node(user)) else {
                return;
            };
            if !self.visit(store, store.parts(node).count()) {
                return;
            }
            self.candidates.insert(chan);
            self.dependents.entry(carrier).or_default().insert(chan);
            if self.spoiled.contains(&carrier) {
                return self.spoil(chan);
            }
            node = payload;
        }
    }

    /// Spoils the channel of each variable that is used under another input, where the loose indices
    /// are too many to be listed.
    fn scan_linked(&mut self, pass: &mut Pass, closed: ProcId) -> Result<(), Limit> {
        let (store, mut pending, mut binders) = (pass.store, vec![(closed, 0)], Vec::new());
        while let Some((node, depth)) = pending.pop().filter(|_| self.visit(store, 1)) {
            pass.budget.tick()?;
            binders.truncate(depth);
            if let Some(loose) = pass.loose(node)?.filter(|_| depth > 0) {
                let outer = loose.iter().filter(|&&index| index > 0);
                outer.for_each(|&index| self.spoil(binders[depth - 1 - index as usize]));
                continue;
            }
            match store.node(node) {
                Node::Var(0) => {}
                Node::Var(index) => self.spoil(binders[depth - 1 - index as usize]),
                Node::Out(_, payload) => pending.push((payload, depth)),
                Node::Par(parts) => pending.extend(parts.iter().map(|part| (part.0, depth))),
                Node::In(chan, body) => {
                    binders.push(chan);
                    pending.push((body, depth + 1));
                }
            }
        }
        Ok(())
    }

    fn visit(&mut self, store: &Store, nodes: usize) -> bool {
        self.visits += nodes;
        self.has_given_up |= self.visits > FREE_VISITS + VISITS_PER_NODE * store.len();
        !self.has_given_up
    }

    fn spoil(&mut self, chan: Chan) {
        if self.spoiled.contains(&chan) {
            return;
        }
        let mut pending = vec![chan];
        while let Some(chan) = pending.pop() {
            if self.spoiled.insert(chan) {
                pending.extend(self.dependents.remove(&chan).unwrap_or_default());
            }
        }
    }
}
