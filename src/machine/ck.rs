//! The CK machine and its two normal-form machines, for call by value.

use super::{Config, Flag, Frame, Fresh, Label, Machine, MachineKind, Number, Rule, Spec};
use super::{Step, Transition};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::term::{Calculus, TermId, TermNode, Terms};

pub(super) struct Ck(pub(super) Spec);

impl Machine for Ck {
    fn spec(&self) -> Spec {
        self.0
    }

    fn start(&self, terms: &mut Terms, term: TermId, fresh: Fresh) -> Config {
        Config::Ev { term, stack: terms.top(), fresh }
    }

    fn step(&mut self, terms: &mut Terms, config: Config, budget: &Budget) -> Result<Step, Limit> {
        budget.tick()?;
        let ev = |rule, term, stack, fresh| Step::Tau(rule, Config::Ev { term, stack, fresh });
        Ok(match config {
            Config::Ev { term, stack, fresh } => match terms.node(term) {
                TermNode::App(function, argument) => {
                    ev(Rule::Fun, function, terms.push_arg(argument, stack), fresh)
                }
                _ => Step::Tau(Rule::Switch, Config::Ret { stack, value: term, fresh }),
            },
            Config::Ret { stack, value, fresh } => match terms.frame(stack) {
                Frame::Arg(argument, rest) => {
                    ev(Rule::Arg, argument, terms.push_fun(value, rest), fresh)
                }
                Frame::Fun(function, rest) => match terms.node(function) {
                    TermNode::Lam(body) => {
                        ev(Rule::Beta, terms.substitute(body, value, budget)?, rest, fresh)
                    }
                    _ => self.stuck(terms, function, value, rest, fresh),
                },
                Frame::Bottom => self.finished(terms, value, fresh, budget)?,
            },
            _ => Step::Stuck,
        })
    }
}

impl Ck {
    fn is_fine(&self) -> bool {
        self.0.calculus() == Calculus::CbvFine
    }

    /// A value on the empty stack.
    fn finished(
        &self,
        terms: &mut Terms,
        value: TermId,
        fresh: Fresh,
        budget: &Budget,
    ) -> Result<Step, Limit> {
        if self.0.kind() == MachineKind::Eval {
            return Ok(Step::Value(value));
        }
        if !self.is_fine() {
            return Ok(Transition::new(Rule::Val, Flag::Lambda, apply(terms, value, fresh)).alone());
        }
        Ok(match (terms.node(value), terms.number(value)) {
            (TermNode::Lam(body), _) => {
                let (variable, fresh) = take_variable(terms, fresh);
                let body = terms.substitute(body, variable, budget)?;
                Transition::new(Rule::Lambda, Flag::Lambda, self.start(terms, body, fresh)).alone()
            }
            (_, Some(number)) => {
                Transition::new(Rule::Done, after(number, Flag::Done), None).alone()
            }
            _ => Step::Stuck,
        })
    }

    /// A free variable applied to a value.
    fn stuck(
        &self,
        terms: &mut Terms,
        variable: TermId,
        value: TermId,
        rest: TermId,
        fresh: Fresh,
    ) -> Step {
        let Some(number) = terms.number(variable).filter(|_| self.0.kind() == MachineKind::Nf)
        else {
            return Step::Stuck;
        };
        let argument = if self.is_fine() {
            Config::Ret { stack: terms.top(), value, fresh }
        } else {
            apply(terms, value, fresh)
        };
        Step::Flags(vec![
            Transition::new(Rule::StuckVal, after(number, Flag::Val), argument),
            Transition::new(Rule::StuckContext, after(number, Flag::Ctx), test(terms, rest, fresh)),
        ])
    }
}

fn after(variable: u32, flag: Flag) -> Label {
    Label { number: Some(Number::Variable(variable)), flag: Some(flag) }
}

fn take_variable(terms: &mut Terms, fresh: Fresh) -> (TermId, Fresh) {
    (terms.numbered_variable(fresh.variable), Fresh { variable: fresh.variable + 1, ..fresh })
}

/// Hands a fresh variable to a stack.
fn test(terms: &mut Terms, stack: TermId, fresh: Fresh) -> Config {
    let (value, fresh) = take_variable(terms, fresh);
    Config::Ret { stack, value, fresh }
}

/// Applies a value to a fresh variable.
fn apply(terms: &mut Terms, value: TermId, fresh: Fresh) -> Config {
    let empty = terms.top();
    let stack = terms.push_fun(value, empty);
    test(terms, stack, fresh)
}
