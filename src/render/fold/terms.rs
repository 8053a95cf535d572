//! What stands between `⟦` and `⟧`. Its loose variables are those of the inputs around it.

use super::printer::Printer;
use super::printer::Task::{Term, Text, Unbind};
use crate::base::limits::Limit;
use crate::machine::{Frame, Spec};
use crate::source::Dialect;
use crate::source::Family::{self, Name, Variable};
use crate::term::{Free, TermId, TermNode};

/// Where a term stands, which decides how it is read and whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Alone,
    Function,
    Argument,
    /// After the binder of an abstraction, whose `λ` it shares if it is one too.
    Body,
    Stack,
}

/// The binders between the `⟦` and a place.
#[derive(Clone, Copy, Default)]
pub(super) struct Inside {
    lambdas: u32,
    mus: u32,
}

impl Printer<'_> {
    pub(super) fn term(&mut self, term: TermId, place: Place, inside: Inside) -> Result<(), Limit> {
        if place == Place::Stack {
            return self.stack(term, inside);
        }
        let node = self.folder.terms.node(term);
        let is_bracketed = match node {
            TermNode::App(..) => place == Place::Argument,
            TermNode::Lam(_) | TermNode::Mu(..) => {
                matches!(place, Place::Function | Place::Argument)
            }
            _ => false,
        };
        if is_bracketed {
            self.draft.write("(")?;
            self.pending.push(Text(")"));
        } else if place == Place::Body && !matches!(node, TermNode::Lam(_)) {
            self.draft.write(". ")?;
        }
        match node {
            TermNode::App(function, argument) => {
                let function = Term(function, Place::Function, inside);
                self.pending.extend([Term(argument, Place::Argument, inside), Text(" "), function]);
                Ok(())
            }
            TermNode::Lam(body) => {
                let inside = Inside { lambdas: inside.lambdas + 1, ..inside };
                self.pending.extend([Unbind(Variable), Term(body, Place::Body, inside)]);
                self.draft.write(if place == Place::Body { " " } else { "λ" })?;
                self.bind(term, Variable, &["x", "y", "z", "u", "v", "w"])
            }
            TermNode::Mu(stack, body) => {
                let inside = Inside { mus: inside.mus + 1, ..inside };
                let [stack, body] = [(stack, Place::Stack), (body, Place::Alone)]
                    .map(|(part, place)| Term(part, place, inside));
                self.pending.extend([Unbind(Name), body, Text("] "), stack, Text(". [")]);
                self.draft.write("μ")?;
                self.bind(term, Name, &["a", "b", "c"])
            }
            _ => self.leaf(node, inside),
        }
    }

    fn stack(&mut self, stack: TermId, inside: Inside) -> Result<(), Limit> {
        let (word, top, rest) = match self.folder.terms.frame(stack) {
            Frame::Arg(top, rest) if self.machine_is(Spec::is_by_value) => ("arg ", top, rest),
            Frame::Arg(top, rest) => ("", top, rest),
            Frame::Fun(top, rest) => ("fun ", top, rest),
            Frame::Bottom if inside.mus == 0 && stack == self.folder.terms.top() => {
                return self.draft.write("[]");
            }
            Frame::Bottom => return self.leaf(self.folder.terms.node(stack), inside),
        };
        let top = Term(top, Place::Argument, inside);
        self.pending.extend([Term(rest, Place::Stack, inside), Text(" :: "), top]);
        self.draft.write(word)
    }

    fn leaf(&mut self, node: TermNode, Inside { lambdas, mus }: Inside) -> Result<(), Limit> {
        let looks_up = self.machine_is(Spec::has_environments);
        match node {
            TermNode::Var(index) if looks_up && index >= lambdas => {
                self.draft.write(&format!("↑{}", index - lambdas))
            }
            TermNode::Var(index) => self.variable(index),
            TermNode::Name(index) if looks_up || index < mus => self.draft.bound(Name, index),
            TermNode::Name(index) => self.variable(index - mus + lambdas),
            TermNode::Free(free) => self.free(free, Variable, 'f'),
            TermNode::FreeName(free) => self.free(free, Name, 'a'),
            _ => Ok(()),
        }
    }

    fn free(&mut self, free: Free, family: Family, letter: char) -> Result<(), Limit> {
        match free {
            Free::Numbered(number) => self.draft.free(family, &format!("{letter}{number}")),
            // All that decoding leaves named are `top` and the holes.
            Free::Named(name) if self.folder.terms.text(name) == "top" => {
                self.draft.free(family, "top")
            }
            Free::Named(_) => self.draft.write("…"),
        }
    }

    fn bind(&mut self, binder: TermId, family: Family, defaults: &[&str]) -> Result<(), Limit> {
        let hint = self.folder.terms.binder_name(binder).filter(|it| Dialect::Term.is_variable(it));
        let default = defaults[self.draft.depth(family) % defaults.len()];
        self.draft.bind(family, hint.unwrap_or(default))
    }

    fn machine_is(&self, test: fn(Spec) -> bool) -> bool {
        self.folder.encoding.as_ref().is_some_and(|encoding| test(encoding.spec()))
    }
}
