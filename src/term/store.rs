//! Hash-consed λ- and λμ-terms: equal ids mean equal up to renaming.

use crate::base::hash::Map;
use crate::base::intern::Index;
use crate::base::names::{Names, Symbol};

/// A term or a stack in a [`Terms`]. Its children have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A free variable or name: as the user wrote it, or as a machine numbers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Free {
    Named(Symbol),
    Numbered(u32),
}

/// Variables and μ-names are two separate families of de Bruijn indices, each from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TermNode {
    Var(u32),
    Free(Free),
    Lam(TermId),
    App(TermId, TermId),
    /// `μ.[stack] body`, which binds name 0 in both. In a user's term the stack is a name.
    Mu(TermId, TermId),
    /// A stack: a bound name.
    Name(u32),
    /// A stack: a free name.
    FreeName(Free),
    /// A stack: a term on top of a stack.
    Cons(TermId, TermId),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    node: TermNode,
    loose: u32,
    loose_names: u32,
    size: u32,
    has_free: bool,
    has_mu: bool,
    binder: Option<Symbol>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Terms {
    entries: Vec<Entry>,
    index: Index,
    names: Names,
    definitions: Map<TermId, Symbol>,
}

impl Terms {
    pub(crate) fn add(&mut self, node: TermNode) -> TermId {
        let newest = match node {
            TermNode::Lam(body) => Some(body.0),
            TermNode::App(one, other) | TermNode::Mu(one, other) | TermNode::Cons(one, other) => {
                Some(one.max(other).0)
            }
            _ => None,
        };
        let vacancy = match self.index.find(node, newest, |id| self.node(TermId(id))) {
            Ok(id) => return TermId(id),
            Err(vacancy) => vacancy,
        };
        self.entries.push(self.summarise(node));
        TermId(self.index.insert(vacancy))
    }

    /// A binder that takes the name of its variable from the binder `model`.
    pub(crate) fn add_like(&mut self, model: TermId, node: TermNode) -> TermId {
        let (term, name) = (self.add(node), self.entries[model.index()].binder);
        let binder = &mut self.entries[term.index()].binder;
        *binder = binder.or(name);
        term
    }

    pub(crate) fn var(&mut self, index: u32) -> TermId {
        self.add(TermNode::Var(index))
    }

    pub(crate) fn lam(&mut self, body: TermId) -> TermId {
        self.add(TermNode::Lam(body))
    }

    pub(crate) fn app(&mut self, function: TermId, argument: TermId) -> TermId {
        self.add(TermNode::App(function, argument))
    }

    /// The stack that is the free name `top`.
    pub(crate) fn top(&mut self) -> TermId {
        let top = self.symbol("top");
        self.add(TermNode::FreeName(Free::Named(top)))
    }

    #[inline]
    pub(crate) fn node(&self, term: TermId) -> TermNode {
        self.entries[term.index()].node
    }

    /// One more than the highest loose variable, so 0 if there is none.
    pub(crate) fn loose(&self, term: TermId) -> u32 {
        self.entries[term.index()].loose
    }

    /// One more than the highest loose μ-name, so 0 if there is none.
    pub(crate) fn loose_names(&self, term: TermId) -> u32 {
        self.entries[term.index()].loose_names
    }

    /// Whether a free variable or a free name occurs, `top` included.
    pub(crate) fn has_free(&self, term: TermId) -> bool {
        self.entries[term.index()].has_free
    }

    pub(crate) fn has_mu(&self, term: TermId) -> bool {
        self.entries[term.index()].has_mu
    }

    /// The number of nodes as a tree, or `u32::MAX` if that is more.
    pub(crate) fn size(&self, term: TermId) -> u32 {
        self.entries[term.index()].size
    }

    /// The number of distinct terms and stacks.
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn symbol(&mut self, text: &str) -> Symbol {
        self.names.intern(text)
    }

    pub(crate) fn text(&self, symbol: Symbol) -> &str {
        self.names.text(symbol)
    }

    /// Suggests a name for what a `λ` or a `μ` binds. The first suggestion wins.
    pub(crate) fn name_binder(&mut self, binder: TermId, name: &str) {
        self.entries[binder.index()].binder.get_or_insert_with(|| self.names.intern(name));
    }

    pub(crate) fn binder_name(&self, binder: TermId) -> Option<&str> {
        self.entries[binder.index()].binder.map(|name| self.text(name))
    }

    /// Records that a definition stands for a closed term. The first name wins.
    pub(crate) fn name_definition(&mut self, term: TermId, name: &str) {
        self.definitions.entry(term).or_insert_with(|| self.names.intern(name));
    }

    pub(crate) fn definition_name(&self, term: TermId) -> Option<&str> {
        self.definitions.get(&term).map(|&name| self.text(name))
    }

    fn summarise(&self, node: TermNode) -> Entry {
        let (has_free, has_mu) = (false, false);
        let leaf =
            Entry { node, loose: 0, loose_names: 0, size: 1, has_free, has_mu, binder: None };
        let over = |above: Entry, child: TermId| {
            let child = &self.entries[child.index()];
            Entry {
                loose: above.loose.max(child.loose),
                loose_names: above.loose_names.max(child.loose_names),
                size: above.size.saturating_add(child.size),
                has_free: above.has_free | child.has_free,
                has_mu: above.has_mu | child.has_mu,
                ..above
            }
        };
        match node {
            TermNode::Var(index) => Entry { loose: index.saturating_add(1), ..leaf },
            TermNode::Name(index) => Entry { loose_names: index.saturating_add(1), ..leaf },
            TermNode::Free(_) | TermNode::FreeName(_) => Entry { has_free: true, ..leaf },
            TermNode::Lam(body) => {
                Entry { loose: self.loose(body).saturating_sub(1), ..over(leaf, body) }
            }
            TermNode::App(left, right) | TermNode::Cons(left, right) => {
                over(over(leaf, left), right)
            }
            TermNode::Mu(stack, body) => {
                let both = over(over(leaf, stack), body);
                Entry { loose_names: both.loose_names.saturating_sub(1), has_mu: true, ..both }
            }
        }
    }
}
