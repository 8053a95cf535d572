//! From a parsed term to its nodes.
//!
//! A `let` adds a binder around its definition only if that is recursive, which is not known until
//! it has been read. So the parser numbers the binders, and indices are worked out here.

use super::calculus::Calculus;
use super::prelude::Prelude;
use super::store::{Free, TermId, TermNode, Terms};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;

/// An instruction for a stack of terms.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op<'a> {
    Node(TermNode),
    Defined(TermId),
    /// A term of the prelude's store.
    Prelude(TermId),
    Numeral(u32),
    Free(&'a str),
    /// The free variable that a de Bruijn index means, if it passes its binders by this much.
    FreeIndex(u32),
    FreeName(&'a str),
    /// The variable of the binder with this number.
    Var(u32),
    /// The scope of the next binder starts.
    Bind,
    /// The scope of a binder ends. Its name is empty if it has none.
    Lam(&'a str),
    /// Takes a name and a body.
    Mu(&'a str),
    App,
    /// Applies the top of the stack to what is below it.
    Let,
    /// Applies the fixed-point combinator to the top of the stack.
    Fix,
}

#[derive(Debug, Default)]
pub(super) struct Postfix<'a> {
    pub(super) ops: Vec<Op<'a>>,
    /// For each binder, whether it is really there.
    pub(super) exists: Vec<bool>,
}

/// Keeps what is costly to make again.
pub(super) struct Builder<'a> {
    terms: &'a mut Terms,
    calculus: Calculus,
    budget: &'a Budget,
    imported: Map<TermId, TermId>,
    /// `x`, `f x`, `f (f x)` and so on.
    iterations: Vec<TermId>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(terms: &'a mut Terms, calculus: Calculus, budget: &'a Budget) -> Self {
        Builder { terms, calculus, budget, imported: Map::default(), iterations: Vec::new() }
    }

    pub(super) fn name_definition(&mut self, term: TermId, name: &str) {
        self.terms.name_definition(term, name);
    }

    pub(super) fn build(&mut self, postfix: &Postfix) -> Result<TermId, Limit> {
        let (mut stack, mut levels, mut depth) = (Vec::new(), Vec::new(), 0u32);
        for &op in &postfix.ops {
            self.budget.tick()?;
            let mut pop = || stack.pop().expect("operands come before their operator");
            let term = match op {
                Op::Node(node) => self.terms.add(node),
                Op::Defined(term) => term,
                Op::Prelude(term) => self.import(term)?,
                Op::Numeral(n) => self.numeral(n as usize)?,
                Op::Free(name) => self.free(name, TermNode::Free),
                Op::FreeIndex(n) => self.free(&format!("f{n}"), TermNode::Free),
                Op::FreeName(name) => self.free(name, TermNode::FreeName),
                Op::Var(binder) => self.terms.var(depth - levels[binder as usize]),
                Op::Bind => {
                    depth += u32::from(postfix.exists[levels.len()]);
                    levels.push(depth);
                    continue;
                }
                Op::Lam(name) => {
                    depth -= 1;
                    self.binder(name, TermNode::Lam(pop()))
                }
                Op::Mu(name) => {
                    let body = pop();
                    self.binder(name, TermNode::Mu(pop(), body))
                }
                Op::App => {
                    let argument = pop();
                    self.terms.app(pop(), argument)
                }
                Op::Let => self.terms.app(pop(), pop()),
                Op::Fix => {
                    let fixed_point = self.import(Prelude::of(self.calculus).fixed_point())?;
                    self.terms.app(fixed_point, pop())
                }
            };
            stack.push(term);
        }
        Ok(stack[0])
    }

    fn free(&mut self, name: &str, node: fn(Free) -> TermNode) -> TermId {
        let symbol = self.terms.symbol(name);
        self.terms.add(node(Free::Named(symbol)))
    }

    fn binder(&mut self, name: &str, node: TermNode) -> TermId {
        let term = self.terms.add(node);
        if !name.is_empty() {
            self.terms.name_binder(term, name);
        }
        term
    }

    fn import(&mut self, term: TermId) -> Result<TermId, Limit> {
        if let Some(&copy) = self.imported.get(&term) {
            return Ok(copy);
        }
        let copy = self.terms.import(&Prelude::of(self.calculus).terms, term, self.budget)?;
        self.imported.insert(term, copy);
        Ok(copy)
    }

    fn numeral(&mut self, n: usize) -> Result<TermId, Limit> {
        let (f, x) = (self.terms.var(1), self.terms.var(0));
        while self.iterations.len() <= n {
            self.budget.tick()?;
            let next = self.iterations.last().map_or(x, |&last| self.terms.app(f, last));
            self.iterations.push(next);
        }
        let inner = self.binder("x", TermNode::Lam(self.iterations[n]));
        Ok(self.binder("f", TermNode::Lam(inner)))
    }
}
