//! Folding, as the paper does: an encoded term is shown as `⟦λx. x⟧`, a stack as `⟦t :: []⟧`, and
//! a definition by its name. The text is for people, and does not read back.

mod arrange;
mod printer;
mod terms;
#[cfg(test)]
mod tests;

use crate::base::budget::Budget;
use crate::encoding::{Encoding, Role};
use crate::engine::is_hole;
use crate::machine::Spec;
use crate::process::{Chan, Node, ProcId, Store};
use crate::term::{TermId, Terms};

/// Decoding one part gives up after so many ticks.
const MOST_DECODING: u64 = 1 << 20;

/// The data of the machines with environments that is shown as a call of its definition.
const CALLS: [(&str, Kind); 8] = [
    ("Cons", Kind::Stack),
    ("Arg", Kind::Stack),
    ("Fun", Kind::Stack),
    ("Env", Kind::Stack),
    ("Clos", Kind::Definition),
    ("Waiting", Kind::Definition),
    ("Grab", Kind::Definition),
    ("Suk", Kind::Definition),
];

/// What a process folds to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A term, or by value a value.
    Term,
    /// A stack or an environment.
    Stack,
    Definition,
    /// A part that was left out of a huge state.
    Hole,
}

enum Fold {
    Decoded(Role, TermId),
    Call(&'static str, Kind, Vec<ProcId>),
    Named,
    Hole,
}

/// Folds the processes of one store, and remembers what it has decoded.
pub(crate) struct Folder {
    encoding: Option<Encoding>,
    terms: Terms,
    uses_names: bool,
    /// Decoding gave up on a part of twice this size, and tries none as large again.
    too_large: u64,
}

impl Folder {
    /// Folds the store's definitions, and the data of a machine, whose texts it reads into `store`.
    pub(crate) fn new(store: &mut Store, spec: Option<Spec>) -> Self {
        let encoding = spec.and_then(|spec| Encoding::new(spec, store).ok());
        let encoding = encoding.map(|encoding| encoding.with_holes(is_hole));
        Folder { encoding, uses_names: true, ..Folder::bare() }
    }

    /// The same, for the machine whose channels are among the `hidden` ones, if there is one.
    pub(crate) fn recognising(store: &mut Store, hidden: &[Chan]) -> Self {
        Folder::new(store, Encoding::recognise(store, hidden))
    }

    /// Folds nothing, as `--unfold` asks.
    pub(crate) fn bare() -> Self {
        Folder { encoding: None, terms: Terms::default(), uses_names: false, too_large: u64::MAX }
    }

    /// What `process`, which may be open, folds to. [`Folder::part`] then gives its label.
    pub(crate) fn kind(&mut self, store: &mut Store, process: ProcId) -> Option<Kind> {
        Some(match self.fold(store, process)? {
            Fold::Decoded(Role::Stack, _) => Kind::Stack,
            Fold::Decoded(..) => Kind::Term,
            Fold::Call(_, kind, _) => kind,
            Fold::Named => Kind::Definition,
            Fold::Hole => Kind::Hole,
        })
    }

    /// A process in at most `width` characters, folded wherever it can be. `outer` names its loose
    /// variables, from index 0.
    pub(crate) fn part(
        &mut self,
        store: &mut Store,
        process: ProcId,
        outer: &[&str],
        width: usize,
    ) -> String {
        printer::print(self, store, printer::Task::Part(process), outer, width)
    }

    /// The same for a state, or for some of its components: its messages stay in sight.
    pub(crate) fn state(&mut self, store: &mut Store, state: ProcId, width: usize) -> String {
        printer::print(self, store, printer::Task::Components(state, 0), &[], width)
    }

    fn fold(&mut self, store: &mut Store, process: ProcId) -> Option<Fold> {
        match store.node(process) {
            Node::Var(_) | Node::Par([]) => return None,
            Node::Out(chan, _) if is_hole(store, chan) => return Some(Fold::Hole),
            _ => {}
        }
        let is_named = self.uses_names && store.definition_name(process).is_some();
        self.decode(store, process)
            .or(is_named.then_some(Fold::Named))
            .or_else(|| self.call(store, process))
    }

    fn decode(&mut self, store: &mut Store, process: ProcId) -> Option<Fold> {
        let size = u64::from(store.size(process));
        let encoding = self.encoding.as_mut().filter(|_| size < self.too_large)?;
        let budget = Budget::unbounded().with_ticks(MOST_DECODING);
        // With environments a stack is data of another kind: see `CALLS`.
        let roles = [Role::Term, Role::Value, Role::Stack];
        for &role in &roles[..if encoding.spec().has_environments() { 1 } else { 3 }] {
            match encoding.decode(store, &mut self.terms, process, role, &budget) {
                Ok(Some(term)) => return Some(Fold::Decoded(role, term)),
                Ok(None) => {}
                Err(_) => {
                    self.too_large = size / 2;
                    break;
                }
            }
        }
        None
    }

    fn call(&self, store: &mut Store, process: ProcId) -> Option<Fold> {
        let encoding = self.encoding.as_ref().filter(|it| it.spec().has_environments())?;
        CALLS.into_iter().find_map(|(name, kind)| {
            Some(Fold::Call(name, kind, encoding.arguments(store, name, process)?))
        })
    }
}
