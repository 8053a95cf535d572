//! All that a collection must keep, saved states among it.

use super::Fast;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine::Saved;
use crate::engine::heap::{Age, Roots, Value};
use crate::engine::share::Marks;
use crate::engine::soup::{Item, Soup};
use std::sync::Arc;

/// With fewer snapshots than this, the ones that nobody holds are not looked for.
const FEW: usize = 32;

struct Snapshot {
    handle: Arc<usize>,
    items: Vec<Item>,
}

impl Snapshot {
    fn is_held(&self) -> bool {
        Arc::strong_count(&self.handle) > 1
    }
}

#[derive(Default)]
pub(super) struct Snapshots {
    all: Vec<Snapshot>,
    free: Vec<usize>,
    /// Those made since the last collection. Visiting one twice does no harm.
    young: Vec<usize>,
    /// The number of snapshots at which free ones are next looked for.
    next_search: usize,
}

impl Snapshots {
    /// An empty list, if possible one that has room already.
    pub(super) fn spare_list(&mut self) -> Vec<Item> {
        if self.free.is_empty() && self.all.len() >= self.next_search.max(FEW) {
            self.free.extend((0..self.all.len()).filter(|&index| !self.all[index].is_held()));
            self.next_search = 2 * (self.all.len() - self.free.len());
            if self.young.len() > self.all.len() {
                self.young.sort_unstable();
                self.young.dedup();
            }
        }
        let spare = self.free.last().map(|&index| std::mem::take(&mut self.all[index].items));
        let mut list = spare.unwrap_or_default();
        list.clear();
        list
    }

    pub(super) fn add(&mut self, items: Vec<Item>) -> Saved {
        let index = self.free.pop().unwrap_or_else(|| {
            self.all.push(Snapshot { handle: Arc::new(self.all.len()), items: Vec::new() });
            self.all.len() - 1
        });
        self.young.push(index);
        self.all[index].items = items;
        Saved(self.all[index].handle.clone())
    }

    pub(super) fn items(&self, saved: &Saved) -> &[Item] {
        &self.all[*saved.0].items
    }

    fn visit(&mut self, age: Age, visit: &mut impl FnMut(&mut Value)) {
        let mut visit_one = |snapshot: &mut Snapshot| {
            if !snapshot.is_held() {
                snapshot.items.clear();
            }
            snapshot.items.iter_mut().for_each(|item| visit(&mut item.1));
        };
        match age {
            Age::Young => self.young.drain(..).for_each(|index| visit_one(&mut self.all[index])),
            Age::All => self.all.iter_mut().for_each(visit_one),
        }
    }
}

struct State<'a> {
    soup: &'a mut Soup,
    work: &'a mut [(Value, u64)],
    held: [&'a mut [Value]; 2],
    snapshots: &'a mut Snapshots,
    marks: &'a mut Marks,
}

impl Roots for State<'_> {
    fn visit(&mut self, age: Age, visit: &mut impl FnMut(&mut Value)) {
        self.held.iter_mut().for_each(|values| values.iter_mut().for_each(&mut *visit));
        self.work.iter_mut().for_each(|work| visit(&mut work.0));
        self.soup.visit(age, visit);
        self.snapshots.visit(age, visit);
    }

    fn sweep(&mut self, age: Age, survivor: &impl Fn(Value) -> Option<Value>) {
        self.marks.sweep(age, survivor);
    }
}

impl Fast {
    /// Makes room for a few small objects.
    #[inline]
    pub(super) fn make_room(&mut self, budget: &Budget) -> Result<(), Limit> {
        if self.heap.has_room(0) { Ok(()) } else { self.collect(&mut [], 0, budget) }
    }

    /// Makes room for `words`, keeping `held` too.
    pub(super) fn collect(
        &mut self,
        held: &mut [Value],
        words: usize,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let Fast { heap, soup, work, thread, snapshots, marks, blocks, .. } = self;
        let count = if self.has_thread { 1 + blocks.shapes.roles(thread.shape).len() } else { 0 };
        let held = [held, &mut thread.values_mut()[..count]];
        heap.collect(&mut State { soup, work, held, snapshots, marks }, words, budget)
    }
}
