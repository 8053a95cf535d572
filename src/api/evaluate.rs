//! An evaluation of a term that can be stopped, looked at and resumed.

use crate::analysis::evaluate::EvalOptions;
use crate::analysis::evaluate::Evaluation;
use crate::analysis::evaluate::data::Datum;
use crate::analysis::run::Outcome;
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::base::steps::Steps;
use crate::source::Style;
use crate::term::{self, Calculus};
use crate::{MachineError, Term};
use std::fmt;

/// Encodes a term, runs the process under limits, and reads the result back. After any limit it
/// can run on.
///
/// ```
/// use hocore::{EvalOptions, Evaluator, Limit, Limits, Outcome, Term};
///
/// let options = EvalOptions::default().with_normal_form(true);
/// let mut evaluator = Evaluator::new(Term::parse("3 2")?, options)?
///     .with_limits(Limits::default().with_steps(60));
/// assert_eq!(evaluator.run(), Outcome::Limit(Limit::Steps));
/// assert_eq!(evaluator.partial(100)?.unwrap(), r"\x y. x ?");
///
/// evaluator.set_limits(Limits::default());
/// assert_eq!(evaluator.run(), Outcome::Stopped);
/// assert_eq!(evaluator.term()?.unwrap().as_nat(), Some(8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Evaluator {
    evaluation: Evaluation,
    limits: Limits,
}

impl Evaluator {
    /// An evaluation that has taken no step, with the default limits. Fails if the term has `mu`
    /// or something free that the options do not allow.
    pub fn new(term: Term, options: EvalOptions) -> Result<Self, MachineError> {
        let evaluation = Evaluation::new(term.terms, term.root, options, &Budget::default())?;
        Ok(Evaluator { evaluation, limits: Limits::default() })
    }

    /// Sets the limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Evaluator { limits, ..self }
    }

    /// Replaces the limits, so that a run that met one can go on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Takes steps until there is a result ([`Outcome::Stopped`]), a proof that there is none
    /// ([`Outcome::Cycle`], [`Outcome::Diverges`]) or a limit. The time limit starts again with
    /// each call.
    pub fn run(&mut self) -> Outcome {
        self.evaluation.run(self.limits.steps.as_ref(), &Budget::new(&self.limits))
    }

    /// The exact number of Tau steps so far, with those that sharing leapt over.
    pub fn steps(&self) -> Steps {
        self.evaluation.work().steps
    }

    /// The steps really taken. Without sharing, that is all of them.
    pub fn executed(&self) -> u64 {
        self.evaluation.work().executed
    }

    /// Whether the run has begun, with sharing asked for and proved safe for this encoding.
    pub fn is_sharing(&self) -> bool {
        self.evaluation.work().is_sharing
    }

    /// Reads the value or the normal form back, within the limits on time and memory. There is
    /// none until [`Evaluator::run`] has given [`Outcome::Stopped`].
    pub fn term(&mut self) -> Result<Option<Term>, Limit> {
        let budget = Budget::new(&self.limits);
        let result = self.evaluation.result(&budget)?;
        result.map(|root| Term::part_of(self.evaluation.terms(), root, &budget)).transpose()
    }

    /// The text of the Lévy-Longo tree as far as it is known, up to so many abstractions and
    /// variables. `?` marks a part that is not known, and `⊥` one that provably diverges. There is
    /// none unless a normal form is being sought, which by value is after the value is found.
    pub fn partial(&mut self, nodes: usize) -> Result<Option<String>, Limit> {
        let budget = Budget::new(&self.limits);
        let known = self.evaluation.known(nodes, &budget)?;
        known
            .map(|root| term::print(self.evaluation.terms(), root, Style::Shared, &budget))
            .transpose()
    }
}

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("steps", &self.steps())
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl Term {
    /// Runs the abstract machine on this closed term, until it is proved to have no value.
    ///
    /// [`Outcome::Cycle`] and [`Outcome::Diverges`] are such proofs, and [`Outcome::Stopped`] means
    /// that it has a value. Some terms have neither, so give a limit.
    ///
    /// ```
    /// use hocore::{Calculus, Limits, Outcome, Term};
    ///
    /// let limits = Limits::default().with_steps(100_000);
    /// let growing = Term::parse(r"(\x. x x x) (\x. x x x)")?;
    /// assert_eq!(growing.prove_divergence(Calculus::Cbv, &limits)?, Outcome::Diverges);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn prove_divergence(
        &self,
        calculus: Calculus,
        limits: &Limits,
    ) -> Result<Outcome, MachineError> {
        let options = EvalOptions::default().with_calculus(calculus).with_direct(true);
        Ok(Evaluator::new(self.clone(), options)?.with_limits(limits.clone()).run())
    }

    /// The number that this normal form is: a Church numeral, with `\f. f` for 1, or a Scott
    /// numeral with its two cases in either order.
    pub fn as_nat(&self) -> Option<u64> {
        Datum::new(&self.terms, self.root).nat()
    }

    /// True for `\t f. t`, and false for `\t f. f`.
    pub fn as_bool(&self) -> Option<bool> {
        Datum::new(&self.terms, self.root).boolean()
    }

    /// The items of the list that this normal form is: a right fold, a Scott list with its two
    /// cases in either order, or nested pairs that end in false.
    ///
    /// ```
    /// use hocore::Term;
    ///
    /// let items = Term::parse(r"\cons nil. cons 4 (cons 2 nil)")?.as_list().unwrap();
    /// assert_eq!(items.iter().map(Term::as_nat).collect::<Vec<_>>(), [Some(4), Some(2)]);
    /// # Ok::<(), hocore::ReadError>(())
    /// ```
    pub fn as_list(&self) -> Option<Vec<Term>> {
        let (items, budget) = (Datum::new(&self.terms, self.root).list()?, Budget::unbounded());
        items.iter().map(|item| Term::part_of(&self.terms, item.term, &budget).ok()).collect()
    }
}
