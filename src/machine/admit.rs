//! Which terms a machine takes, and the numbers that it gives their free variables and names.

use super::config::Fresh;
use super::spec::{MachineKind, Spec};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::names::next_id;
use crate::term::{Calculus, Free, TermId, Terms};

/// Why a machine could not be given a term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MachineError {
    /// The term has a free variable, which only the `nf` machines allow.
    #[error("the variable `{name}` is free, but the {machine} machine needs a closed term")]
    #[non_exhaustive]
    FreeVariable {
        /// The first free variable.
        name: String,
        /// The machine that refused it.
        machine: MachineKind,
    },
    /// The term has a free μ-name. The `eval` machine allows only `top`, and `app` and `ctx` none.
    #[error("the name `{name}` is free, but the {machine} machine needs a `mu` that binds it")]
    #[non_exhaustive]
    FreeName {
        /// The first free name.
        name: String,
        /// The machine that refused it.
        machine: MachineKind,
    },
    /// The term uses `mu` in a calculus that has none.
    #[error("the term uses `mu`, which the calculus {0} does not have")]
    Mu(Calculus),
    /// By value, the `app` machine takes only abstractions as arguments.
    #[error("by value, an argument must be an abstraction")]
    NotAValue,
    /// A limit ended the work.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Numbers free variables, and apart from them free names, from 0 in order of first occurrence.
/// Terms that go through one numbering are numbered jointly.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbering {
    /// What each number stood for: the variables, then the names.
    originals: [Vec<Free>; 2],
    numbers: Map<(Free, bool), u32>,
}

impl Numbering {
    /// A term or a stack with all that is free in it numbered, or numbered anew.
    pub(crate) fn number(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        budget: &Budget,
    ) -> Result<TermId, Limit> {
        terms.rename_free(term, budget, |free, is_name| {
            let originals = &mut self.originals[usize::from(is_name)];
            Free::Numbered(*self.numbers.entry((free, is_name)).or_insert_with(|| {
                originals.push(free);
                next_id(originals.len() - 1)
            }))
        })
    }

    /// The first unused numbers.
    pub(crate) fn fresh(&self) -> Fresh {
        Fresh { variable: next_id(self.variables().len()), name: next_id(self.names().len()) }
    }

    /// What the numbered variables were, by number.
    pub(crate) fn variables(&self) -> &[Free] {
        &self.originals[0]
    }

    pub(crate) fn names(&self) -> &[Free] {
        &self.originals[1]
    }
}

impl Spec {
    /// Checks that the machine takes a user's term, and gives the term to start it on: numbered
    /// for an `nf` machine, and otherwise the same.
    pub(crate) fn admit(
        self,
        terms: &mut Terms,
        term: TermId,
        numbering: &mut Numbering,
        budget: &Budget,
    ) -> Result<TermId, MachineError> {
        let machine = self.kind();
        if terms.has_mu(term) && !self.has_mu() {
            return Err(MachineError::Mu(self.calculus()));
        }
        if machine == MachineKind::Nf {
            return Ok(numbering.number(terms, term, budget)?);
        }
        let mut found = Numbering::default();
        found.number(terms, term, budget)?;
        let text = |free: &Free| match *free {
            Free::Named(symbol) => terms.text(symbol).to_owned(),
            Free::Numbered(number) => number.to_string(),
        };
        if let Some(name) = found.variables().first().map(text) {
            return Err(MachineError::FreeVariable { name, machine });
        }
        let is_refused = |name: &String| name != "top" || machine != MachineKind::Eval;
        match found.names().iter().map(text).find(is_refused) {
            Some(name) => Err(MachineError::FreeName { name, machine }),
            None => Ok(term),
        }
    }
}
