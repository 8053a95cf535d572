//! The binders around a place in a text.

use crate::base::hash::Map;

/// A stack of binders, each with a value, that finds the innermost of a name in constant time.
#[derive(Debug)]
pub(crate) struct Scope<'a, T = ()> {
    /// Each binder with the level of the one that it shadows.
    binders: Vec<(&'a str, Option<usize>, T)>,
    levels: Map<&'a str, usize>,
}

impl<T> Default for Scope<'_, T> {
    fn default() -> Self {
        Scope { binders: Vec::new(), levels: Map::default() }
    }
}

impl<'a, T> Scope<'a, T> {
    pub(crate) fn push(&mut self, name: &'a str, value: T) {
        let shadowed = self.levels.insert(name, self.binders.len());
        self.binders.push((name, shadowed, value));
    }

    pub(crate) fn pop(&mut self) -> (&'a str, T) {
        let (name, shadowed, value) = self.binders.pop().expect("each pop follows its push");
        match shadowed {
            Some(level) => self.levels.insert(name, level),
            None => self.levels.remove(name),
        };
        (name, value)
    }

    /// The de Bruijn index of the innermost binder of `name`.
    pub(crate) fn index(&self, name: &str) -> Option<u32> {
        self.levels.get(name).map(|level| (self.binders.len() - 1 - level) as u32)
    }

    pub(crate) fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.levels.get(name).map(|&level| &mut self.binders[level].2)
    }

    pub(crate) fn depth(&self) -> usize {
        self.binders.len()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.levels.keys().copied()
    }
}
