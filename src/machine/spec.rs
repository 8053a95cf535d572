//! Which machine is meant.

use crate::term::Calculus;
use std::fmt;

/// What a machine, and so its encoding, lets an observer see of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MachineKind {
    /// Evaluates a closed term, and shows only that it has a value.
    #[default]
    Eval,
    /// Goes on under binders and into arguments, flagging the normal form as it appears.
    Nf,
    /// Applies the value of a closed term to arguments that the flags spell, again and again.
    App,
    /// Puts a closed term in a context that the flags spell, and evaluates it.
    Ctx,
}

impl MachineKind {
    #[cfg(any(test, feature = "cli"))]
    pub(crate) const ALL: [MachineKind; 4] = [Self::Eval, Self::Nf, Self::App, Self::Ctx];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Eval => "eval",
            Self::Nf => "nf",
            Self::App => "app",
            Self::Ctx => "ctx",
        }
    }
}

impl fmt::Display for MachineKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// One of the thirteen machines. Its calculus is `CbvFine` only if its kind is `Nf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spec {
    calculus: Calculus,
    kind: MachineKind,
}

impl Spec {
    pub(crate) fn new(calculus: Calculus, kind: MachineKind) -> Self {
        let is_plain = calculus.is_by_value() && kind != MachineKind::Nf;
        Spec { calculus: if is_plain { Calculus::Cbv } else { calculus }, kind }
    }

    #[cfg(test)]
    pub(crate) fn all() -> impl Iterator<Item = Spec> {
        let kinds = |calculus| MachineKind::ALL.map(|kind| Spec { calculus, kind });
        Calculus::ALL.into_iter().flat_map(kinds).filter(|s| *s == Spec::new(s.calculus, s.kind))
    }

    pub(crate) fn calculus(self) -> Calculus {
        self.calculus
    }

    pub(crate) fn kind(self) -> MachineKind {
        self.kind
    }

    pub(crate) fn is_by_value(self) -> bool {
        self.calculus.is_by_value()
    }

    pub(crate) fn has_mu(self) -> bool {
        self.calculus == Calculus::Mu
    }

    /// Whether variables are looked up, rather than substituted.
    pub(crate) fn has_environments(self) -> bool {
        matches!(self.kind, MachineKind::App | MachineKind::Ctx)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.calculus, self.kind)
    }
}
