//! Copying a term from one store to another.

use super::store::{Free, TermId, TermNode, Terms};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::walk;

impl Terms {
    /// The term `root` of `from`, with the names of its binders and definitions.
    pub(crate) fn import(
        &mut self,
        from: &Terms,
        root: TermId,
        budget: &Budget,
    ) -> Result<TermId, Limit> {
        walk(root, budget, |term, done| {
            let mut free = |free| match free {
                Free::Named(symbol) => Free::Named(self.symbol(from.text(symbol))),
                Free::Numbered(_) => free,
            };
            let node = match from.node(term) {
                index @ (TermNode::Var(_) | TermNode::Name(_)) => index,
                TermNode::Free(variable) => TermNode::Free(free(variable)),
                TermNode::FreeName(name) => TermNode::FreeName(free(name)),
                TermNode::Lam(body) => TermNode::Lam(done.get(body)?),
                TermNode::App(a, b) => done.pair(a, b).map(|(a, b)| TermNode::App(a, b))?,
                TermNode::Mu(a, b) => done.pair(a, b).map(|(a, b)| TermNode::Mu(a, b))?,
                TermNode::Cons(a, b) => done.pair(a, b).map(|(a, b)| TermNode::Cons(a, b))?,
            };
            let copy = self.add(node);
            if let Some(name) = from.binder_name(term) {
                self.name_binder(copy, name);
            }
            if let Some(name) = from.definition_name(term) {
                self.name_definition(copy, name);
            }
            Ok(copy)
        })
    }
}
