//! The data that normal forms usually stand for.

use crate::term::{Free, TermId, TermNode, Terms};

/// A term to take apart.
#[derive(Clone, Copy)]
pub(crate) struct Datum<'a> {
    pub(crate) terms: &'a Terms,
    pub(crate) term: TermId,
}

impl<'a> Datum<'a> {
    /// A whole result. In λμ, `μa.[top] t` gives `t` to the toplevel, and so stands for it.
    pub(crate) fn new(terms: &'a Terms, term: TermId) -> Self {
        if let TermNode::Mu(stack, body) = terms.node(term)
            && let TermNode::FreeName(Free::Named(name)) = terms.node(stack)
            && terms.text(name) == "top"
        {
            return Datum { terms, term: body };
        }
        Datum { terms, term }
    }

    pub(crate) fn boolean(self) -> Option<bool> {
        self.body(2)?.variable().map(|index| index == 1)
    }

    pub(crate) fn nat(self) -> Option<u64> {
        let is_short_one = self.body(1).and_then(Datum::variable) == Some(0);
        is_short_one
            .then_some(1)
            .or_else(|| self.church_nat())
            .or_else(|| self.scott_nat(0))
            .or_else(|| self.scott_nat(1))
    }

    /// `\f x. f (f x)`.
    pub(crate) fn church_nat(self) -> Option<u64> {
        let (mut rest, mut count) = (self.body(2)?, 0);
        while let Some(next) = rest.argument_of(1) {
            (rest, count) = (next, count + 1);
        }
        (rest.variable()? == 0).then_some(count)
    }

    /// `\z s. s (\z s. z)`, where `s` has the index `successor`.
    pub(crate) fn scott_nat(self, successor: u32) -> Option<u64> {
        let (mut rest, mut count) = (self.body(2)?, 0);
        while let Some(next) = rest.argument_of(successor) {
            (rest, count) = (next.body(2)?, count + 1);
        }
        (rest.variable()? == 1 - successor).then_some(count)
    }

    pub(crate) fn list(self) -> Option<Vec<Self>> {
        let is = |index| move |rest: Self| rest.variable() == Some(index);
        let scott = |cons: u32| self.body(2)?.items(cons, 2, is(1 - cons));
        // `\c n. c a (c b n)`, then `\n c. c a (\n c. n)` in both orders, then `\p. p a false`.
        (self.body(2).and_then(|body| body.items(1, 0, is(0))))
            .or_else(|| scott(0))
            .or_else(|| scott(1))
            .or_else(|| self.body(1)?.items(0, 1, |rest| rest.body(1).is_some_and(is(0))))
    }

    /// The items of `cons item rest`, where each rest starts with so many binders of its own.
    fn items(self, cons: u32, binders: u32, is_end: impl Fn(Self) -> bool) -> Option<Vec<Self>> {
        let (mut rest, mut items) = (self, Vec::new());
        while let Some((function, tail)) = rest.application() {
            items.push(function.argument_of(cons).filter(|item| item.is_closed())?);
            rest = tail.body(binders)?;
        }
        is_end(rest).then_some(items)
    }

    fn is_closed(self) -> bool {
        self.terms.loose(self.term) == 0 && self.terms.loose_names(self.term) == 0
    }

    fn body(self, binders: u32) -> Option<Self> {
        (0..binders).try_fold(self, |Datum { terms, term }, _| match terms.node(term) {
            TermNode::Lam(term) => Some(Datum { terms, term }),
            _ => None,
        })
    }

    fn variable(self) -> Option<u32> {
        if let TermNode::Var(index) = self.terms.node(self.term) { Some(index) } else { None }
    }

    fn application(self) -> Option<(Self, Self)> {
        let TermNode::App(function, argument) = self.terms.node(self.term) else { return None };
        Some((Datum { term: function, ..self }, Datum { term: argument, ..self }))
    }

    fn argument_of(self, index: u32) -> Option<Self> {
        let (function, argument) = self.application()?;
        (function.variable()? == index).then_some(argument)
    }
}
