//! The term generator, which builds arguments for the applicative machines and contexts for the
//! contextual ones. An abstraction waits only in the former.

use super::closures::Closures;
use super::{Cell, Closure, Config, Flag, List, Rule, Step, Transition, Waiting};
use crate::term::{TermId, TermNode, Terms};

impl Closures {
    pub(super) fn generate(&mut self, terms: &mut Terms, config: Config) -> Option<Step> {
        Some(Step::Flags(match config {
            Config::Index { index, pending, waiting } => {
                let (next, term) = (index + 1, terms.var(index));
                vec![
                    Transition::new(
                        Rule::Suc,
                        Flag::Succ,
                        Config::Index { index: next, pending, waiting },
                    ),
                    Transition::new(Rule::Var, Flag::Var, Config::Term { term, pending, waiting }),
                ]
            }
            Config::Term { term, pending, waiting } => self.extend(terms, term, pending, waiting),
            Config::Name { index, term, pending, waiting } => {
                let next = Config::Name { index: index + 1, term, pending, waiting };
                let name = terms.add(TermNode::Name(index));
                let term = terms.add(TermNode::Mu(name, term));
                vec![
                    Transition::new(Rule::SucMu, Flag::SuccMu, next),
                    Transition::new(Rule::Mu, Flag::Mu, Config::Term { term, pending, waiting }),
                ]
            }
            Config::Rev { passed, frees, closure, stack } => vec![match self.cells.get(passed) {
                Cell::Stack(moved, passed) => {
                    let frees = self.cells.add(Cell::Stack(moved, frees));
                    Transition::new(
                        Rule::Rev,
                        Flag::Rev,
                        Config::Rev { passed, frees, closure, stack },
                    )
                }
                _ => Transition::new(
                    Rule::Restart,
                    Flag::Done,
                    self.grab(terms, closure, frees, stack)?,
                ),
            }],
            _ => return None,
        }))
    }

    /// Every way to go on from a term.
    fn extend(
        &mut self,
        terms: &mut Terms,
        term: TermId,
        pending: List,
        waiting: Option<Waiting>,
    ) -> Vec<Transition> {
        let built = |rule, flag: Flag, term, pending| {
            Transition::new(rule, flag, Config::Term { term, pending, waiting })
        };
        let saved =
            Config::Index { index: 0, pending: self.cells.add(Cell::Term(term, pending)), waiting };
        let mut all = vec![built(Rule::Lambda, Flag::Lam, terms.lam(term), pending)];
        all.push(match waiting {
            Some(_) => Transition::new(Rule::AppFun, Flag::AppFun, saved),
            None => Transition::new(Rule::AppPush, Flag::Push, saved),
        });
        match self.cells.get(pending) {
            Cell::Term(other, rest) if waiting.is_some() => {
                all.push(built(Rule::App, Flag::App, terms.app(other, term), rest));
            }
            Cell::Term(other, rest) => all.extend([
                built(Rule::AppLeft, Flag::AppLeft, terms.app(term, other), rest),
                built(Rule::AppRight, Flag::AppRight, terms.app(other, term), rest),
            ]),
            _ => {}
        }
        if self.spec.has_mu() {
            let next = Config::Name { index: 0, term, pending, waiting };
            all.push(Transition::new(Rule::IndMu, Flag::IndMu, next));
        }
        if pending == List::NIL && terms.loose(term) == 0 && terms.loose_names(term) == 0 {
            all.extend(self.finish(terms, term, waiting));
        }
        all
    }

    /// The step that uses a closed term.
    fn finish(
        &mut self,
        terms: &Terms,
        term: TermId,
        waiting: Option<Waiting>,
    ) -> Option<Transition> {
        let Some(Waiting { closure, name, passed }) = waiting else {
            return Some(Transition::new(Rule::Start, Flag::Start, self.evaluate(term)));
        };
        let argument = Closure::closed(term);
        if self.spec.has_mu() {
            let bottom = self.cells.add(Cell::Name(name + 1));
            let stack = self.cells.add(Cell::Closure(argument, bottom));
            let frees = self.cells.add(Cell::Stack(stack, List::NIL));
            let next = Config::Rev { passed, frees, closure, stack };
            return Some(Transition::new(Rule::InitRev, Flag::Rev, next));
        }
        if self.spec.is_by_value() && !matches!(terms.node(term), TermNode::Lam(_)) {
            return None;
        }
        let next = self.enter(terms, closure, argument, List::NIL, List::NIL)?;
        Some(Transition::new(Rule::Restart, Flag::Done, next))
    }
}
