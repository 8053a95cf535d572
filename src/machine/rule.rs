//! The names of the rules, and what each costs in an encoding.

use super::spec::{MachineKind, Spec};
use crate::term::Calculus;
use std::fmt;

/// A rule, by its name in the paper. `Arg`, `Lambda`, `Var` and `Done` each name one rule of the
/// machines that substitute and another of those with environments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    Push,
    Grab,
    Capture,
    Fun,
    Switch,
    Arg,
    Beta,
    Lambda,
    Var,
    Done,
    Enter,
    Skip,
    Val,
    StuckVal,
    StuckContext,
    Zero,
    Env,
    ZeroBName,
    EnvBName,
    LookupFName,
    ZeroFName,
    EnvFName,
    Suc,
    AppFun,
    AppPush,
    App,
    AppLeft,
    AppRight,
    IndMu,
    SucMu,
    Mu,
    InitRev,
    Rev,
    Restart,
    Start,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}

/// The taus that an encoding takes for a rule, those of a choice included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cost {
    /// Before the last input of its label; for a silent rule, all of them.
    pub(crate) before: u64,
    pub(crate) after: u64,
}

impl Spec {
    /// `None` for the machines with environments, where a cost can depend on the counters.
    #[inline]
    pub(crate) fn cost(self, rule: Rule) -> Option<Cost> {
        use Calculus::{Cbn, Cbv, CbvFine, Mu};
        let (before, after) = match (self.kind(), self.calculus(), rule) {
            (MachineKind::App | MachineKind::Ctx, ..) => return None,
            (MachineKind::Eval, _, Rule::Grab) => (2, 0),
            (MachineKind::Eval, ..) => (1, 0),
            (_, _, Rule::Grab) => (3, 0),
            (_, CbvFine, Rule::Beta) => (4, 0),
            (_, _, Rule::Arg | Rule::Beta | Rule::Done) if self.calculus() != CbvFine => (2, 0),
            (_, _, Rule::Arg) => (2, 0),
            (_, _, Rule::Done) => (4, 0),
            (_, Cbn, Rule::Lambda) => (2, 3),
            (_, Mu, Rule::Lambda) => (2, 4),
            (_, _, Rule::Lambda) => (4, 3),
            (_, _, Rule::Var) => (0, 2),
            (_, Cbn, Rule::Enter) => (5, 1),
            (_, _, Rule::Enter | Rule::Skip) => (5, 2),
            (_, _, Rule::Val) => (1, 2),
            (_, Cbv, Rule::StuckVal | Rule::StuckContext) => (6, 0),
            (_, _, Rule::StuckVal | Rule::StuckContext) => (8, 0),
            _ => (1, 0),
        };
        Some(Cost { before, after })
    }

    /// The taus from the last configuration of an `eval` machine to the end of its encoding's run.
    pub(crate) fn final_cost(self) -> u64 {
        u64::from(!self.is_by_value())
    }
}
