//! Evaluation with environments, under the applicative and contextual machines: Krivine's machine,
//! its extension to λμ, and the CEK machine.

use super::config::Cells;
use super::{Cell, Closure, Config, Flag, Fresh, List, Machine, MachineKind, Rule, Spec};
use super::{Step, Transition, Waiting};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::term::{TermId, TermNode, Terms};

pub(super) struct Closures {
    pub(super) spec: Spec,
    pub(super) cells: Cells,
    /// The stack that evaluation starts on.
    bottom: List,
}

impl Machine for Closures {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn start(&self, _: &mut Terms, term: TermId, _: Fresh) -> Config {
        match self.spec.kind() {
            MachineKind::Ctx => Config::Term { term, pending: List::NIL, waiting: None },
            _ => self.evaluate(term),
        }
    }

    fn step(&mut self, terms: &mut Terms, config: Config, budget: &Budget) -> Result<Step, Limit> {
        budget.tick()?;
        let step = match config {
            Config::Run { closure, frees, stack } => self.run(terms, closure, frees, stack),
            Config::Give { stack, value } => self.give(terms, stack, value),
            Config::BoundName { index, rest, closure, frees } => {
                self.find_bound(index, rest, closure, frees)
            }
            Config::FreeName { index, rest, frees, waiting } => {
                self.find_free(terms, index, rest, frees, waiting)
            }
            _ => self.generate(terms, config),
        };
        Ok(step.unwrap_or(Step::Stuck))
    }

    fn cell(&self, list: List) -> Cell {
        self.cells.get(list)
    }
}

impl Closures {
    pub(super) fn new(spec: Spec) -> Self {
        let mut cells = Cells::new();
        let has_names = spec.has_mu() && spec.kind() == MachineKind::App;
        let bottom = cells.add(if has_names { Cell::Name(0) } else { Cell::Nil });
        Closures { spec, cells, bottom }
    }

    pub(super) fn evaluate(&self, term: TermId) -> Config {
        Config::Run { closure: Closure::closed(term), frees: List::NIL, stack: self.bottom }
    }

    /// Runs the body of an abstraction, with `argument` for its variable.
    pub(super) fn enter(
        &mut self,
        terms: &Terms,
        function: Closure,
        argument: Closure,
        frees: List,
        stack: List,
    ) -> Option<Config> {
        let TermNode::Lam(term) = terms.node(function.term) else { return None };
        let env = self.cells.add(Cell::Closure(argument, function.env));
        Some(Config::Run { closure: Closure { term, env, ..function }, frees, stack })
    }

    /// Grab. Zero-FName and Restart end with it, as in the encoding the abstraction already waits.
    pub(super) fn grab(
        &mut self,
        terms: &Terms,
        function: Closure,
        frees: List,
        stack: List,
    ) -> Option<Config> {
        let Cell::Closure(argument, rest) = self.cells.get(stack) else { return None };
        self.enter(terms, function, argument, frees, rest)
    }

    fn run(
        &mut self,
        terms: &mut Terms,
        closure: Closure,
        frees: List,
        stack: List,
    ) -> Option<Step> {
        let by_value = self.spec.is_by_value();
        let run = |closure, stack| Config::Run { closure, frees, stack };
        let (rule, next) = match (terms.node(closure.term), self.cells.get(closure.env)) {
            (TermNode::App(function, term), _) => {
                let stack = self.cells.add(Cell::Closure(Closure { term, ..closure }, stack));
                let rule = if by_value { Rule::Fun } else { Rule::Push };
                (rule, run(Closure { term: function, ..closure }, stack))
            }
            (TermNode::Var(0), Cell::Closure(value, _)) if by_value => {
                (Rule::Zero, Config::Give { stack, value })
            }
            (TermNode::Var(0), Cell::Closure(found, _)) => (Rule::Zero, run(found, stack)),
            (TermNode::Var(index), Cell::Closure(_, env)) => {
                (Rule::Env, run(Closure { term: terms.var(index - 1), env, ..closure }, stack))
            }
            (TermNode::Lam(_), _) if by_value => {
                (Rule::Switch, Config::Give { stack, value: closure })
            }
            (TermNode::Lam(_), _) => match self.cells.get(stack) {
                Cell::Nil => return Some(self.finished(closure)),
                Cell::Name(name) => {
                    let waiting = Waiting { closure, name, passed: List::NIL };
                    (
                        Rule::LookupFName,
                        Config::FreeName { index: name, rest: frees, frees, waiting },
                    )
                }
                _ => (Rule::Grab, self.grab(terms, closure, frees, stack)?),
            },
            (TermNode::Mu(name, term), _) => {
                let TermNode::Name(index) = terms.node(name) else { return None };
                let stacks = self.cells.add(Cell::Stack(stack, closure.stacks));
                let closure = Closure { term, stacks, ..closure };
                (Rule::Capture, Config::BoundName { index, rest: stacks, closure, frees })
            }
            _ => return None,
        };
        Some(Step::Tau(rule, next))
    }

    fn give(&mut self, terms: &Terms, stack: List, value: Closure) -> Option<Step> {
        Some(match self.cells.get(stack) {
            Cell::Closure(closure, rest) => {
                let stack = self.cells.add(Cell::Fun(value, rest));
                Step::Tau(Rule::Arg, Config::Run { closure, frees: List::NIL, stack })
            }
            Cell::Fun(function, rest) => {
                Step::Tau(Rule::Beta, self.enter(terms, function, value, List::NIL, rest)?)
            }
            _ => self.finished(value),
        })
    }

    fn find_bound(&self, index: u32, rest: List, closure: Closure, frees: List) -> Option<Step> {
        let Cell::Stack(stack, rest) = self.cells.get(rest) else { return None };
        Some(match index.checked_sub(1) {
            None => Step::Tau(Rule::ZeroBName, Config::Run { closure, frees, stack }),
            Some(index) => {
                Step::Tau(Rule::EnvBName, Config::BoundName { index, rest, closure, frees })
            }
        })
    }

    fn find_free(
        &mut self,
        terms: &Terms,
        index: u32,
        rest: List,
        frees: List,
        waiting: Waiting,
    ) -> Option<Step> {
        Some(match (index.checked_sub(1), self.cells.get(rest)) {
            (None, Cell::Stack(stack, _)) => {
                Step::Tau(Rule::ZeroFName, self.grab(terms, waiting.closure, frees, stack)?)
            }
            (Some(index), Cell::Stack(stack, rest)) => {
                let passed = self.cells.add(Cell::Stack(stack, waiting.passed));
                let waiting = Waiting { passed, ..waiting };
                Step::Tau(Rule::EnvFName, Config::FreeName { index, rest, frees, waiting })
            }
            (None, _) => ask_for_argument(waiting),
            _ => return None,
        })
    }

    /// An abstraction on the empty stack.
    fn finished(&self, closure: Closure) -> Step {
        match self.spec.kind() {
            MachineKind::Ctx => Transition::new(Rule::Done, Flag::Done, None).alone(),
            _ => ask_for_argument(Waiting { closure, name: 0, passed: List::NIL }),
        }
    }
}

fn ask_for_argument(waiting: Waiting) -> Step {
    let next = Config::Index { index: 0, pending: List::NIL, waiting: Some(waiting) };
    Transition::new(Rule::Arg, Flag::Arg, next).alone()
}
