//! Keeps a long run of a machine in a small store.
//!
//! A store never forgets, and substitution adds to it at every step. So a run that has added much
//! goes on in a store of its own, which it renews from time to time. Before anyone else looks, what
//! is live is copied back, and every id from before the run still holds.

use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::machine::Config;
use crate::term::{TermId, TermNode, Terms};

/// A store may grow to this multiple of its size, and by this many nodes more.
const GROWTH: usize = 4;
const SLACK: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Scratch {
    /// The caller's store, while another stands in its place.
    home: Option<Terms>,
    most: usize,
}

impl Scratch {
    pub(super) fn begin(&mut self, terms: &Terms) {
        self.most = terms.len() * GROWTH + SLACK;
    }

    pub(super) fn is_due(&self, terms: &Terms) -> bool {
        terms.len() > self.most
    }

    pub(super) fn is_in_use(&self) -> bool {
        self.home.is_some()
    }

    pub(super) fn home(&mut self) -> Option<&mut Terms> {
        self.home.as_mut()
    }

    /// Replaces `terms` by a store with only what is live. At a limit, nothing changes.
    pub(super) fn collect(
        &mut self,
        terms: &mut Terms,
        live: [&mut Config; 2],
        budget: &Budget,
    ) -> Result<(), Limit> {
        let mut new = Terms::default();
        copy(terms, &mut new, live, budget)?;
        let old = std::mem::replace(terms, new);
        self.home.get_or_insert(old);
        self.begin(terms);
        Ok(())
    }

    /// Puts the caller's store back, with what is live in it. This follows a run that a limit has
    /// ended too, so it heeds none but the most memory that there can be.
    pub(super) fn leave(&mut self, terms: &mut Terms, live: [&mut Config; 2]) -> Result<(), Limit> {
        let Some(home) = self.home.take() else { return Ok(()) };
        let budget = Budget::new(&Limits::default().with_memory(u64::MAX));
        copy(&mut std::mem::replace(terms, home), terms, live, &budget)
    }
}

/// Copies all the parts as one list, so that what they share is visited once.
fn copy(
    from: &mut Terms,
    to: &mut Terms,
    live: [&mut Config; 2],
    budget: &Budget,
) -> Result<(), Limit> {
    let parts: Vec<&mut TermId> = live.into_iter().flat_map(Config::parts_mut).collect();
    let end = from.top();
    let list = parts.iter().rev().fold(end, |rest, part| from.push_arg(**part, rest));
    let mut list = to.import(from, list, budget)?;
    for part in parts {
        if let TermNode::Cons(copied, rest) = to.node(list) {
            (*part, list) = (copied, rest);
        }
    }
    Ok(())
}
