//! Encoding a term as a process.

use crate::base::budget::Budget;
use crate::encoding::Encoding;
use crate::machine::{self, Flag, Numbering, Spec};
use crate::machine::{MachineError, MachineKind};
use crate::process::Store;
use crate::term::{Calculus, TermId, Terms};
use crate::{Process, Term};

impl Term {
    /// The process that runs a machine on this term, with the machine's own channels hidden.
    ///
    /// Only an `nf` machine takes a term with free variables. It numbers them from 0, in order of
    /// first occurrence, and free μ-names likewise.
    ///
    /// ```
    /// use hocore::{Calculus, MachineKind, Process, Term};
    ///
    /// let process = Term::parse(r"\x. x")?.encode(Calculus::Cbn, MachineKind::Eval)?;
    /// assert_eq!(process, Process::parse("hide c, hd; c(p).(hd(x).x | p) | c<b<>>")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn encode(
        &self,
        calculus: Calculus,
        machine: MachineKind,
    ) -> Result<Process, MachineError> {
        let spec = Spec::new(calculus, machine);
        Process::encoding(spec, &mut self.terms.clone(), self.root, &Budget::default())
    }

    /// The paper's `Seq(t)`: the flags that give this closed term as an argument to the `app`
    /// machine, once it has flagged `arg`. Only in λμ do they depend on the number of arguments
    /// that it was given `earlier`. By value the term must be an abstraction.
    ///
    /// ```
    /// use hocore::{Calculus, Term};
    ///
    /// let flags = Term::parse(r"\x y. x")?.argument_flags(Calculus::Cbn, 0)?;
    /// assert_eq!(flags, ["succ", "var", "lam", "lam", "done"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn argument_flags(
        &self,
        calculus: Calculus,
        earlier: usize,
    ) -> Result<Vec<&'static str>, MachineError> {
        let (mut terms, budget) = (self.terms.clone(), Budget::default());
        let flags = machine::argument_flags(calculus, &mut terms, self.root, earlier, &budget)?;
        budget.reserve(flags.len().saturating_mul(size_of::<&str>()))?;
        Ok(flags.into_iter().map(Flag::name).collect())
    }
}

impl Process {
    /// [`Term::encode`], within a budget.
    pub(crate) fn encoding(
        spec: Spec,
        terms: &mut Terms,
        term: TermId,
        budget: &Budget,
    ) -> Result<Process, MachineError> {
        let (mut store, mut numbering) = (Store::default(), Numbering::default());
        let term = spec.admit(terms, term, &mut numbering, budget)?;
        let mut encoding = Encoding::new(spec, &mut store)?;
        let root = encoding.start(&mut store, terms, term, numbering.fresh(), budget)?;
        Ok(Process { store, root, hidden: encoding.hidden().to_vec() })
    }
}
