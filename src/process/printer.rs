//! Printing a process as text that reads back equal.

use super::store::{Node, Part, ProcId, Store};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::source::Family::Variable;
use crate::source::{DefinitionNames, Dialect, Draft, SMALLEST_NAMED, Style, repeated_parts};
use std::collections::BTreeMap;

/// Where parts are named, more copies than this are made by a definition that doubles.
const MOST_COPIES: u64 = 16;
/// A repeated open part is named only when it is this large, with its variables as parameters.
const SMALLEST_OPEN_NAMED: u32 = 1000;
const MOST_PARAMETERS: u32 = 256;
const DEFAULT_VARIABLES: [&str; 3] = ["x", "y", "z"];

pub(crate) fn print(
    store: &Store,
    root: ProcId,
    style: Style,
    budget: &Budget,
) -> Result<String, Limit> {
    let plan = if style.names_parts(store.size(root)) {
        Plan::new(store, root, budget)?
    } else {
        Plan { nodes: store.size(root).into(), ..Plan::default() }
    };
    let mut printer = Printer { store, plan: &plan, draft: Draft::new(style, plan.nodes, budget)? };
    for (&copies, name) in &plan.multipliers {
        printer.define_multiplier(name, copies)?;
    }
    for &part in &plan.order {
        printer.define(part)?;
    }
    printer.body(root)?;
    printer.draft.finish()
}

/// The definitions that the output starts with.
#[derive(Default)]
struct Plan {
    order: Vec<ProcId>,
    names: Map<ProcId, String>,
    /// For a number of copies, the definition that makes so many of its argument.
    multipliers: BTreeMap<u64, String>,
    nodes: u64,
}

impl Plan {
    fn new(store: &Store, root: ProcId, budget: &Budget) -> Result<Self, Limit> {
        let may_name = |part| match store.loose(part) {
            0 => store.size(part) >= SMALLEST_NAMED,
            loose => loose <= MOST_PARAMETERS && store.size(part) >= SMALLEST_OPEN_NAMED,
        };
        let (mut fresh, mut multipliers) = (DefinitionNames::default(), BTreeMap::new());
        let mut written = |(part, copies): Part| {
            if copies <= MOST_COPIES {
                return (part, copies);
            }
            for count in (0..copies.ilog2()).map(|halvings| copies >> halvings) {
                let name = || fresh.fresh(Some(&format!("Times{count}")), "Times");
                multipliers.entry(count).or_insert_with(name);
            }
            (part, 1)
        };
        let (order, nodes) =
            repeated_parts(root, budget, may_name, |part, children| match store.node(part) {
                Node::Var(_) => {}
                Node::In(_, child) | Node::Out(_, child) => children.push((child, 1)),
                Node::Par(parts) => children.extend(parts.iter().copied().map(&mut written)),
            })?;
        let is_usable = |name: &&str| {
            name.starts_with(char::is_uppercase) && Dialect::Process.is_variable(name)
        };
        let mut name = |part| fresh.fresh(store.definition_name(part).filter(is_usable), "D");
        let names = order.iter().map(|&part| (part, name(part))).collect();
        Ok(Plan { order, names, multipliers, nodes })
    }
}

enum Task<'a> {
    /// A process, by its name if it has one.
    Part(ProcId),
    /// The components that are left, of whose first so many copies are written already.
    Components(&'a [Part], u64),
    Text(&'static str),
    Unbind,
}

struct Printer<'a> {
    store: &'a Store,
    plan: &'a Plan,
    draft: Draft<'a>,
}

impl<'a> Printer<'a> {
    fn define_multiplier(&mut self, name: &str, copies: u64) -> Result<(), Limit> {
        let odd = if copies % 2 == 1 { " | P" } else { "" };
        self.draft.write(&match self.plan.multipliers.get(&(copies / 2)) {
            Some(half) => format!("def {name}(P) = {half}(P | P){odd};\n"),
            None => format!("def {name}(P) = P | P{odd};\n"),
        })
    }

    fn define(&mut self, part: ProcId) -> Result<(), Limit> {
        self.draft.write("def ")?;
        self.call(part, |draft, index| draft.bind(Variable, &format!("P{index}")))?;
        self.draft.write(" = ")?;
        self.body(part)?;
        (0..self.store.loose(part)).try_for_each(|_| self.draft.unbind(Variable))?;
        self.draft.write(";\n")
    }

    /// Writes the name of `part`, with what `argument` writes for each of its loose indices.
    fn call(
        &mut self,
        part: ProcId,
        argument: impl Fn(&mut Draft, u32) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.draft.free(Variable, &self.plan.names[&part])?;
        let loose = self.store.loose(part);
        for index in (0..loose).rev() {
            self.draft.write(if index + 1 == loose { "(" } else { ", " })?;
            argument(&mut self.draft, index)?;
        }
        self.draft.write(if loose > 0 { ")" } else { "" })
    }

    /// Writes `root` out, even if it has a name.
    fn body(&mut self, root: ProcId) -> Result<(), Limit> {
        let mut pending = Vec::new();
        self.node(root, &mut pending)?;
        while let Some(task) = pending.pop()
            && self.draft.has_room()?
        {
            match task {
                Task::Part(part) if self.plan.names.contains_key(&part) => {
                    self.call(part, |draft, index| draft.bound(Variable, index))?;
                }
                Task::Part(part) => self.node(part, &mut pending)?,
                Task::Components(parts, written) => self.component(parts, written, &mut pending)?,
                Task::Text(text) => self.draft.write(text)?,
                Task::Unbind => self.draft.unbind(Variable)?,
            }
        }
        Ok(())
    }

    fn node(&mut self, process: ProcId, pending: &mut Vec<Task<'a>>) -> Result<(), Limit> {
        match self.store.node(process) {
            Node::Var(index) => self.draft.bound(Variable, index)?,
            Node::Par([]) => self.draft.write("0")?,
            Node::Par(parts) => pending.push(Task::Components(parts, 0)),
            Node::Out(chan, payload) => {
                self.draft.write(self.store.chan_name(chan))?;
                self.draft.write("<")?;
                pending.push(Task::Text(">"));
                pending.extend((payload != ProcId::NIL).then_some(Task::Part(payload)));
            }
            Node::In(chan, body) => {
                self.draft.write(self.store.chan_name(chan))?;
                write_binder(self.store, &mut self.draft, process)?;
                pending.push(Task::Unbind);
                let is_wide = matches!(self.store.node(body), Node::Par([_, ..]));
                let is_bracketed = is_wide && !self.plan.names.contains_key(&body);
                self.draft.write(if is_bracketed { ".(" } else { "." })?;
                pending.extend(is_bracketed.then_some(Task::Text(")")));
                pending.push(Task::Part(body));
            }
        }
        Ok(())
    }

    fn component(
        &mut self,
        parts: &'a [Part],
        written: u64,
        pending: &mut Vec<Task<'a>>,
    ) -> Result<(), Limit> {
        let (part, copies) = parts[0];
        let multiplier = self.plan.multipliers.get(&copies).filter(|_| copies > MOST_COPIES);
        if multiplier.is_none() && written + 1 < copies {
            pending.extend([Task::Components(parts, written + 1), Task::Text(" | ")]);
        } else if parts.len() > 1 {
            pending.extend([Task::Components(&parts[1..], 0), Task::Text(" | ")]);
        }
        if let Some(name) = multiplier {
            self.draft.free(Variable, name)?;
            self.draft.write("(")?;
            pending.push(Task::Text(")"));
        }
        pending.push(Task::Part(part));
        Ok(())
    }
}

/// Writes `(x)` for an input and binds its variable. One without a name is written only if used.
pub(crate) fn write_binder(store: &Store, draft: &mut Draft, input: ProcId) -> Result<(), Limit> {
    match store.binder_name(input).filter(|name| Dialect::Process.is_variable(name)) {
        Some(name) => {
            draft.write("(")?;
            draft.bind(Variable, name)?;
            draft.write(")")
        }
        None => {
            let turn = draft.depth(Variable) % DEFAULT_VARIABLES.len();
            draft.bind_if_used(DEFAULT_VARIABLES[turn])
        }
    }
}
