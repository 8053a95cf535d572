//! Comparing two terms.

use crate::Term;
use crate::analysis::equiv::{self, Difference, Effort, Finding, Method, Report, Separation};
use crate::analysis::verdict::{Side, Verdict};
use crate::base::budget::Budget;
use crate::base::human::count;
use crate::base::limits::{Limit, Limits};
use crate::base::names::next_id;
use crate::base::steps::Steps;
use crate::engine::RunOptions;
use crate::machine::{MachineError, MachineKind, Spec};
use crate::source::Style;
use crate::term::{self, Calculus, TermId, Terms};
use std::fmt;
use std::time::Duration;

/// The time that a comparison gets when its limits bound neither time nor steps.
const DEFAULT_TIME: Duration = Duration::from_secs(5);
/// Added for each node of the terms, as just loading a huge one takes seconds.
const TIME_PER_NODE: Duration = Duration::from_micros(2);

/// An equivalence of terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equivalence {
    /// Normal-form bisimilarity: the terms, which may be open, unfold to the same tree.
    #[default]
    NormalForm,
    /// Applicative bisimilarity: under any closed arguments, both terms have a value or neither.
    Applicative,
    /// Contextual equivalence: in any closed context, both terms have a value or neither.
    Contextual,
}

impl Equivalence {
    pub(crate) fn machine(self) -> MachineKind {
        match self {
            Self::NormalForm => MachineKind::Nf,
            Self::Applicative => MachineKind::App,
            Self::Contextual => MachineKind::Ctx,
        }
    }
}

/// How to compare terms. The default is by normal forms, by name, on the encodings.
#[derive(Clone, Copy, Debug, Default)]
pub struct CompareOptions {
    calculus: Calculus,
    equivalence: Equivalence,
    is_direct: bool,
    run: RunOptions,
}

impl CompareOptions {
    /// Chooses the calculus.
    #[must_use]
    pub fn with_calculus(self, calculus: Calculus) -> Self {
        Self { calculus, ..self }
    }

    /// Chooses the equivalence.
    #[must_use]
    pub fn with_equivalence(self, equivalence: Equivalence) -> Self {
        Self { equivalence, ..self }
    }

    /// Runs the abstract machines themselves, in place of their encodings.
    #[must_use]
    pub fn with_direct(self, is_direct: bool) -> Self {
        Self { is_direct, ..self }
    }

    /// Sets how the encodings are run. For the machines, only the cycle check matters.
    #[must_use]
    pub fn with_run_options(self, run: RunOptions) -> Self {
        Self { run, ..self }
    }
}

/// What is known of whether two terms are equivalent.
#[derive(Clone)]
pub struct Comparison {
    equivalence: Equivalence,
    pub(crate) report: Report,
}

/// What tells two terms apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// Inputs that the normal-form encoding of one term can take in turn, and the other's cannot.
    #[non_exhaustive]
    Flags {
        /// The channels of the inputs.
        flags: Vec<&'static str>,
        /// The side that takes them all.
        side: Side,
    },
    /// Arguments under which one term has a value, and the other provably none.
    #[non_exhaustive]
    Arguments {
        /// Closed terms; by value, abstractions.
        arguments: Vec<Term>,
        /// The side that has a value.
        side: Side,
    },
    /// A context in which one term has a value, and the other provably none.
    #[non_exhaustive]
    Context {
        /// The text of a term with one `[]`.
        context: String,
        /// The side that has a value.
        side: Side,
    },
}

impl Term {
    /// Compares two terms. Only [`Equivalence::NormalForm`] takes open ones.
    ///
    /// The step limit counts both sides together. If the limits bound neither steps nor time, the
    /// comparison ends after five seconds, and two more for each million nodes of the terms.
    ///
    /// ```
    /// use hocore::{CompareOptions, Equivalence, Limits, Term, Verdict, Witness};
    ///
    /// let curry = Term::parse(r"\f. (\x. f (x x)) (\x. f (x x))")?;
    /// let turing = Term::parse(r"(\x f. f (x x f)) (\x f. f (x x f))")?;
    /// let (options, limits) = (CompareOptions::default(), Limits::default());
    /// assert_eq!(curry.compare(&turing, &options, &limits)?.verdict(), Verdict::Equivalent);
    ///
    /// let options = options.with_equivalence(Equivalence::Applicative);
    /// let found = Term::parse("2")?.compare(&Term::parse("3")?, &options, &limits)?;
    /// assert!(matches!(found.witness()?, Some(Witness::Arguments { .. })));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compare(
        &self,
        other: &Term,
        options: &CompareOptions,
        limits: &Limits,
    ) -> Result<Comparison, MachineError> {
        Comparison::new([self, other].map(|term| (&term.terms, term.root)), options, limits)
    }
}

impl Comparison {
    pub(crate) fn new(
        sides: [(&Terms, TermId); 2],
        options: &CompareOptions,
        limits: &Limits,
    ) -> Result<Self, MachineError> {
        let nodes = sides.map(|(terms, root)| terms.size(root).min(next_id(terms.len())));
        let method = Method {
            spec: Spec::new(options.calculus, options.equivalence.machine()),
            is_direct: options.is_direct,
            options: &options.run,
            most_steps: limits.steps.clone(),
            budget: &Budget::new(&bounded(limits, nodes[0].saturating_add(nodes[1]))),
        };
        Ok(Comparison { equivalence: options.equivalence, report: equiv::compare(sides, method)? })
    }

    /// The answer.
    pub fn verdict(&self) -> Verdict {
        match self.report.finding {
            Finding::Bisimilar { .. } => Verdict::Equivalent,
            Finding::Parted(_) | Finding::Separated(..) => Verdict::Different,
            Finding::Unknown(_) => Verdict::Unknown,
        }
    }

    /// The limit that left the verdict unknown. There is none if nothing was left to try.
    pub fn limit(&self) -> Option<Limit> {
        if let Finding::Unknown(limit) = self.report.finding { limit } else { None }
    }

    /// The Tau steps of all runs together, with those that sharing leapt over.
    pub fn steps(&self) -> Steps {
        self.report.effort.steps.clone()
    }

    /// The steps really taken. Without sharing, that is all of them.
    pub fn executed(&self) -> u64 {
        self.report.effort.executed
    }

    /// Whether sharing was asked for, and proved safe for an encoding that was run.
    pub fn is_sharing(&self) -> bool {
        self.report.effort.is_sharing
    }

    /// The grounds of the verdict in words, or what was tried if it is unknown.
    pub fn reason(&self) -> String {
        match &self.report.finding {
            Finding::Bisimilar { .. } => "their normal forms are bisimilar".into(),
            Finding::Parted(difference) => equiv::describe(&self.report, difference),
            Finding::Separated(_, Separation { arguments, converges }) => {
                let place = match self.equivalence {
                    _ if arguments.is_empty() => "",
                    Equivalence::Contextual => "in some context, ",
                    _ => "under some arguments, ",
                };
                format!("{place}the {converges} has a value and the {} diverges", converges.other())
            }
            Finding::Unknown(_) => self.tried(&self.report.effort),
        }
    }

    /// What tells the terms apart, if they are different. It may not fit in memory.
    pub fn witness(&self) -> Result<Option<Witness>, Limit> {
        self.witness_within(Style::Shared, &Budget::default()).transpose()
    }

    /// If the terms are equivalent, the pairs of configurations of the normal-form machine that
    /// prove it, as text. They are a bisimulation up to renaming and identity, less any pair that
    /// was too large to read back. They may not fit in memory.
    pub fn relation(&self) -> Result<Option<Vec<[String; 2]>>, Limit> {
        let budget = Budget::default();
        equiv::show_relation(&self.report, usize::MAX, &budget).map(Iterator::collect).transpose()
    }

    /// The pairs that were checked, but that [`Comparison::relation`] lacks.
    pub fn omitted_pairs(&self) -> u64 {
        if let Finding::Bisimilar { unread, .. } = self.report.finding { unread } else { 0 }
    }

    pub(crate) fn witness_within(
        &self,
        style: Style,
        budget: &Budget,
    ) -> Option<Result<Witness, Limit>> {
        match &self.report.finding {
            Finding::Bisimilar { .. } | Finding::Unknown(_) => None,
            Finding::Parted(difference) => Some(self.flags(difference, style, budget)),
            Finding::Separated(terms, found) => Some(self.test(terms, found, style, budget)),
        }
    }

    /// In a short style, no more flags than it has characters.
    fn flags(&self, found: &Difference, style: Style, budget: &Budget) -> Result<Witness, Limit> {
        let (side, labels) = found.trace();
        let most = if let Style::Short(most) = style { most } else { usize::MAX };
        let mut flags = Vec::new();
        for flag in labels.flat_map(|label| label.inputs(self.report.trees)).take(most) {
            budget.tick()?;
            flags.push(flag);
        }
        Ok(Witness::Flags { flags, side })
    }

    fn test(
        &self,
        terms: &Terms,
        &Separation { ref arguments, converges: side }: &Separation,
        style: Style,
        budget: &Budget,
    ) -> Result<Witness, Limit> {
        if self.equivalence == Equivalence::Contextual {
            let mut terms = terms.clone();
            let root = equiv::context(&mut terms, arguments);
            let context = term::print(&terms, root, style, budget)?;
            return Ok(Witness::Context { context, side });
        }
        let own_store = |&argument| Term::part_of(terms, argument, budget);
        let arguments = arguments.iter().map(own_store).collect::<Result<_, Limit>>()?;
        Ok(Witness::Arguments { arguments, side })
    }

    fn tried(&self, effort: &Effort) -> String {
        let (matched, open) = (count(effort.matched), count(effort.open));
        let trees = match &effort.difference {
            _ if effort.steps == Steps::default() => return "no step was taken".into(),
            Some(found) => format!("differ ({})", equiv::describe(&self.report, found)),
            None => format!("agree so far (pairs of states matched: {matched}, open: {open})"),
        };
        let search = match self.equivalence {
            Equivalence::NormalForm => String::new(),
            _ if effort.has_candidate => {
                "; arguments seem to tell them apart, but their replay did not finish".into()
            }
            _ => format!("; no arguments told them apart (lists tried: {})", count(effort.trials)),
        };
        format!("their normal forms {trees}{search}")
    }
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Comparison({}: {})", self.verdict(), self.reason())
    }
}

/// Limits under which a comparison of so many nodes ends.
fn bounded(limits: &Limits, nodes: u32) -> Limits {
    let default = limits.steps.is_none().then(|| DEFAULT_TIME + TIME_PER_NODE * nodes);
    Limits { time: limits.time.or(default), ..limits.clone() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_gets_a_time_limit_only_if_nothing_else_ends_it() {
        let (seconds, none) = (Duration::from_secs, Limits::default());
        assert_eq!(bounded(&none, 0).time, Some(seconds(5)));
        assert_eq!(bounded(&none, 1_000_000).time, Some(seconds(7)));
        assert_eq!(bounded(&none.clone().with_time(seconds(60)), 0).time, Some(seconds(60)));
        assert_eq!(bounded(&none.with_steps(9), 0).time, None);
    }
}
