//! Which definition stands for each configuration and each piece of data, and with what arguments.
//!
//! A call lists the arguments of the richest calculus. A definition takes as many as it has
//! parameters: `Ev` has no counter in `kam.hoc`, one in `nf-cbn.hoc` and two in `nf-mu.hoc`.

use crate::base::names::Symbol;
use crate::machine::{Cell, Closure, Config, Frame, Fresh, List, Machine, MachineKind, Waiting};
use crate::term::{Free, TermId, TermNode, Terms};
use smallvec::SmallVec;

/// The kinds of unary numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Numeral {
    /// In the `nf` machines, a free variable and a free name.
    Variable,
    Name,
    /// In the machines with environments, the three families of indices.
    Index,
    BoundName,
    FreeName,
    /// In the generator, how many `λ`s and `μ`s would close a term.
    Lambdas,
    Mus,
}

impl Numeral {
    /// The definitions of zero and of the successor.
    pub(super) fn definitions(self) -> [&'static str; 2] {
        match self {
            Self::Variable => ["Zero", "Suc"],
            Self::Name => ["ZeroN", "SucN"],
            Self::Index => ["Zero", "Ind"],
            Self::BoundName => ["ZeroB", "IndB"],
            Self::FreeName => ["ZeroF", "IndF"],
            Self::Lambdas => ["ZeroK", "Suk"],
            Self::Mus => ["ZeroM", "Sukm"],
        }
    }
}

/// The uses of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Stack,
    Env,
    BoundNames,
    FreeNames,
    Passed,
    Pending,
}

/// Something that has an encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Datum {
    Term(TermId),
    /// By value, a variable or an abstraction, not yet wrapped as a term.
    Value(TermId),
    Stack(TermId),
    Number(Numeral, u32),
    List(Use, List),
    /// The closure or the pending term at the head of a list.
    Head(List),
    IsLam(bool),
}

pub(super) struct Call {
    pub(super) name: &'static str,
    pub(super) arguments: SmallVec<[Datum; 8]>,
}

fn call(name: &'static str, arguments: &[Datum]) -> Call {
    Call { name, arguments: SmallVec::from_slice(arguments) }
}

pub(super) enum Shape {
    Call(Call),
    Variable(u32),
    Name(u32),
    /// What is free and has no number can only be a hole that was decoded.
    Hole(Symbol),
    Nil,
}

pub(super) struct Layout<'a> {
    pub(super) machine: &'a dyn Machine,
    pub(super) terms: &'a Terms,
}

impl Layout<'_> {
    /// The calls that stand in parallel for a configuration.
    pub(super) fn config(&self, config: Config) -> impl Iterator<Item = Call> + use<> {
        use Datum::{List, Number, Stack, Term, Value};
        let counters = |Fresh { variable, name }| {
            (Number(Numeral::Variable, variable), Number(Numeral::Name, name))
        };
        let (main, waiting) = match config {
            Config::Ev { term, stack, fresh } => {
                let (n, m) = counters(fresh);
                (call("Ev", &[Term(term), Stack(stack), n, m]), None)
            }
            Config::Co { stack, fresh } => {
                let (n, m) = counters(fresh);
                (call("Co", &[Stack(stack), n, m]), None)
            }
            Config::Ret { stack, value, fresh } => {
                (call("Co", &[Value(value), Stack(stack), counters(fresh).0]), None)
            }
            Config::Run { closure, frees, stack } => {
                let [t, e, b] = fields(closure);
                (call("Ev", &[t, e, List(Use::Stack, stack), b, List(Use::FreeNames, frees)]), None)
            }
            Config::Give { stack, value } => {
                let [t, e, _] = self.opened(value);
                (call("Co", &[List(Use::Stack, stack), t, e]), None)
            }
            Config::BoundName { index, rest, closure, frees } => {
                let ([t, e, b], n) = (fields(closure), Number(Numeral::BoundName, index));
                let (r, f) = (List(Use::BoundNames, rest), List(Use::FreeNames, frees));
                (call("BnMode", &[n, r, t, e, b, f]), None)
            }
            Config::FreeName { index, rest, frees, waiting } => {
                let ([t, e, b, q, n], i) =
                    (self.waiting(waiting), Number(Numeral::FreeName, index));
                let (r, f) = (List(Use::FreeNames, rest), List(Use::FreeNames, frees));
                (call("FnMode", &[t, e, b, q, n, i, r, f]), None)
            }
            Config::Index { index, pending, waiting } => {
                let (n, k) = (Number(Numeral::Index, index), Number(Numeral::Lambdas, index + 1));
                (call("IndMode", &[n, k, List(Use::Pending, pending)]), waiting)
            }
            Config::Term { term, pending, waiting } => {
                let [t, k, m] = self.counted(term);
                let is_lam = Datum::IsLam(matches!(self.terms.node(term), TermNode::Lam(_)));
                let last = if self.machine.spec().has_mu() { m } else { is_lam };
                (call("TmMode", &[t, k, List(Use::Pending, pending), last]), waiting)
            }
            Config::Name { index, term, pending, waiting } => {
                let [t, k, m] = self.counted(term);
                let (n, j) = (Number(Numeral::BoundName, index), Number(Numeral::Mus, index + 1));
                (call("MuMode", &[t, k, List(Use::Pending, pending), m, n, j]), waiting)
            }
            Config::Rev { passed, frees, closure, stack } => {
                let ([t, e, b], q) = (self.opened(closure), List(Use::Passed, passed));
                let (f, p) = (List(Use::FreeNames, frees), List(Use::Stack, stack));
                (call("RevMode", &[t, e, b, q, f, p]), None)
            }
        };
        std::iter::once(main).chain(waiting.map(|waiting| call("Waiting", &self.waiting(waiting))))
    }

    pub(super) fn shape(&self, datum: Datum) -> Shape {
        let spec = self.machine.spec();
        let has_empty_stack = !spec.has_mu() || spec.kind() == MachineKind::Eval;
        Shape::Call(match datum {
            Datum::Term(term) | Datum::Value(term) => {
                return self.term(term, datum == Datum::Term(term));
            }
            Datum::Stack(stack) => match (self.terms.frame(stack), self.terms.node(stack)) {
                (Frame::Arg(term, rest), _) => {
                    let name = if spec.is_by_value() { "Arg" } else { "Cons" };
                    call(name, &[Datum::Term(term), Datum::Stack(rest)])
                }
                (Frame::Fun(value, rest), _) => {
                    call("Fun", &[Datum::Value(value), Datum::Stack(rest)])
                }
                (_, TermNode::Name(index)) if spec.has_environments() => {
                    number(Numeral::BoundName, index)
                }
                (_, TermNode::Name(index)) => return Shape::Name(index),
                (_, TermNode::FreeName(Free::Numbered(n))) if !has_empty_stack => {
                    number(Numeral::Name, n)
                }
                (_, TermNode::FreeName(Free::Named(name))) if self.terms.text(name) != "top" => {
                    return Shape::Hole(name);
                }
                _ => call("Mt", &[]),
            },
            Datum::Number(numeral, value) => number(numeral, value),
            Datum::List(usage, list) => return self.list(usage, list),
            Datum::Head(list) => match self.machine.cell(list) {
                Cell::Closure(value, _) | Cell::Fun(value, _) if spec.is_by_value() => {
                    call("Waiting", &self.opened(value))
                }
                Cell::Closure(closure, _) => call("Clos", &fields(closure)),
                Cell::Term(term, _) => call("Entry", &self.counted(term)),
                _ => return Shape::Nil,
            },
            Datum::IsLam(is_lam) => call(if is_lam { "IsLam" } else { "NotLam" }, &[]),
        })
    }

    fn term(&self, term: TermId, as_term: bool) -> Shape {
        let spec = self.machine.spec();
        let wraps_values = as_term && spec.is_by_value() && !spec.has_environments();
        Shape::Call(match self.terms.node(term) {
            TermNode::App(left, right) => call("App", &[Datum::Term(left), Datum::Term(right)]),
            _ if wraps_values => call("Val", &[Datum::Value(term)]),
            TermNode::Lam(body) => call("Lam", &[Datum::Term(body)]),
            TermNode::Mu(stack, body) => call("Mu", &[Datum::Stack(stack), Datum::Term(body)]),
            TermNode::Var(index) if spec.has_environments() => number(Numeral::Index, index),
            TermNode::Var(index) => return Shape::Variable(index),
            TermNode::Free(Free::Numbered(n)) => number(Numeral::Variable, n),
            TermNode::Free(Free::Named(name)) => return Shape::Hole(name),
            TermNode::Name(_) | TermNode::FreeName(_) | TermNode::Cons(..) => return Shape::Nil,
        })
    }

    fn list(&self, usage: Use, list: List) -> Shape {
        let (head, tail) = (Datum::Head(list), |rest| Datum::List(usage, rest));
        Shape::Call(match (usage, self.machine.cell(list)) {
            (Use::Stack, Cell::Nil) => call("Mt", &[]),
            (Use::FreeNames, Cell::Nil) => call("MtF", &[]),
            (Use::Passed, Cell::Nil) => call("MtRev", &[]),
            (Use::Pending, Cell::Nil) => call("MtR", &[]),
            (Use::Env | Use::BoundNames, Cell::Nil) => return Shape::Nil,
            (Use::Env, Cell::Closure(_, rest)) => call("Env", &[head, tail(rest)]),
            (_, Cell::Closure(closure, rest)) if self.machine.spec().is_by_value() => {
                let [t, e, _] = fields(closure);
                call("Arg", &[t, e, tail(rest)])
            }
            (_, Cell::Closure(_, rest)) => call("Cons", &[head, tail(rest)]),
            (_, Cell::Fun(_, rest)) => call("Fun", &[head, tail(rest)]),
            (_, Cell::Term(_, rest)) => call("ConsR", &[head, tail(rest)]),
            (_, Cell::Name(name)) => call("Free", &[Datum::Number(Numeral::FreeName, name)]),
            (_, Cell::Stack(stack, rest)) => {
                let name = match usage {
                    Use::BoundNames => "EnvB",
                    Use::FreeNames => "EnvF",
                    _ => "ConsRev",
                };
                call(name, &[Datum::List(Use::Stack, stack), tail(rest)])
            }
        })
    }

    /// The body of an abstraction, and its environments.
    fn opened(&self, closure: Closure) -> [Datum; 3] {
        match self.terms.node(closure.term) {
            TermNode::Lam(term) => fields(Closure { term, ..closure }),
            _ => fields(closure),
        }
    }

    fn waiting(&self, Waiting { closure, name, passed }: Waiting) -> [Datum; 5] {
        let [t, e, b] = self.opened(closure);
        [t, e, b, Datum::List(Use::Passed, passed), Datum::Number(Numeral::FreeName, name)]
    }

    /// A generated term, and its two counters.
    fn counted(&self, term: TermId) -> [Datum; 3] {
        let lambdas = Datum::Number(Numeral::Lambdas, self.terms.loose(term));
        [Datum::Term(term), lambdas, Datum::Number(Numeral::Mus, self.terms.loose_names(term))]
    }
}

fn fields(Closure { term, env, stacks }: Closure) -> [Datum; 3] {
    [Datum::Term(term), Datum::List(Use::Env, env), Datum::List(Use::BoundNames, stacks)]
}

fn number(numeral: Numeral, value: u32) -> Call {
    let [zero, successor] = numeral.definitions();
    match value.checked_sub(1) {
        None => call(zero, &[]),
        Some(less) => call(successor, &[Datum::Number(numeral, less)]),
    }
}
