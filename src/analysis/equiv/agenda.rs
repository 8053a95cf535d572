//! Fair turns for tasks that may split, and may never end.
//!
//! Every other turn goes round all tasks. That alone would let a bush of endless tasks crowd out one
//! deep task beside it. So the turns between go down the tree of splits, taking the two ways of each
//! fork in turn. That alone would starve the far end of a comb.

use std::collections::VecDeque;

/// Where a task waits, and where it is put back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lane(usize);

enum Kind<T> {
    /// Empty while its task is out, and once it has ended.
    Lane(Option<T>),
    /// The way whose turn it is, and the other. Both have a task.
    Fork([usize; 2]),
}

struct Node<T> {
    parent: Option<usize>,
    kind: Kind<T>,
}

pub(super) struct Agenda<T> {
    nodes: Vec<Node<T>>,
    unused: Vec<usize>,
    root: Option<usize>,
    /// Every lane. One that has ended leaves when it comes to the front.
    round: VecDeque<usize>,
    goes_round: bool,
    tasks: usize,
}

impl<T> Agenda<T> {
    pub(super) fn new(task: T) -> Self {
        Agenda {
            nodes: vec![Node { parent: None, kind: Kind::Lane(Some(task)) }],
            unused: Vec::new(),
            root: Some(0),
            round: [0].into(),
            goes_round: false,
            tasks: 1,
        }
    }

    /// The number of tasks that have not ended.
    pub(super) fn len(&self) -> usize {
        self.tasks
    }

    /// The task whose turn it is. Call [`Agenda::put`] before taking another.
    pub(super) fn take(&mut self) -> Option<(Lane, T)> {
        let root = self.root?;
        self.goes_round ^= true;
        if self.goes_round { self.go_round() } else { self.go_down(root) }
    }

    /// Puts what a task has become in its place: nothing if it has ended.
    pub(super) fn put(&mut self, Lane(lane): Lane, tasks: impl IntoIterator<Item = T>) {
        let mut tasks = tasks.into_iter();
        let Some(first) = tasks.next() else { return self.end(lane) };
        self.nodes[lane].kind = Kind::Lane(Some(first));
        for task in tasks {
            let other = self.add(Kind::Lane(Some(task)));
            let fork = self.add(Kind::Fork([other, lane]));
            self.replace(lane, fork);
            self.nodes[lane].parent = Some(fork);
            self.nodes[other].parent = Some(fork);
            self.round.push_back(other);
            self.tasks += 1;
        }
    }

    fn go_round(&mut self) -> Option<(Lane, T)> {
        loop {
            let lane = self.round.pop_front()?;
            if let Kind::Lane(task) = &mut self.nodes[lane].kind
                && let Some(task) = task.take()
            {
                self.round.push_back(lane);
                return Some((Lane(lane), task));
            }
            self.unused.push(lane);
        }
    }

    fn go_down(&mut self, mut node: usize) -> Option<(Lane, T)> {
        loop {
            match &mut self.nodes[node].kind {
                Kind::Lane(task) => return Some((Lane(node), task.take()?)),
                Kind::Fork(ways) => {
                    node = ways[0];
                    ways.reverse();
                }
            }
        }
    }

    fn end(&mut self, lane: usize) {
        self.tasks -= 1;
        let Some(fork) = self.nodes[lane].parent else {
            self.root = None;
            return;
        };
        if let Kind::Fork([first, second]) = self.nodes[fork].kind {
            self.replace(fork, if first == lane { second } else { first });
            self.unused.push(fork);
        }
    }

    /// Hangs `new` where `old` hangs.
    fn replace(&mut self, old: usize, new: usize) {
        let parent = self.nodes[old].parent;
        self.nodes[new].parent = parent;
        match parent.map(|parent| &mut self.nodes[parent].kind) {
            Some(Kind::Fork(ways)) => ways[usize::from(ways[1] == old)] = new,
            _ => self.root = Some(new),
        }
    }

    fn add(&mut self, kind: Kind<T>) -> usize {
        let node = Node { parent: None, kind };
        let Some(index) = self.unused.pop() else {
            self.nodes.push(node);
            return self.nodes.len() - 1;
        };
        self.nodes[index] = node;
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy)]
    enum Task {
        Bush,
        Loop,
        /// Has this far to go, and leaves a loop behind at each step if it is a comb.
        Deep(u32, bool),
    }

    fn turns_to_the_end(tasks: Vec<Task>) -> Option<usize> {
        let mut agenda = Agenda::new(Task::Loop);
        let (lane, _) = agenda.take()?;
        agenda.put(lane, tasks);
        (0..100_000).find(|_| {
            let (lane, task) = agenda.take().unwrap();
            let next = match task {
                Task::Deep(0, _) => return true,
                Task::Deep(far, true) => vec![Task::Loop, Task::Deep(far - 1, true)],
                Task::Deep(far, false) => vec![Task::Deep(far - 1, false)],
                Task::Bush => vec![Task::Bush; 2],
                Task::Loop => vec![Task::Loop],
            };
            agenda.put(lane, next);
            false
        })
    }

    #[test]
    fn neither_a_bush_nor_a_comb_starves_a_deep_task() {
        assert!(turns_to_the_end(vec![Task::Bush, Task::Deep(1000, false)]).unwrap() <= 4004);
        assert!(turns_to_the_end(vec![Task::Deep(100, true)]).unwrap() <= 11_000);
    }

    #[test]
    fn every_task_is_handed_out_once() {
        let (mut agenda, mut seen) = (Agenda::new(1), Vec::new());
        while let Some((lane, task)) = agenda.take() {
            seen.push(task);
            agenda.put(lane, [2 * task, 2 * task + 1].into_iter().filter(|&next| next < 1000));
        }
        seen.sort_unstable();
        assert_eq!((seen, agenda.len()), ((1..1000).collect(), 0));
    }
}
