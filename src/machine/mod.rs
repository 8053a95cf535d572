//! The thirteen abstract machines, behind one trait.
//!
//! A [`Spec`] names a machine and [`new`] makes it. A user's term goes through [`Spec::admit`],
//! then [`Machine::start`] gives the first [`Config`] and [`Machine::step`] each next one.
//!
//! | Kind | By name, and λμ | By value | Data |
//! |---|---|---|---|
//! | `eval`, `nf` | `kam` | `ck` | terms and stacks in [`Terms`], by substitution |
//! | `app`, `ctx` | `closures`, `generator` | the same | [`Cell`]s that the machine owns |

mod admit;
mod ck;
mod closures;
mod config;
mod generator;
mod kam;
mod label;
mod rule;
mod sequence;
mod show;
mod spec;
mod substitute;
#[cfg(test)]
mod tests;

pub use admit::MachineError;
pub(crate) use admit::Numbering;
pub(crate) use config::{Cell, Closure, Config, Frame, Fresh, List, Waiting};
pub(crate) use label::{Flag, Label, Number};
pub(crate) use rule::{Cost, Rule};
pub(crate) use sequence::{argument_flags, context_flags};
pub(crate) use show::show;
pub use spec::MachineKind;
pub(crate) use spec::Spec;

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::term::{TermId, Terms};

/// What a configuration can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Its only step is silent.
    Tau(Rule, Config),
    /// Its flagged steps, at least one, sorted by label.
    Flags(Vec<Transition>),
    /// An `eval` machine has finished. In λμ, [`Terms::plug`] makes the value a plain term.
    Value(TermId),
    /// No rule applies. No admitted term leads here, but a free variable under `eval` does.
    Stuck,
}

/// A flagged step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) rule: Rule,
    pub(crate) label: Label,
    /// `None` if the step ends the run.
    pub(crate) next: Option<Config>,
}

impl Transition {
    fn new(rule: Rule, label: impl Into<Label>, next: impl Into<Option<Config>>) -> Self {
        Transition { rule, label: label.into(), next: next.into() }
    }

    fn alone(self) -> Step {
        Step::Flags(vec![self])
    }
}

/// An abstract machine. Every call takes the same [`Terms`].
pub(crate) trait Machine {
    fn spec(&self) -> Spec;

    /// The first configuration for an admitted term. `fresh` is [`Numbering::fresh`].
    fn start(&self, terms: &mut Terms, term: TermId, fresh: Fresh) -> Config;

    fn step(&mut self, terms: &mut Terms, config: Config, budget: &Budget) -> Result<Step, Limit>;

    /// The first cell of a list in one of this machine's configurations.
    fn cell(&self, _: List) -> Cell {
        Cell::Nil
    }
}

pub(crate) fn new(spec: Spec) -> Box<dyn Machine> {
    if spec.has_environments() {
        Box::new(closures::Closures::new(spec))
    } else if spec.is_by_value() {
        Box::new(ck::Ck(spec))
    } else {
        Box::new(kam::Kam(spec))
    }
}
