//! A folded process as one line, in work that its width bounds.

use super::arrange::Arrangement;
use super::terms::{Inside, Place};
use super::{Fold, Folder, Kind};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::encoding::Role;
use crate::engine::is_hole;
use crate::process::{Node, ProcId, Store, write_binder};
use crate::source::Family::{self, Variable};
use crate::source::{Draft, Style};
use crate::term::TermId;

/// More copies than this are written as `4 × P`.
const MOST_COPIES: u64 = 3;

pub(super) enum Task {
    Part(ProcId),
    /// A component, which is not folded if it is a message at the top of a state.
    Component(ProcId),
    /// The components of a process, from this one on.
    Components(ProcId, usize),
    Copies(fn(ProcId) -> Task, ProcId, u64),
    /// What follows a prefix or stands beside a `+`, in brackets if it needs them.
    Operand(ProcId),
    Term(TermId, Place, Inside),
    Text(&'static str),
    Unbind(Family),
}

pub(super) struct Printer<'a> {
    pub(super) folder: &'a mut Folder,
    store: &'a mut Store,
    outer: &'a [&'a str],
    pub(super) draft: Draft<'a>,
    pub(super) pending: Vec<Task>,
    /// The state that is being printed, if it is one.
    state: Option<ProcId>,
}

pub(super) fn print(
    folder: &mut Folder,
    store: &mut Store,
    task: Task,
    outer: &[&str],
    width: usize,
) -> String {
    let budget = Budget::unbounded();
    let state = if let Task::Components(state, _) = task { Some(state) } else { None };
    let printed = Draft::new(Style::Short(width), 0, &budget).and_then(|draft| {
        Printer { folder, store, outer, draft, pending: vec![task], state }.finish()
    });
    printed.unwrap_or_else(|_| "…".into())
}

impl Printer<'_> {
    fn finish(mut self) -> Result<String, Limit> {
        while let Some(task) = self.pending.pop()
            && self.draft.has_room()?
        {
            match task {
                Task::Component(part) if self.is_message(part) => self.node(part)?,
                Task::Part(part) | Task::Component(part) => self.part(part)?,
                Task::Components(process, next) => self.components(process, next)?,
                Task::Copies(task, part, copies) => self.copies(task, part, copies)?,
                Task::Operand(part) => self.operand(part)?,
                Task::Term(term, place, inside) => self.term(term, place, inside)?,
                Task::Text(text) => self.draft.write(text)?,
                Task::Unbind(family) => self.draft.unbind(family)?,
            }
        }
        self.draft.finish()
    }

    fn is_message(&self, part: ProcId) -> bool {
        matches!(self.store.node(part), Node::Out(chan, _) if !is_hole(self.store, chan))
    }

    fn part(&mut self, process: ProcId) -> Result<(), Limit> {
        match self.folder.fold(self.store, process) {
            None => self.node(process),
            Some(Fold::Hole) => self.draft.write("…"),
            Some(Fold::Named) => {
                self.draft.free(Variable, self.store.definition_name(process).unwrap_or_default())
            }
            Some(Fold::Decoded(role, term)) => {
                let place = if role == Role::Stack { Place::Stack } else { Place::Alone };
                let close = if role == Role::Value { "⟧ᵥ" } else { "⟧" };
                self.pending
                    .extend([Task::Text(close), Task::Term(term, place, Inside::default())]);
                self.draft.write("⟦")
            }
            Some(Fold::Call(name, kind, arguments)) => self.call(name, kind, &arguments),
        }
    }

    /// `Clos(T, E)`. A stack's last argument is its rest: `Arg(S, E) :: P`, or just `H :: P`.
    fn call(&mut self, name: &str, kind: Kind, mut arguments: &[ProcId]) -> Result<(), Limit> {
        if let (Kind::Stack, [top @ .., rest]) = (kind, arguments) {
            let rest = if *rest == ProcId::NIL { Task::Text("[]") } else { Task::Part(*rest) };
            self.pending.extend([rest, Task::Text(" :: ")]);
            arguments = top;
            if let ("Cons" | "Env", &[head]) = (name, top) {
                self.pending.push(Task::Part(head));
                return Ok(());
            }
        }
        self.pending.push(Task::Text(")"));
        let separated = arguments.iter().rev().flat_map(|&it| [Task::Text(", "), Task::Part(it)]);
        self.pending.extend(separated.skip(1));
        self.draft.write(&format!("{name}("))
    }

    fn node(&mut self, process: ProcId) -> Result<(), Limit> {
        match self.store.node(process) {
            Node::Var(index) => self.variable(index),
            Node::Par(_) => self.components(process, 0),
            Node::Out(chan, payload) => {
                self.pending.push(Task::Text(">"));
                self.pending.extend((payload != ProcId::NIL).then_some(Task::Part(payload)));
                self.draft.write(self.store.chan_name(chan))?;
                self.draft.write("<")
            }
            Node::In(chan, body) => {
                self.draft.write(self.store.chan_name(chan))?;
                write_binder(self.store, &mut self.draft, process)?;
                self.pending.extend([Task::Unbind(Variable), Task::Operand(body)]);
                self.draft.write(".")
            }
        }
    }

    fn operand(&mut self, process: ProcId) -> Result<(), Limit> {
        let is_bracketed = match self.folder.fold(self.store, process) {
            None => matches!(self.store.node(process), Node::Par([_, ..])),
            Some(fold) => matches!(fold, Fold::Call(_, Kind::Stack, _)),
        };
        self.pending.extend(is_bracketed.then_some(Task::Text(")")));
        self.pending.push(Task::Part(process));
        self.draft.write(if is_bracketed { "(" } else { "" })
    }

    fn components(&mut self, process: ProcId, next: usize) -> Result<(), Limit> {
        // No part of a state is the state itself.
        let task = if self.state == Some(process) { Task::Component } else { Task::Part };
        if let Some(Arrangement { branches, others }) = self.folder.arrange(self.store, process) {
            let sum = branches.iter().flat_map(|&it| [Task::Text(" + "), Task::Operand(it)]);
            let rest =
                others.iter().flat_map(|&(it, n)| [Task::Text(" | "), Task::Copies(task, it, n)]);
            let tasks: Vec<_> = sum.chain(rest).skip(1).collect();
            self.pending.extend(tasks.into_iter().rev());
            return Ok(());
        }
        let (part, copies, is_last) = match self.store.node(process) {
            Node::Par([]) => return self.draft.write("0"),
            Node::Par(parts) => (parts[next].0, parts[next].1, next + 1 == parts.len()),
            _ => (process, 1, true),
        };
        if !is_last {
            self.pending.extend([Task::Components(process, next + 1), Task::Text(" | ")]);
        }
        self.copies(task, part, copies)
    }

    fn copies(&mut self, task: fn(ProcId) -> Task, part: ProcId, copies: u64) -> Result<(), Limit> {
        self.pending.push(task(part));
        if copies > MOST_COPIES {
            return self.draft.write(&format!("{copies} × "));
        }
        self.pending.extend((1..copies).flat_map(|_| [Task::Text(" | "), task(part)]));
        Ok(())
    }

    pub(super) fn variable(&mut self, index: u32) -> Result<(), Limit> {
        let loose = (index as usize).checked_sub(self.draft.depth(Variable));
        match loose.and_then(|index| self.outer.get(index)) {
            Some(name) => self.draft.free(Variable, name),
            None => self.draft.bound(Variable, index),
        }
    }
}
