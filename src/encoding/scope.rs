//! Where the binders of a term stand among the inputs of its encoding.

use crate::base::hash::Map;
use crate::base::names::next_id;

/// The two families of de Bruijn indices in a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Variable,
    Name,
}

/// A place in a process. The default is the top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    /// The number of inputs around it.
    pub(super) depth: u32,
    /// For each sort, the innermost of those inputs that stands for a binder.
    innermost: [u32; 2],
}

impl Scope {
    pub(super) fn deeper(self, inputs: u32) -> Scope {
        Scope { depth: self.depth + inputs, ..self }
    }
}

#[derive(Clone, Copy, Default)]
struct Binder {
    /// The depth of its body.
    depth: u32,
    /// The number of binders of its sort up to it.
    count: u32,
    outer: u32,
    /// A binder further out, at a skew-binary distance, so that a search takes logarithmic time.
    skip: u32,
}

pub(super) struct Scopes {
    /// The first stands for no binder.
    binders: Vec<Binder>,
    known: Map<(u32, u32), u32>,
}

impl Default for Scopes {
    fn default() -> Self {
        Scopes { binders: vec![Binder::default()], known: Map::default() }
    }
}

impl Scopes {
    /// `scope` with a binder whose body is `inputs` deeper. Its own depth stays.
    pub(super) fn bind(&mut self, mut scope: Scope, sort: Sort, inputs: u32) -> Scope {
        let (outer, depth) = (scope.innermost[sort as usize], scope.depth + inputs);
        let binders = &mut self.binders;
        scope.innermost[sort as usize] = *self.known.entry((outer, depth)).or_insert_with(|| {
            let near = binders[outer as usize];
            let far = binders[near.skip as usize];
            let is_even = near.count - far.count == far.count - binders[far.skip as usize].count;
            let skip = if is_even { far.skip } else { outer };
            binders.push(Binder { depth, count: near.count + 1, outer, skip });
            next_id(binders.len() - 1)
        });
        scope
    }

    /// The process's index for an index of the term.
    pub(super) fn process_index(&self, scope: Scope, sort: Sort, index: u32) -> u32 {
        let count = self.count(scope, sort);
        match count.checked_sub(index) {
            Some(wanted @ 1..) => scope.depth - self.find(scope, sort, |b| b.count > wanted).depth,
            _ => scope.depth + index - count,
        }
    }

    /// The term's index for an index of the process, unless its input is no binder of this sort.
    pub(super) fn term_index(&self, scope: Scope, sort: Sort, index: u32) -> Option<u32> {
        let count = self.count(scope, sort);
        let Some(wanted @ 1..) = scope.depth.checked_sub(index) else {
            return Some(count + index - scope.depth);
        };
        let binder = self.find(scope, sort, |binder| binder.depth > wanted);
        (binder.depth == wanted).then(|| count - binder.count)
    }

    fn count(&self, scope: Scope, sort: Sort) -> u32 {
        self.binders[scope.innermost[sort as usize] as usize].count
    }

    /// The innermost binder that is not too far in.
    fn find(&self, scope: Scope, sort: Sort, too_far_in: impl Fn(&Binder) -> bool) -> Binder {
        let mut binder = self.binders[scope.innermost[sort as usize] as usize];
        while too_far_in(&binder) {
            let far = self.binders[binder.skip as usize];
            binder = if too_far_in(&far) { far } else { self.binders[binder.outer as usize] };
        }
        binder
    }
}
