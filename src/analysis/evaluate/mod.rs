//! Evaluating a term to its value or its normal form, by its encoding or on the machine itself.

pub(crate) mod data;
mod normal;
#[cfg(test)]
mod tests;
mod tree;
mod value;

use super::flagged::{Direct, Encoded, Flagged};
use super::growth;
use super::run::Outcome;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::engine::RunOptions;
use crate::machine::{MachineError, MachineKind, Numbering, Spec};
use crate::term::{Calculus, TermId, Terms};
use normal::Normalizing;
use value::Evaluating;

/// What to compute of a term, and how.
#[derive(Clone, Copy, Debug, Default)]
pub struct EvalOptions {
    calculus: Calculus,
    normalize: bool,
    direct: bool,
    run: RunOptions,
}

impl EvalOptions {
    /// Chooses the calculus. The default is call by name.
    #[must_use]
    pub fn with_calculus(self, calculus: Calculus) -> Self {
        Self { calculus, ..self }
    }

    /// Goes on under binders and into arguments, to the full normal form. Off by default.
    ///
    /// The term may then have free variables, but not by value: there it is evaluated by value, and
    /// its value is normalised by name.
    #[must_use]
    pub fn with_normal_form(self, normalize: bool) -> Self {
        Self { normalize, ..self }
    }

    /// Runs the abstract machine in place of its encoding, and counts the encoding's steps. Off by
    /// default.
    #[must_use]
    pub fn with_direct(self, direct: bool) -> Self {
        Self { direct, ..self }
    }

    /// Chooses the back end, sharing and the proofs of divergence.
    #[must_use]
    pub fn with_run_options(self, run: RunOptions) -> Self {
        Self { run, ..self }
    }

    /// The machine that is given the user's term.
    pub(crate) fn first_machine(self) -> MachineKind {
        let is_nf = self.normalize && !self.calculus.is_by_value();
        if is_nf { MachineKind::Nf } else { MachineKind::Eval }
    }

    fn stage(
        self,
        mut terms: Terms,
        term: TermId,
        budget: &Budget,
    ) -> Result<Box<dyn Stage>, MachineError> {
        let spec = Spec::new(self.calculus, self.first_machine());
        let mut numbering = Numbering::default();
        let term = spec.admit(&mut terms, term, &mut numbering, budget)?;
        let is_nf = spec.kind() == MachineKind::Nf;
        if self.direct {
            let system = Direct::new(spec, terms, &self.run).for_a_single_run();
            let system = system.with_growth_proof(growth::diverges);
            return Ok(match is_nf {
                true => Box::new(Normalizing::new(system, term, numbering)),
                false => Box::new(Evaluating::new(system, term)),
            });
        }
        let system = Encoded::new(spec, terms, &self.run)?.with_growth_proof(growth::diverges);
        Ok(match is_nf {
            true => Box::new(Normalizing::new(system, term, numbering)),
            false => Box::new(Evaluating::new(system, term)),
        })
    }
}

/// The steps that a run has taken.
#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub(crate) steps: Steps,
    pub(crate) executed: u64,
    pub(crate) is_sharing: bool,
}

impl Work {
    fn of(system: &impl Flagged) -> Self {
        Work { steps: system.steps(), executed: system.executed(), is_sharing: system.is_sharing() }
    }
}

/// The run of one machine.
trait Stage {
    /// Not to be called again, but after a limit.
    fn run(&mut self, stop_at: Option<Steps>, budget: &Budget) -> Outcome;

    fn work(&self) -> Work;

    fn terms(&mut self) -> &mut Terms;

    /// The result of a run that has stopped.
    fn result(&mut self, budget: &Budget) -> Result<Option<TermId>, Limit>;

    /// The first nodes of a normal form that is not whole: see [`tree::Tree::build`].
    fn known(&mut self, _nodes: usize, _: &Budget) -> Result<Option<TermId>, Limit> {
        Ok(None)
    }
}

/// An evaluation that can be resumed after a limit.
pub(crate) struct Evaluation {
    options: EvalOptions,
    stage: Box<dyn Stage>,
    /// How the stage has ended, if not at a limit.
    end: Option<Outcome>,
    /// By value, the work up to the value that is being normalised.
    earlier: Work,
}

impl Evaluation {
    pub(crate) fn new(
        terms: Terms,
        term: TermId,
        options: EvalOptions,
        budget: &Budget,
    ) -> Result<Self, MachineError> {
        let stage = options.stage(terms, term, budget)?;
        Ok(Evaluation { options, stage, end: None, earlier: Work::default() })
    }

    pub(crate) fn run(&mut self, stop_at: Option<&Steps>, budget: &Budget) -> Outcome {
        loop {
            let earlier = &self.earlier.steps;
            let left = stop_at.map(|steps| Steps(&steps.max(earlier).0 - &earlier.0));
            let outcome = self.end.unwrap_or_else(|| self.stage.run(left, budget));
            self.end = Some(outcome).filter(|outcome| !matches!(outcome, Outcome::Limit(_)));
            if outcome != Outcome::Stopped || self.is_last_stage() {
                return outcome;
            }
            if let Err(limit) = self.go_on_by_name(budget) {
                return Outcome::Limit(limit);
            }
        }
    }

    pub(crate) fn work(&self) -> Work {
        let (own, earlier) = (self.stage.work(), &self.earlier);
        Work {
            steps: Steps(own.steps.0 + &earlier.steps.0),
            executed: own.executed + earlier.executed,
            is_sharing: own.is_sharing || earlier.is_sharing,
        }
    }

    /// The store of the terms that come out.
    pub(crate) fn terms(&mut self) -> &mut Terms {
        self.stage.terms()
    }

    /// The value or the normal form, once there is one.
    pub(crate) fn result(&mut self, budget: &Budget) -> Result<Option<TermId>, Limit> {
        if self.has_result() { self.stage.result(budget) } else { Ok(None) }
    }

    /// At most so many nodes of the Lévy-Longo tree, if a normal form is being sought.
    pub(crate) fn known(&mut self, nodes: usize, budget: &Budget) -> Result<Option<TermId>, Limit> {
        self.stage.known(nodes, budget)
    }

    fn has_result(&self) -> bool {
        self.end == Some(Outcome::Stopped) && self.is_last_stage()
    }

    fn is_last_stage(&self) -> bool {
        !self.options.normalize || !self.options.calculus.is_by_value()
    }

    fn go_on_by_name(&mut self, budget: &Budget) -> Result<(), Limit> {
        let value = self.stage.result(budget)?.expect("an eval machine stops only at a value");
        let (mut terms, options) = (Terms::default(), self.options.with_calculus(Calculus::Cbn));
        let value = terms.import(self.stage.terms(), value, budget)?;
        let stage = options.stage(terms, value, budget).map_err(|error| match error {
            MachineError::Limit(limit) => limit,
            _ => unreachable!("a value by value has no `mu`"),
        })?;
        *self = Evaluation { options, stage, end: None, earlier: self.work() };
        Ok(())
    }
}
