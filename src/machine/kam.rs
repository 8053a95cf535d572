//! Krivine's machine and its normal-form machine, for call by name and for λμ.
//!
//! Capture stores the stack in the term. Plugging it in, as the paper does, would take Push steps
//! that the encoding has not.

use super::{Config, Flag, Frame, Fresh, Label, Machine, MachineKind, Number, Rule, Spec};
use super::{Step, Transition};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::term::{Free, TermId, TermNode, Terms};

pub(super) struct Kam(pub(super) Spec);

impl Machine for Kam {
    fn spec(&self) -> Spec {
        self.0
    }

    /// The `nf` machine of λμ starts on a fresh name, and the others on the empty stack.
    fn start(&self, terms: &mut Terms, term: TermId, fresh: Fresh) -> Config {
        if self.0.has_mu() && self.0.kind() == MachineKind::Nf {
            let stack = terms.numbered_name(fresh.name);
            return Config::Ev { term, stack, fresh: Fresh { name: fresh.name + 1, ..fresh } };
        }
        Config::Ev { term, stack: terms.top(), fresh }
    }

    fn step(&mut self, terms: &mut Terms, config: Config, budget: &Budget) -> Result<Step, Limit> {
        budget.tick()?;
        let (term, stack, fresh) = match config {
            Config::Ev { term, stack, fresh } => (term, stack, fresh),
            Config::Co { stack, fresh } => return Ok(self.go_through(terms, stack, fresh)),
            _ => return Ok(Step::Stuck),
        };
        let tau = |rule, term, stack| Step::Tau(rule, Config::Ev { term, stack, fresh });
        let is_nf = self.0.kind() == MachineKind::Nf;
        Ok(match terms.node(term) {
            TermNode::App(function, argument) => {
                tau(Rule::Push, function, terms.push_arg(argument, stack))
            }
            TermNode::Lam(body) => match terms.frame(stack) {
                Frame::Arg(argument, rest) => {
                    tau(Rule::Grab, terms.substitute(body, argument, budget)?, rest)
                }
                _ if is_nf => {
                    let variable = terms.numbered_variable(fresh.variable);
                    let body = terms.substitute(body, variable, budget)?;
                    let fresh = Fresh { variable: fresh.variable + 1, ..fresh };
                    let next = self.start(terms, body, fresh);
                    Transition::new(Rule::Lambda, at(terms, stack, Flag::Lambda), next).alone()
                }
                _ => Step::Value(term),
            },
            TermNode::Mu(target, body) => {
                let body = terms.substitute_name(body, stack, budget)?;
                tau(Rule::Capture, body, terms.substitute_name(target, stack, budget)?)
            }
            TermNode::Free(Free::Numbered(number)) if is_nf => {
                let next = Config::Co { stack, fresh };
                Transition::new(Rule::Var, Number::Variable(number), next).alone()
            }
            _ => Step::Stuck,
        })
    }
}

impl Kam {
    fn go_through(&self, terms: &mut Terms, stack: TermId, fresh: Fresh) -> Step {
        let Frame::Arg(argument, rest) = terms.frame(stack) else {
            return Transition::new(Rule::Done, at(terms, stack, Flag::Done), None).alone();
        };
        Step::Flags(vec![
            Transition::new(Rule::Enter, Flag::Enter, self.start(terms, argument, fresh)),
            Transition::new(Rule::Skip, Flag::Skip, Config::Co { stack: rest, fresh }),
        ])
    }
}

/// A flag raised at the bottom of a stack. In λμ the name there comes first.
fn at(terms: &Terms, bottom: TermId, flag: Flag) -> Label {
    Label { number: terms.number(bottom).map(Number::Name), flag: Some(flag) }
}
