//! The flags that make the term generator build a given argument or context.

use super::{Flag, MachineError, MachineKind, Numbering, Spec};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::term::{Calculus, TermId, TermNode, Terms};

/// The paper's `Seq(t)`: what follows `arg` to give a closed argument to an `app` machine. In λμ it
/// depends on the number of `earlier` arguments.
pub(crate) fn argument_flags(
    calculus: Calculus,
    terms: &mut Terms,
    argument: TermId,
    earlier: usize,
    budget: &Budget,
) -> Result<Vec<Flag>, MachineError> {
    let spec = Spec::new(calculus, MachineKind::App);
    spec.admit(terms, argument, &mut Numbering::default(), budget)?;
    if spec.is_by_value() && !matches!(terms.node(argument), TermNode::Lam(_)) {
        return Err(MachineError::NotAValue);
    }
    let mut speller = Speller { terms, budget, pair: [Flag::AppFun, Flag::App], flags: Vec::new() };
    speller.spell(argument)?;
    speller.repeat(Flag::Rev, if spec.has_mu() { earlier.saturating_add(1) } else { 0 })?;
    speller.flags.push(Flag::Done);
    Ok(speller.flags)
}

/// What makes a `ctx` machine put its term in a context, `start` included. The hole is a free
/// variable that occurs once, and nothing else in the context is free.
pub(crate) fn context_flags(
    terms: &Terms,
    context: TermId,
    budget: &Budget,
) -> Result<Vec<Flag>, Limit> {
    let inward = |&term: &TermId| match terms.node(term) {
        TermNode::Lam(inner) | TermNode::Mu(_, inner) => Some(inner),
        TermNode::App(left, right) => Some(if terms.has_free(left) { left } else { right }),
        _ => None,
    };
    let path: Vec<TermId> = std::iter::successors(Some(context), inward).collect();
    let pair = [Flag::Push, Flag::AppRight];
    let mut speller = Speller { terms, budget, pair, flags: Vec::new() };
    for &around in path.iter().rev().skip(1) {
        let TermNode::App(left, right) = terms.node(around) else {
            speller.close(around)?;
            continue;
        };
        let (other, flag) =
            if terms.has_free(left) { (right, Flag::AppRight) } else { (left, Flag::AppLeft) };
        speller.flags.push(Flag::Push);
        speller.spell(other)?;
        speller.flags.push(flag);
    }
    speller.flags.push(Flag::Start);
    Ok(speller.flags)
}

struct Speller<'a> {
    terms: &'a Terms,
    budget: &'a Budget,
    /// The flags before and after the argument of an application.
    pair: [Flag; 2],
    flags: Vec<Flag>,
}

impl Speller<'_> {
    fn spell(&mut self, term: TermId) -> Result<(), Limit> {
        enum Task {
            Open(TermId),
            Between,
            Close(TermId),
        }
        let mut tasks = vec![Task::Open(term)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Open(term) => {
                    tasks.push(Task::Close(term));
                    match self.terms.node(term) {
                        TermNode::Lam(body) | TermNode::Mu(_, body) => tasks.push(Task::Open(body)),
                        TermNode::App(left, right) => {
                            tasks.extend([Task::Open(right), Task::Between, Task::Open(left)]);
                        }
                        _ => {}
                    }
                }
                Task::Between => self.flags.push(self.pair[0]),
                Task::Close(term) => self.close(term)?,
            }
        }
        Ok(())
    }

    /// The flags that make a node of its children.
    fn close(&mut self, term: TermId) -> Result<(), Limit> {
        let last = match self.terms.node(term) {
            TermNode::Var(index) => self.repeat(Flag::Succ, index as usize).map(|()| Flag::Var)?,
            TermNode::Lam(_) => Flag::Lam,
            TermNode::Mu(name, _) => {
                self.flags.push(Flag::IndMu);
                self.repeat(Flag::SuccMu, self.terms.loose_names(name).saturating_sub(1) as usize)?;
                Flag::Mu
            }
            _ => self.pair[1],
        };
        self.repeat(last, 1)
    }

    fn repeat(&mut self, flag: Flag, times: usize) -> Result<(), Limit> {
        self.budget.reserve(times)?;
        self.budget.spend(times)?;
        self.flags.extend(std::iter::repeat_n(flag, times));
        Ok(())
    }
}
