//! The nodes and arrows of one state: the part of its graph that is nearest to the top.
//!
//! The store shares `x` in `a(x).x | b(x).x`, but a picture must not, as the two have different
//! binders. So an open process is one node only where its variables are the same.

use super::{DrawOptions, name, typeset};
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::human::count;
use crate::base::limits::Limit;
use crate::base::walk::walk;
use crate::process::{Barb, Chan, Node, Part, ProcId, Store};
use crate::render::fold::{Folder, Kind};

const FOLDED_WIDTH: usize = 160;
/// Up to this size, an open process is also shared between places of different depths.
const LARGEST_SPELLED: u32 = 64;
/// A variable that is not found in so many ticks is taken to be used.
const MOST_SEARCHING: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Message(Chan),
    Receiver(Chan),
    /// A `|`, or the state `0`.
    Parallel,
    /// With the number of its binder.
    Variable(usize),
    Folded(Kind),
    Cut,
}

pub(super) struct Item {
    pub(super) form: Form,
    pub(super) text: String,
    /// What it folds to, if it is drawn open all the same.
    pub(super) caption: String,
    pub(super) process: ProcId,
    /// The number of its copies that stand at the top of the state.
    pub(super) copies: u64,
    /// Whether it can communicate now.
    pub(super) is_active: bool,
    /// The nearest receiver around it, if it is open.
    scope: Option<usize>,
    variable: String,
}

pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) copies: u64,
}

/// The components of the state come first.
pub(super) struct Scene {
    pub(super) items: Vec<Item>,
    pub(super) arrows: Vec<Arrow>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Stored(ProcId, Option<usize>),
    Spelled(String),
}

struct Builder<'a> {
    store: &'a mut Store,
    folder: &'a mut Folder,
    options: &'a DrawOptions,
    budget: &'a Budget,
    scene: Scene,
    known: Map<Key, usize>,
}

impl Scene {
    pub(super) fn of(
        store: &mut Store,
        folder: &mut Folder,
        state: ProcId,
        options: &DrawOptions,
        budget: &Budget,
    ) -> Result<Scene, Limit> {
        let scene = Scene { items: Vec::new(), arrows: Vec::new() };
        let mut builder = Builder { store, folder, options, budget, scene, known: Map::default() };
        builder.components(state)?;
        let mut next = 0;
        while next < builder.scene.items.len() {
            builder.children(next)?;
            next += 1;
        }
        Ok(builder.scene)
    }
}

impl Builder<'_> {
    fn components(&mut self, state: ProcId) -> Result<(), Limit> {
        let barbs: Set<Barb> = self.store.barbs(state, &[]).into_iter().collect();
        let is_active =
            |chan| [Barb::Output(chan), Barb::Input(chan)].iter().all(|it| barbs.contains(it));
        // If they do not all fit, each barb of a possible communication gets its turn first.
        let (mut turns, mut ranked) = (Map::<Barb, usize>::default(), Vec::new());
        for (part, copies) in self.store.parts(state) {
            self.budget.tick()?;
            let (chan, barb) = match self.store.node(part) {
                Node::Out(chan, _) => (chan, Barb::Output(chan)),
                Node::In(chan, _) => (chan, Barb::Input(chan)),
                _ => continue,
            };
            let turn = *turns.entry(barb).and_modify(|turn| *turn += 1).or_default();
            ranked.push((!is_active(chan), turn, chan, barb, part, copies));
        }
        ranked.sort_unstable();
        let left_out = ranked.len().saturating_sub(self.options.max_nodes);
        ranked.truncate(self.options.max_nodes);
        ranked.sort_unstable_by_key(|&(is_idle, turn, chan, barb, ..)| (is_idle, chan, barb, turn));
        for (is_idle, _, _, barb, part, copies) in ranked {
            let is_opened = !is_idle || matches!(barb, Barb::Output(_));
            let item = self.item(part, None, is_opened)?;
            self.add(Key::Stored(part, None), Item { copies, is_active: !is_idle, ..item });
        }
        let last = match left_out {
            _ if state == ProcId::NIL => Item::new(Form::Parallel, "0".into()),
            0 => return Ok(()),
            more => Item::cut(more),
        };
        self.scene.items.push(Item { copies: 1, ..last });
        Ok(())
    }

    fn children(&mut self, from: usize) -> Result<(), Limit> {
        let Item { form, process, scope, .. } = self.scene.items[from];
        let (children, scope): (Vec<Part>, _) = match (form, self.store.node(process)) {
            (Form::Folded(_) | Form::Cut, _) | (_, Node::Var(_)) => return Ok(()),
            (_, Node::In(_, ProcId::NIL) | Node::Out(_, ProcId::NIL)) => return Ok(()),
            (_, Node::In(_, body)) => (vec![(body, 1)], Some(from)),
            (_, Node::Out(_, payload)) => (vec![(payload, 1)], scope),
            (_, Node::Par(parts)) => (parts.to_vec(), scope),
        };
        for (drawn, &(child, copies)) in children.iter().enumerate() {
            let Some(to) = self.place(child, scope)? else {
                self.scene.arrows.push(Arrow { from, to: self.scene.items.len(), copies: 1 });
                self.scene.items.push(Item::cut(children.len() - drawn));
                break;
            };
            self.scene.arrows.push(Arrow { from, to, copies });
        }
        Ok(())
    }

    /// The node of a process, unless there is no room for it or for an arrow to it.
    fn place(&mut self, process: ProcId, scope: Option<usize>) -> Result<Option<usize>, Limit> {
        let scope = scope.filter(|_| self.store.loose(process) > 0);
        let key = match scope {
            Some(_) if self.store.size(process) <= LARGEST_SPELLED => {
                Key::Spelled(self.spell(process, 0, scope))
            }
            _ => Key::Stored(process, scope),
        };
        Ok(match self.known.get(&key) {
            _ if self.scene.arrows.len() >= self.options.max_arrows() => None,
            Some(&known) => Some(known),
            None if self.known.len() >= self.options.max_nodes => None,
            None => {
                let item = self.item(process, scope, false)?;
                Some(self.add(key, item))
            }
        })
    }

    fn add(&mut self, key: Key, item: Item) -> usize {
        self.known.insert(key, self.scene.items.len());
        self.scene.items.push(item);
        self.scene.items.len() - 1
    }

    fn item(
        &mut self,
        process: ProcId,
        scope: Option<usize>,
        is_opened: bool,
    ) -> Result<Item, Limit> {
        self.budget.poll()?;
        let mut caption = String::new();
        if let Some(kind) = self.folder.kind(self.store, process) {
            let binders = binders(&self.scene, scope).take(self.store.loose(process) as usize);
            let outer: Vec<_> = binders.map(|at| self.scene.items[at].variable.as_str()).collect();
            caption = typeset(&self.folder.part(self.store, process, &outer, FOLDED_WIDTH));
            if kind == Kind::Hole {
                return Ok(Item::cut(1));
            } else if !is_opened {
                return Ok(Item { process, ..Item::new(Form::Folded(kind), caption) });
            }
            caption += " =";
        }
        let mut variable = String::new();
        let (form, text) = match self.store.node(process) {
            Node::Par(_) => (Form::Parallel, "|".into()),
            Node::Var(index) => {
                let binder = self.binder(scope, index);
                (Form::Variable(binder), self.scene.items[binder].variable.clone())
            }
            Node::Out(chan, payload) => {
                let slot = if payload == ProcId::NIL { " " } else { "•" };
                (Form::Message(chan), format!("{}⟨{slot}⟩", name(self.store.chan_name(chan))))
            }
            Node::In(chan, body) => {
                variable = self.variable(process, body, scope);
                let (chan_name, end) = (self.store.chan_name(chan), body == ProcId::NIL);
                let end = if end { ".0" } else { "" };
                (Form::Receiver(chan), format!("{}({variable}){end}", name(chan_name)))
            }
        };
        Ok(Item { caption, process, scope, variable, ..Item::new(form, text) })
    }

    /// A name for an input's variable that no input around it has, or `_` if it is not used.
    fn variable(&self, input: ProcId, body: ProcId, scope: Option<usize>) -> String {
        if !self.is_used(body) {
            return "_".into();
        }
        let around = binders(&self.scene, scope).map(|at| self.scene.items[at].variable.as_str());
        let taken: Set<&str> = around.collect();
        let stem = name(self.store.binder_name(input).filter(|&it| it != "_").unwrap_or("x"));
        let mut candidate = stem.clone();
        for number in 1.. {
            if !taken.contains(candidate.as_str()) {
                break;
            }
            candidate = format!("{stem}{number}");
        }
        candidate
    }

    fn is_used(&self, body: ProcId) -> bool {
        let budget = self.budget.with_ticks(MOST_SEARCHING);
        let found: Result<bool, Limit> = walk((body, 0), &budget, |(process, index), done| {
            Ok(match self.store.node(process) {
                _ if self.store.loose(process) <= index + 1 => self.store.loose(process) > index,
                Node::Var(_) => false,
                Node::In(_, body) => done.get((body, index + 1))?,
                Node::Out(_, payload) => done.get((payload, index))?,
                Node::Par(parts) => done.all(parts.iter().map(|it| (it.0, index)))?.contains(&true),
            })
        });
        found.unwrap_or(true)
    }

    fn binder(&self, scope: Option<usize>, index: u32) -> usize {
        binders(&self.scene, scope).nth(index as usize).expect("a state is closed")
    }

    /// A small process as text in which each loose variable is the number of its binder.
    fn spell(&self, process: ProcId, depth: u32, scope: Option<usize>) -> String {
        let inner = |process, depth| self.spell(process, depth, scope);
        match self.store.node(process) {
            _ if self.store.loose(process) <= depth => format!("#{}", process.index()),
            Node::Var(index) => format!("@{}", self.binder(scope, index - depth)),
            Node::In(chan, body) => format!("{}?{}", chan.index(), inner(body, depth + 1)),
            Node::Out(chan, payload) => format!("{}!{}", chan.index(), inner(payload, depth)),
            Node::Par(parts) => {
                let mut all: Vec<_> = parts.iter().map(|it| (inner(it.0, depth), it.1)).collect();
                all.sort_unstable();
                all.iter().map(|(part, copies)| format!("({copies}*{part})")).collect::<String>()
                    + ";"
            }
        }
    }
}

/// The receivers that bind the indices 0, 1, … in a scope.
fn binders(scene: &Scene, scope: Option<usize>) -> impl Iterator<Item = usize> {
    std::iter::successors(scope, |&at| scene.items[at].scope)
}

impl Item {
    fn new(form: Form, text: String) -> Self {
        let (caption, variable, process) = (String::new(), String::new(), ProcId::NIL);
        Item { form, text, caption, process, copies: 0, is_active: false, scope: None, variable }
    }

    fn cut(parts: usize) -> Self {
        Item::new(
            Form::Cut,
            if parts == 1 { "…".into() } else { format!("… {} more", count(parts)) },
        )
    }
}
