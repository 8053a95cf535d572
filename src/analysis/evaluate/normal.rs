//! The run of an `nf` machine: every argument is entered in turn, the leftmost first.

use super::tree::{Head, Place, Tree};
use super::{Stage, Work};
use crate::analysis::flagged::{Event, Unfold};
use crate::analysis::run::Outcome;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::steps::Steps;
use crate::machine::Numbering;
use crate::term::{TermId, Terms};

pub(super) struct Normalizing<S: Unfold> {
    system: S,
    term: TermId,
    /// Made by the first run.
    cursor: Option<S::Cursor>,
    tree: Tree,
    /// Where the node that is being read stands.
    place: Place,
    /// Its variable, and how many arguments were waiting before its own.
    variable: (u32, usize),
    /// The arguments that are yet to be entered, the next one last.
    waiting: Vec<(S::Argument, Place)>,
}

impl<S: Unfold> Normalizing<S> {
    pub(super) fn new(system: S, term: TermId, numbering: Numbering) -> Self {
        Normalizing {
            system,
            term,
            cursor: None,
            tree: Tree::new(numbering),
            place: Place::default(),
            variable: (0, 0),
            waiting: Vec::new(),
        }
    }

    fn unfold(&mut self, budget: &Budget) -> Result<(), Outcome> {
        let Normalizing { system, tree, place, variable, waiting, .. } = self;
        let cursor = match &mut self.cursor {
            Some(cursor) => cursor,
            absent => {
                let first = system.start(self.term, tree.fresh(), budget);
                absent.insert(system.cursor(first.map_err(Outcome::Limit)?))
            }
        };
        loop {
            match system.next(cursor, budget)? {
                Event::Lambda { name } => {
                    tree.push(*place, Head::Lambda, name);
                    *place = place.body();
                }
                Event::Variable(number) => *variable = (number, waiting.len()),
                Event::Argument(argument) => waiting.push((argument, place.argument())),
                Event::Done { name } => {
                    let arguments = &mut waiting[variable.1..];
                    arguments.reverse();
                    tree.push(*place, tree.variable(*place, variable.0, arguments.len()), name);
                    let Some((argument, next)) = waiting.pop() else { return Ok(()) };
                    system.enter(cursor, argument);
                    *place = next;
                }
            }
        }
    }
}

impl<S: Unfold> Stage for Normalizing<S> {
    fn run(&mut self, stop_at: Option<Steps>, budget: &Budget) -> Outcome {
        self.system.stop_at(stop_at);
        let outcome = self.unfold(budget).err().unwrap_or(Outcome::Stopped);
        if matches!(outcome, Outcome::Cycle { .. } | Outcome::Diverges) {
            self.tree.end_at_bottom();
        }
        outcome
    }

    fn work(&self) -> Work {
        Work::of(&self.system)
    }

    fn terms(&mut self) -> &mut Terms {
        self.system.terms()
    }

    fn result(&mut self, budget: &Budget) -> Result<Option<TermId>, Limit> {
        self.known(usize::MAX, budget)
    }

    fn known(&mut self, nodes: usize, budget: &Budget) -> Result<Option<TermId>, Limit> {
        self.tree.build(self.system.terms(), nodes, budget).map(Some)
    }
}
