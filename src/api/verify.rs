//! Checking an encoding against its machine.

use crate::Term;
use crate::analysis::flagged::Encoded;
use crate::analysis::lockstep::{self, Ending, LockStep};
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::engine::RunOptions;
use crate::machine::{self, MachineError, MachineKind, Numbering, Spec};
use crate::process;
use crate::source::Style;
use crate::term::{self, Calculus, TermId, Terms};
use fastrand::Rng;
use std::fmt;

/// The transitions that are checked by default, of a given term and of each random one.
const TRANSITIONS: u64 = 5000;
const RANDOM_TRANSITIONS: u64 = 200;
/// By default a check also ends after making this many processes, which only a huge term needs.
const ROOM: usize = 1 << 21;
/// The most characters of a term or a state in a mismatch.
const WIDTH: usize = 4000;

/// Which machine to check against its encoding, and how. The default is the `eval` machine by name.
#[derive(Clone, Copy, Debug, Default)]
pub struct VerifyOptions {
    calculus: Calculus,
    machine: MachineKind,
    seed: u64,
    run: RunOptions,
}

impl VerifyOptions {
    /// Chooses the calculus.
    #[must_use]
    pub fn with_calculus(self, calculus: Calculus) -> Self {
        Self { calculus, ..self }
    }

    /// Chooses the machine.
    #[must_use]
    pub fn with_machine(self, machine: MachineKind) -> Self {
        Self { machine, ..self }
    }

    /// Seeds the random terms, and the random walks along flags. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the back end. Every step is compared, so nothing is shared and no cycle is sought.
    #[must_use]
    pub fn with_run_options(self, run: RunOptions) -> Self {
        Self { run, ..self }
    }
}

/// What running a machine and its encoding in lock step has shown.
///
/// Two lemmas are checked on the reference semantics, along every interleaving. The process is
/// deterministic, but for its choices; and it offers exactly the machine's flags, and reaches
/// exactly the encoding of each next configuration. The engine must pass through the same states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verification {
    terms: u64,
    transitions: u64,
    is_complete: bool,
    mismatch: Option<Mismatch>,
    limit: Option<Limit>,
}

/// A place where a machine and its encoding part. It displays as a report of several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// What is wrong.
    pub reason: String,
    /// The term that the machine was started on.
    pub term: String,
    /// The flags that lead there.
    pub flags: Vec<&'static str>,
    /// The machine's configuration.
    pub configuration: String,
    /// The rule that the encoding does not follow, if the fault is in one.
    pub rule: Option<String>,
    /// The process at fault.
    pub process: String,
    /// The process that it should be or become, if there is one.
    pub expected: Option<String>,
}

impl Term {
    /// Runs a machine and its encoding on this term in lock step, along every flag.
    ///
    /// Most machines can go on for ever. The step limit bounds the number of their transitions that
    /// are checked, which by default is 5,000, or fewer for a huge term.
    ///
    /// ```
    /// use hocore::{Limits, MachineKind, Term, VerifyOptions};
    ///
    /// let options = VerifyOptions::default().with_machine(MachineKind::Nf);
    /// let found = Term::parse(r"\x. x x")?.verify(&options, &Limits::default())?;
    /// assert!(found.mismatch().is_none() && found.is_complete());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(
        &self,
        options: &VerifyOptions,
        limits: &Limits,
    ) -> Result<Verification, MachineError> {
        Verifier::new(options, limits).term(self.terms.clone(), self.root)
    }
}

impl Verification {
    /// Checks `count` random terms, up to the first mismatch. The step limit bounds the transitions
    /// of each, by default to 200. Equal seeds give equal results.
    pub fn random(count: u64, options: &VerifyOptions, limits: &Limits) -> Self {
        Verifier::new(options, limits).random(count)
    }

    /// The number of terms that were started on.
    pub fn terms(&self) -> u64 {
        self.terms
    }

    /// The number of the machine's transitions that were found to agree.
    pub fn transitions(&self) -> u64 {
        self.transitions
    }

    /// Whether those are all that the machine can reach.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The mismatch, if one was found.
    pub fn mismatch(&self) -> Option<&Mismatch> {
        self.mismatch.as_ref()
    }

    /// The limit on time or memory, or the interrupt, that ended the check early.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = if self.flags.is_empty() { "(none)".into() } else { self.flags.join(" ") };
        write!(f, "{}\nterm:     {}\nflags:    {flags}", self.reason, self.term)?;
        write!(f, "\nmachine:  {}", self.configuration)?;
        self.rule.iter().try_for_each(|rule| write!(f, "\nrule:     {rule}"))?;
        write!(f, "\nprocess:  {}", self.process)?;
        self.expected.iter().try_for_each(|expected| write!(f, "\nexpected: {expected}"))
    }
}

/// A check under way.
pub(crate) struct Verifier {
    spec: Spec,
    options: RunOptions,
    most: Option<u64>,
    budget: Budget,
    rng: Rng,
    found: Verification,
}

impl Verifier {
    pub(crate) fn new(options: &VerifyOptions, limits: &Limits) -> Self {
        Verifier {
            spec: Spec::new(options.calculus, options.machine),
            options: options.run.with_sharing(false).with_cycle_check(false),
            most: limits.steps.as_ref().map(|steps| steps.saturating_u64()),
            budget: Budget::new(limits),
            rng: Rng::with_seed(options.seed),
            found: Verification {
                terms: 0,
                transitions: 0,
                is_complete: true,
                mismatch: None,
                limit: None,
            },
        }
    }

    pub(crate) fn term(
        mut self,
        mut terms: Terms,
        term: TermId,
    ) -> Result<Verification, MachineError> {
        self.spec.admit(&mut terms, term, &mut Numbering::default(), &self.budget)?;
        let result = self.check(terms, term, TRANSITIONS);
        Ok(self.finish(result))
    }

    fn random(mut self, count: u64) -> Verification {
        let mut result = Ok(());
        while self.found.terms < count && self.found.mismatch.is_none() && result.is_ok() {
            let mut terms = Terms::default();
            let term = lockstep::sample(self.spec, &mut terms, &mut self.rng, &self.budget);
            result = term.and_then(|term| self.check(terms, term, RANDOM_TRANSITIONS));
        }
        self.finish(result)
    }

    fn finish(self, result: Result<(), Limit>) -> Verification {
        Verification {
            limit: result.err(),
            is_complete: self.found.is_complete && result.is_ok(),
            ..self.found
        }
    }

    /// Checks a term that the machine takes.
    fn check(&mut self, mut terms: Terms, term: TermId, default: u64) -> Result<(), Limit> {
        let mut numbering = Numbering::default();
        let start = match self.spec.kind() {
            MachineKind::Nf => numbering.number(&mut terms, term, &self.budget)?,
            _ => term,
        };
        let mut check = LockStep::new(Encoded::new(self.spec, terms, &self.options)?, &self.budget);
        check.earlier = self.found.transitions;
        check.room = self.most.map_or(ROOM, |_| usize::MAX);
        let ending =
            check.check(start, numbering.fresh(), self.most.unwrap_or(default), &mut self.rng);
        self.found.terms += 1;
        self.found.transitions += check.transitions;
        self.found.is_complete &= matches!(ending, Ending::Complete);
        match ending {
            Ending::Complete | Ending::Enough => {}
            Ending::Mismatch(mismatch) => {
                self.found.mismatch = Some(Mismatch::new(&check, term, &mismatch))
            }
            Ending::Limit(limit) => return Err(limit),
        }
        Ok(())
    }
}

impl Mismatch {
    pub(crate) fn new(check: &LockStep, term: TermId, found: &lockstep::Mismatch) -> Self {
        let (Encoded { store, terms, .. }, machine) = (&check.system, &*check.machine);
        // The texts are short, and no limit may hide a mismatch.
        let (style, budget) = (Style::Short(WIDTH), &Budget::unbounded());
        let process = |process| process::print(store, process, style, budget).unwrap_or_default();
        Mismatch {
            reason: found.fault.reason.clone(),
            term: term::print(terms, term, style, budget).unwrap_or_default(),
            flags: found.labels.iter().flat_map(|label| label.inputs(machine.spec())).collect(),
            configuration: machine::show(machine, terms, found.config, WIDTH, budget)
                .unwrap_or_default(),
            rule: found.rule.map(|rule| rule.to_string()),
            process: process(found.fault.found),
            expected: found.fault.wanted.map(process),
        }
    }
}
