//! Substitution in terms. A machine only substitutes what has no loose index, so nothing is shifted.

use super::config::Frame;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::{Pause, walk};
use crate::term::{Free, TermId, TermNode, Terms};

/// Most substitutions enter fewer nodes than this, and need no table of results.
const QUICK_NODES: u32 = 256;

/// Replaces the only loose index of one family.
#[derive(Clone, Copy)]
struct Substitution {
    is_name: bool,
    by: TermId,
}

impl Substitution {
    /// The result, if it takes no look at the children.
    #[inline]
    fn at_once(self, terms: &Terms, term: TermId, depth: u32) -> Option<TermId> {
        let loose = if self.is_name { terms.loose_names(term) } else { terms.loose(term) };
        if loose <= depth {
            return Some(term);
        }
        matches!(terms.node(term), TermNode::Var(_) | TermNode::Name(_)).then_some(self.by)
    }

    #[inline]
    fn depth_inside(self, node: TermNode, depth: u32) -> u32 {
        depth
            + u32::from(matches!(
                (node, self.is_name),
                (TermNode::Lam(_), false) | (TermNode::Mu(..), true)
            ))
    }

    /// Recurses no deeper than `fuel`, and gives up when that is spent.
    fn quickly(
        self,
        terms: &mut Terms,
        term: TermId,
        depth: u32,
        fuel: &mut u32,
    ) -> Option<TermId> {
        if let Some(result) = self.at_once(terms, term, depth) {
            return Some(result);
        }
        *fuel = fuel.checked_sub(1)?;
        let depth = self.depth_inside(terms.node(term), depth);
        terms.rebuild(term, |terms, child| self.quickly(terms, child, depth, fuel).ok_or(())).ok()
    }

    fn apply(self, terms: &mut Terms, term: TermId, budget: &Budget) -> Result<TermId, Limit> {
        let mut fuel = QUICK_NODES;
        if let Some(result) = self.quickly(terms, term, 0, &mut fuel) {
            return budget.spend((QUICK_NODES - fuel) as usize).map(|()| result);
        }
        walk((term, 0), budget, |(term, depth), done| {
            let depth = self.depth_inside(terms.node(term), depth);
            terms.rebuild(term, |terms, child| {
                self.at_once(terms, child, depth).map_or_else(|| done.get((child, depth)), Ok)
            })
        })
    }
}

impl Terms {
    /// The node with its children mapped, from left to right. A binder keeps its name.
    #[inline]
    pub(crate) fn rebuild<E>(
        &mut self,
        term: TermId,
        mut map: impl FnMut(&mut Terms, TermId) -> Result<TermId, E>,
    ) -> Result<TermId, E> {
        let node = match self.node(term) {
            TermNode::Lam(body) => TermNode::Lam(map(self, body)?),
            TermNode::App(left, right) => TermNode::App(map(self, left)?, map(self, right)?),
            TermNode::Mu(stack, body) => TermNode::Mu(map(self, stack)?, map(self, body)?),
            TermNode::Cons(head, rest) => TermNode::Cons(map(self, head)?, map(self, rest)?),
            _ => return Ok(term),
        };
        Ok(self.add_like(term, node))
    }

    /// The body of an abstraction with `value` for its variable. Neither the abstraction nor the
    /// value has a loose index.
    pub(crate) fn substitute(
        &mut self,
        body: TermId,
        value: TermId,
        budget: &Budget,
    ) -> Result<TermId, Limit> {
        Substitution { is_name: false, by: value }.apply(self, body, budget)
    }

    /// The same for a part of a `μ`, with `stack` stored where its name stood.
    pub(crate) fn substitute_name(
        &mut self,
        part: TermId,
        stack: TermId,
        budget: &Budget,
    ) -> Result<TermId, Limit> {
        Substitution { is_name: true, by: stack }.apply(self, part, budget)
    }

    /// Turns every stored stack into applications: `μa.[s :: b] t` becomes `μa.[b] t s`.
    pub(crate) fn plug(&mut self, term: TermId, budget: &Budget) -> Result<TermId, Limit> {
        walk(term, budget, |term, done| match self.node(term) {
            _ if !self.has_mu(term) => Ok(term),
            TermNode::Mu(mut stack, body) => {
                let mut spine = vec![body];
                while let Frame::Arg(argument, rest) = self.frame(stack) {
                    spine.push(argument);
                    stack = rest;
                }
                budget.spend(spine.len())?;
                let applied = done.all(spine)?.into_iter().reduce(|f, s| self.app(f, s));
                Ok(self.add_like(term, TermNode::Mu(stack, applied.unwrap_or(body))))
            }
            _ => self.rebuild(term, |_, child| done.get(child)),
        })
    }

    /// Renames the free variables and names of a term or a stack. `rename(free, is_name)` is called
    /// once for each, in order of first occurrence.
    pub(crate) fn rename_free(
        &mut self,
        term: TermId,
        budget: &Budget,
        mut rename: impl FnMut(Free, bool) -> Free,
    ) -> Result<TermId, Limit> {
        walk(term, budget, |term, done| -> Result<TermId, Pause> {
            match self.node(term) {
                _ if !self.has_free(term) => Ok(term),
                TermNode::Free(free) => Ok(self.add(TermNode::Free(rename(free, false)))),
                TermNode::FreeName(free) => Ok(self.add(TermNode::FreeName(rename(free, true)))),
                _ => self.rebuild(term, |_, child| done.get(child)),
            }
        })
    }

    pub(crate) fn numbered_variable(&mut self, number: u32) -> TermId {
        self.add(TermNode::Free(Free::Numbered(number)))
    }

    pub(crate) fn numbered_name(&mut self, number: u32) -> TermId {
        self.add(TermNode::FreeName(Free::Numbered(number)))
    }

    /// The number of a numbered free variable or name.
    pub(crate) fn number(&self, term: TermId) -> Option<u32> {
        match self.node(term) {
            TermNode::Free(Free::Numbered(n)) | TermNode::FreeName(Free::Numbered(n)) => Some(n),
            _ => None,
        }
    }
}
