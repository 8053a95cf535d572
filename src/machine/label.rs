//! What a flagged step shows.

use super::spec::{MachineKind, Spec};
use crate::term::Calculus;

/// A flag. In an encoding it is an input on the channel of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Flag {
    Lambda,
    Enter,
    Skip,
    Val,
    Ctx,
    Arg,
    Succ,
    Var,
    Lam,
    AppFun,
    Push,
    App,
    AppLeft,
    AppRight,
    IndMu,
    SuccMu,
    Mu,
    Rev,
    Start,
    Done,
}

impl Flag {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Enter => "enter",
            Self::Skip => "skip",
            Self::Val => "val",
            Self::Ctx => "ctx",
            Self::Arg => "arg",
            Self::Succ => "succ",
            Self::Var => "var",
            Self::Lam => "lam",
            Self::AppFun => "appfun",
            Self::Push => "push",
            Self::App => "app",
            Self::AppLeft => "appl",
            Self::AppRight => "appr",
            Self::IndMu => "indmu",
            Self::SuccMu => "succmu",
            Self::Mu => "mu",
            Self::Rev => "rev",
            Self::Start => "start",
            Self::Done => "done",
        }
    }
}

/// A free variable or a free name, flagged in unary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Number {
    Variable(u32),
    Name(u32),
}

impl Number {
    pub(crate) fn value(self) -> u32 {
        let (Self::Variable(value) | Self::Name(value)) = self;
        value
    }

    /// The channels of its successors and of its zero.
    pub(crate) fn channels(self, spec: Spec) -> [&'static str; 2] {
        match self {
            Self::Name(_) => ["suc_n", "z_n"],
            Self::Variable(_) if spec.has_mu() => ["suc_v", "z_v"],
            Self::Variable(_) => ["suc", "z"],
        }
    }
}

/// The label of one step: a number, a flag, or a number and then a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label {
    pub(crate) number: Option<Number>,
    pub(crate) flag: Option<Flag>,
}

impl Label {
    /// The channels of the inputs that spell it, such as `suc suc z val`.
    pub(crate) fn inputs(self, spec: Spec) -> impl Iterator<Item = &'static str> + Clone {
        let numeral = self.number.into_iter().flat_map(move |number| {
            let [successor, zero] = number.channels(spec);
            std::iter::repeat_n(successor, number.value() as usize).chain([zero])
        });
        numeral.chain(self.flag.map(Flag::name))
    }
}

impl From<Flag> for Label {
    fn from(flag: Flag) -> Self {
        Label { number: None, flag: Some(flag) }
    }
}

impl From<Number> for Label {
    fn from(number: Number) -> Self {
        Label { number: Some(number), flag: None }
    }
}

impl Spec {
    /// The flags that the machine has, beside numbers.
    pub(crate) fn flags(self) -> Vec<Flag> {
        use Flag::*;
        let (own, for_mu): (&[Flag], &[Flag]) = match (self.kind(), self.calculus()) {
            (MachineKind::Eval, _) => (&[], &[]),
            (MachineKind::Nf, Calculus::Cbv) => (&[Val, Ctx, Lambda], &[]),
            (MachineKind::Nf, Calculus::CbvFine) => (&[Val, Ctx, Lambda, Done], &[]),
            (MachineKind::Nf, _) => (&[Enter, Skip, Done, Lambda], &[]),
            (MachineKind::App, _) => {
                (&[Arg, Succ, Var, Lam, AppFun, App, Done], &[IndMu, SuccMu, Mu, Rev])
            }
            (MachineKind::Ctx, _) => {
                (&[Succ, Var, Lam, Push, AppLeft, AppRight, Start, Done], &[IndMu, SuccMu, Mu])
            }
        };
        [own, if self.has_mu() { for_mu } else { &[] }].concat()
    }

    /// Whether a flag follows this number in the same label.
    pub(crate) fn flags_after(self, number: Number) -> bool {
        self.is_by_value() || matches!(number, Number::Name(_))
    }
}
