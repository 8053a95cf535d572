//! Proving that a term has no value.

use super::{EvalOptions, Evaluator, MachineError, Term};
use crate::analysis::run::Outcome;
use crate::base::limits::Limits;
use crate::term::Calculus;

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
}
