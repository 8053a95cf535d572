//! Interned strings.

use super::hash::hash_of;
use hashbrown::HashTable;

/// A string in a [`Names`] table. Symbols count from 0 in order of first use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub(crate) fn at(index: usize) -> Self {
        Symbol(next_id(index))
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    texts: Vec<Box<str>>,
    table: HashTable<Symbol>,
}

impl Names {
    pub(crate) fn intern(&mut self, text: &str) -> Symbol {
        if let Some(symbol) = self.find(text) {
            return symbol;
        }
        let symbol = Symbol(next_id(self.texts.len()));
        self.texts.push(text.into());
        self.table.insert_unique(hash_of(text), symbol, |s| hash_of(&*self.texts[s.index()]));
        symbol
    }

    pub(crate) fn find(&self, text: &str) -> Option<Symbol> {
        self.table.find(hash_of(text), |&symbol| self.text(symbol) == text).copied()
    }

    pub(crate) fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.index()]
    }

    pub(crate) fn len(&self) -> usize {
        self.texts.len()
    }
}

/// The id after `len` others. Ids cannot run out, because [`super::memory::MOST`] is reached first.
#[inline]
pub(crate) fn next_id(len: usize) -> u32 {
    u32::try_from(len).expect("the memory limit keeps every arena below 2^32 entries")
}
