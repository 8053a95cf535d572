//! Printing a term as text that reads back equal.

use super::store::{Free, TermId, TermNode, Terms};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::source::Family::{self, Name, Variable};
use crate::source::{DefinitionNames, Dialect, Draft, SMALLEST_NAMED, Style, repeated_parts};
use std::borrow::Cow;

const DEFAULT_VARIABLES: &[&str] = &["x", "y", "z", "u", "v", "w"];
const DEFAULT_NAMES: &[&str] = &["a", "b", "c"];

pub(crate) fn print(
    terms: &Terms,
    root: TermId,
    style: Style,
    budget: &Budget,
) -> Result<String, Limit> {
    let plan = if style.names_parts(terms.size(root)) {
        Plan::new(terms, root, budget)?
    } else {
        Plan { nodes: terms.size(root).into(), ..Plan::default() }
    };
    let draft = Draft::new(style, plan.nodes, budget)?;
    let mut printer = Printer { terms, names: &plan.names, draft, pending: Vec::new() };
    for part in &plan.order {
        printer.draft.write(&format!("def {} = ", plan.names[part]))?;
        printer.body(*part)?;
        printer.draft.write(";\n")?;
    }
    printer.body(root)?;
    printer.draft.finish()
}

/// The definitions that the output starts with.
#[derive(Default)]
struct Plan {
    order: Vec<TermId>,
    names: Map<TermId, String>,
    nodes: u64,
}

impl Plan {
    fn new(terms: &Terms, root: TermId, budget: &Budget) -> Result<Self, Limit> {
        let mut fresh = DefinitionNames::default();
        // Whether a part has a free variable, or a free name other than `top`.
        let mut is_open = Map::default();
        walk_with::<_, _, Limit>(&mut is_open, root, budget, |term, done| {
            Ok(match terms.node(term) {
                TermNode::Free(free) => {
                    fresh.avoid(&free_text(terms, free, Variable));
                    true
                }
                TermNode::FreeName(free) => free_text(terms, free, Name) != "top",
                _ if !terms.has_free(term) => false,
                node => done.all(children(node))?.contains(&true),
            })
        })?;
        let may_name = |part| {
            terms.size(part) >= SMALLEST_NAMED
                && (terms.loose(part), terms.loose_names(part)) == (0, 0)
                && is_open.get(&part) != Some(&true)
                && !matches!(terms.node(part), TermNode::Cons(..))
        };
        let (order, nodes) = repeated_parts(root, budget, may_name, |part, all| {
            all.extend(children(terms.node(part)).map(|child| (child, 1)));
        })?;
        let is_usable = |name: &&str| Dialect::Term.is_variable(name);
        let mut name = |part| fresh.fresh(terms.definition_name(part).filter(is_usable), "d");
        let names = order.iter().map(|&part| (part, name(part))).collect();
        Ok(Plan { order, names, nodes })
    }
}

fn children(node: TermNode) -> impl Iterator<Item = TermId> {
    let both = match node {
        TermNode::Lam(body) => [Some(body), None],
        TermNode::App(a, b) | TermNode::Mu(a, b) | TermNode::Cons(a, b) => [Some(a), Some(b)],
        _ => [None, None],
    };
    both.into_iter().flatten()
}

fn free_text(terms: &Terms, free: Free, family: Family) -> Cow<'_, str> {
    match (free, family) {
        (Free::Named(symbol), _) => terms.text(symbol).into(),
        (Free::Numbered(n), Variable) => format!("f{n}").into(),
        (Free::Numbered(n), Name) => format!("a{n}").into(),
    }
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alone,
    Function,
    Argument,
    /// After the binder of an abstraction, whose `\` it shares if it is one too.
    Body,
}

enum Task {
    Part(TermId, Place),
    Text(&'static str),
    Unbind(Family),
}

struct Printer<'a> {
    terms: &'a Terms,
    names: &'a Map<TermId, String>,
    draft: Draft<'a>,
    pending: Vec<Task>,
}

impl Printer<'_> {
    /// Writes `root` out, even if it has a name.
    fn body(&mut self, root: TermId) -> Result<(), Limit> {
        self.node(root, Place::Alone)?;
        while let Some(task) = self.pending.pop()
            && self.draft.has_room()?
        {
            match task {
                Task::Part(term, place) => self.part(term, place)?,
                Task::Text(text) => self.draft.write(text)?,
                Task::Unbind(family) => self.draft.unbind(family)?,
            }
        }
        Ok(())
    }

    fn part(&mut self, term: TermId, place: Place) -> Result<(), Limit> {
        let name = self.names.get(&term);
        let is_lambda = name.is_none() && matches!(self.terms.node(term), TermNode::Lam(_));
        if place == Place::Body && !is_lambda {
            self.draft.write(". ")?;
        }
        match name {
            Some(name) => self.draft.free(Variable, name),
            None => self.node(term, place),
        }
    }

    fn node(&mut self, term: TermId, place: Place) -> Result<(), Limit> {
        use Task::{Part, Text, Unbind};
        let node = self.terms.node(term);
        let is_bracketed = match node {
            TermNode::App(..) => place == Place::Argument,
            TermNode::Lam(_) | TermNode::Mu(..) | TermNode::Cons(..) => {
                matches!(place, Place::Function | Place::Argument)
            }
            _ => false,
        };
        if is_bracketed {
            self.draft.write("(")?;
            self.pending.push(Text(")"));
        }
        match node {
            TermNode::Var(index) => self.draft.bound(Variable, index)?,
            TermNode::Name(index) => self.draft.bound(Name, index)?,
            TermNode::Free(free) => self.free(free, Variable)?,
            TermNode::FreeName(free) => self.free(free, Name)?,
            TermNode::App(function, argument) => {
                let function = Part(function, Place::Function);
                self.pending.extend([Part(argument, Place::Argument), Text(" "), function]);
            }
            TermNode::Cons(top, rest) => {
                let top = Part(top, Place::Function);
                self.pending.extend([Part(rest, Place::Alone), Text(" :: "), top]);
            }
            TermNode::Lam(body) => {
                self.draft.write(if place == Place::Body { " " } else { "\\" })?;
                self.binder(term, Variable, DEFAULT_VARIABLES)?;
                self.pending.extend([Unbind(Variable), Part(body, Place::Body)]);
            }
            TermNode::Mu(stack, body) => {
                self.draft.write("mu ")?;
                self.binder(term, Name, DEFAULT_NAMES)?;
                let [stack, body] = [stack, body].map(|part| Part(part, Place::Alone));
                self.pending.extend([Unbind(Name), body, Text("] "), stack, Text(". [")]);
            }
        }
        Ok(())
    }

    fn free(&mut self, free: Free, family: Family) -> Result<(), Limit> {
        self.draft.free(family, &free_text(self.terms, free, family))
    }

    fn binder(&mut self, term: TermId, family: Family, defaults: &[&str]) -> Result<(), Limit> {
        let hint = self.terms.binder_name(term).filter(|name| Dialect::Term.is_variable(name));
        let default = defaults[self.draft.depth(family) % defaults.len()];
        self.draft.bind(family, hint.unwrap_or(default))
    }
}
