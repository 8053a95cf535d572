//! Configurations, and the data in them. All of it is interned, so equal means equal up to renaming
//! of bound variables.

use crate::base::hash::Map;
use crate::base::names::next_id;
use crate::term::{TermId, TermNode, Terms};

/// The first unused numbers for free variables and names. Only `nf` machines count; elsewhere 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fresh {
    pub(crate) variable: u32,
    pub(crate) name: u32,
}

/// A state of a machine. The first three are those of the `eval` and `nf` machines, whose terms
/// have no loose index and whose stacks are read with [`Terms::frame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Config {
    /// Evaluates a term.
    Ev { term: TermId, stack: TermId, fresh: Fresh },
    /// By name: goes through the arguments of a free variable.
    Co { stack: TermId, fresh: Fresh },
    /// By value: hands a value to the stack.
    Ret { stack: TermId, value: TermId, fresh: Fresh },
    /// Evaluates a closure. `frees` has a stack for each free name that was given an argument.
    Run { closure: Closure, frees: List, stack: List },
    /// By value: hands the closure of an abstraction to the stack.
    Give { stack: List, value: Closure },
    /// Looks a bound name up in `rest`, to run the closure on the stack found.
    BoundName { index: u32, rest: List, closure: Closure, frees: List },
    /// Looks a free name up in `rest`, which is what is left of `frees`.
    FreeName { index: u32, rest: List, frees: List, waiting: Waiting },
    /// Generates a variable. `pending` holds the terms that are yet to be put in applications.
    Index { index: u32, pending: List, waiting: Option<Waiting> },
    /// Generates a term. The paper's counters are its [`Terms::loose`] and [`Terms::loose_names`].
    Term { term: TermId, pending: List, waiting: Option<Waiting> },
    /// Generates the name of a `μ` around `term`.
    Name { index: u32, term: TermId, pending: List, waiting: Option<Waiting> },
    /// Moves the stacks of `passed` back onto `frees`, whose last is `stack`.
    Rev { passed: List, frees: List, closure: Closure, stack: List },
}

impl Config {
    /// The terms and stacks in a configuration of an `eval` or `nf` machine, the head first.
    pub(crate) fn parts_mut(&mut self) -> impl Iterator<Item = &mut TermId> {
        let parts = match self {
            Config::Ev { term, stack, .. } | Config::Ret { value: term, stack, .. } => {
                [Some(term), Some(stack)]
            }
            Config::Co { stack, .. } => [Some(stack), None],
            _ => [None, None],
        };
        parts.into_iter().flatten()
    }
}

/// The top of a stack of an `eval` or `nf` machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// An argument, and the rest.
    Arg(TermId, TermId),
    /// By value: a function that waits for its argument, and the rest.
    Fun(TermId, TermId),
    /// The stack is a name. Without `μ` that is `top`, the empty stack.
    Bottom,
}

impl Terms {
    pub(crate) fn frame(&self, stack: TermId) -> Frame {
        match self.node(stack) {
            TermNode::Cons(argument, rest) => Frame::Arg(argument, rest),
            TermNode::App(function, rest) => Frame::Fun(function, rest),
            _ => Frame::Bottom,
        }
    }

    pub(crate) fn push_arg(&mut self, argument: TermId, stack: TermId) -> TermId {
        self.add(TermNode::Cons(argument, stack))
    }

    /// The frame is stored as the function applied to the rest of the stack.
    pub(crate) fn push_fun(&mut self, function: TermId, stack: TermId) -> TermId {
        self.app(function, stack)
    }
}

/// A list of [`Cell`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct List(u32);

impl List {
    pub(crate) const NIL: List = List(0);
}

/// A term, with closures for its loose variables and stacks for its loose names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Closure {
    pub(crate) term: TermId,
    pub(crate) env: List,
    pub(crate) stacks: List,
}

impl Closure {
    pub(super) fn closed(term: TermId) -> Self {
        Closure { term, env: List::NIL, stacks: List::NIL }
    }
}

/// An abstraction that has run out of arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Waiting {
    pub(crate) closure: Closure,
    /// In λμ: the free name that it met, and the stacks of the names before it, last first.
    pub(crate) name: u32,
    pub(crate) passed: List,
}

/// The head of a list, and its tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Nil,
    /// The free name that ends a stack of the λμ `app` machine.
    Name(u32),
    /// An entry of an environment, or an argument on a stack.
    Closure(Closure, List),
    /// By value: a function on a stack.
    Fun(Closure, List),
    Stack(List, List),
    Term(TermId, List),
}

#[derive(Clone, Debug)]
pub(super) struct Cells {
    all: Vec<Cell>,
    lists: Map<Cell, List>,
}

impl Cells {
    pub(super) fn new() -> Self {
        let mut cells = Cells { all: Vec::new(), lists: Map::default() };
        cells.add(Cell::Nil);
        cells
    }

    pub(super) fn add(&mut self, cell: Cell) -> List {
        *self.lists.entry(cell).or_insert_with(|| {
            self.all.push(cell);
            List(next_id(self.all.len() - 1))
        })
    }

    pub(super) fn get(&self, list: List) -> Cell {
        self.all[list.0 as usize]
    }
}
