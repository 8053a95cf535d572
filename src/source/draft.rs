//! Output with gaps for its variables, which get their names once every use is known.
//!
//! A binder may keep its name unless the binder that has the name so far is used in its scope.
//! The uses of each binder form a list in the order of the text, so that is one comparison.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::names::{Names, Symbol};

/// Up to this many nodes, [`Style::Shared`] names no part.
const LARGEST_PLAIN: u32 = 10_000;
/// About what a node takes in a draft and in its text.
const BYTES_PER_NODE: u64 = 24;
const NONE: u32 = u32::MAX;
const ELLIPSIS: char = '…';

/// How to print a process or a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// In full, never with `def`.
    #[cfg(any(test, feature = "cli"))]
    Plain,
    /// In full. Over 10,000 nodes, repeated parts are named with `def`.
    Shared,
    /// For people: at most so many characters, of which the last is `…` if more would follow.
    Short(usize),
}

impl Style {
    pub(crate) fn names_parts(self, size: u32) -> bool {
        self == Style::Shared && size > LARGEST_PLAIN
    }
}

/// Whether [`Style::Short`] left something out of `text`.
#[cfg(any(test, feature = "cli"))]
pub(crate) fn is_cut(text: &str) -> bool {
    text.ends_with(ELLIPSIS)
}

/// Variables and μ-names never capture each other.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    Variable,
    Name,
}

#[derive(Clone, Copy)]
enum Gap {
    Bind,
    /// A binder in brackets that is left out if it is never used.
    BindIfUsed,
    /// With the number of the binder's next use.
    Use(u32),
    Unbind,
}

#[derive(Clone, Copy)]
struct Mark {
    at: u32,
    binder: u32,
    gap: Gap,
}

/// Its uses and its end are numbers of marks. A free variable is a binder that never ends.
struct Binder {
    name: Symbol,
    family: Family,
    next_use: u32,
    last_use: u32,
    end: u32,
    shadowed: u32,
    /// The stem and the number of its name, if it could not keep its own.
    renamed: Option<(Symbol, u32)>,
}

/// What is known of a name.
#[derive(Clone, Copy)]
struct Slot {
    /// The innermost binder that has it, in each family.
    holders: [u32; 2],
    /// The last number that was put after it.
    suffix: u32,
}

pub(crate) struct Draft<'a> {
    text: String,
    marks: Vec<Mark>,
    binders: Vec<Binder>,
    scopes: [Vec<u32>; 2],
    names: Names,
    slots: Vec<Slot>,
    max_chars: usize,
    budget: &'a Budget,
}

impl<'a> Draft<'a> {
    /// A draft for about `nodes` nodes. Fails at once if they cannot fit.
    pub(crate) fn new(style: Style, nodes: u64, budget: &'a Budget) -> Result<Self, Limit> {
        let max_chars = match style {
            Style::Short(max_chars) => max_chars,
            _ if nodes >= u64::from(NONE) => return Err(Limit::Memory),
            _ => {
                budget.reserve(usize::try_from(nodes * BYTES_PER_NODE).unwrap_or(usize::MAX))?;
                usize::MAX
            }
        };
        Ok(Draft {
            text: String::new(),
            marks: Vec::new(),
            binders: Vec::new(),
            scopes: Default::default(),
            names: Names::default(),
            slots: Vec::new(),
            max_chars,
            budget,
        })
    }

    /// Whether more is wanted. To be asked before each node.
    pub(crate) fn has_room(&self) -> Result<bool, Limit> {
        self.budget.tick()?;
        Ok(!self.is_full(&self.text))
    }

    pub(crate) fn write(&mut self, text: &str) -> Result<(), Limit> {
        append(&mut self.text, text, self.budget)
    }

    /// The number of binders around the end of the draft.
    pub(crate) fn depth(&self, family: Family) -> usize {
        self.scopes[family as usize].len()
    }

    /// Writes a binder, as `wanted` if that captures nothing, and opens its scope.
    pub(crate) fn bind(&mut self, family: Family, wanted: &str) -> Result<(), Limit> {
        self.open(family, wanted, Gap::Bind)
    }

    /// Writes a variable's binder in brackets, or nothing if the variable turns out unused.
    pub(crate) fn bind_if_used(&mut self, wanted: &str) -> Result<(), Limit> {
        self.open(Family::Variable, wanted, Gap::BindIfUsed)
    }

    pub(crate) fn unbind(&mut self, family: Family) -> Result<(), Limit> {
        let binder = self.scopes[family as usize].pop().expect("each scope is closed once");
        self.binders[binder as usize].end = self.mark(binder, Gap::Unbind)?;
        Ok(())
    }

    /// Writes a de Bruijn index: by its name, or as `↑n` if it is loose.
    pub(crate) fn bound(&mut self, family: Family, index: u32) -> Result<(), Limit> {
        let scope = &self.scopes[family as usize];
        match scope.iter().nth_back(index as usize) {
            Some(&binder) => self.mention(binder),
            None => self.write(&format!("↑{}", index as usize - scope.len())),
        }
    }

    /// Writes a name that no binder may capture.
    pub(crate) fn free(&mut self, family: Family, name: &str) -> Result<(), Limit> {
        let name = self.intern(name);
        if self.holder(family, name) == NONE {
            self.slots[name.index()].holders[family as usize] = self.add_binder(family, name);
        }
        self.mention(self.holder(family, name))
    }

    pub(crate) fn finish(mut self) -> Result<String, Limit> {
        let (mut out, mut copied) = (String::new(), 0);
        for Mark { at, binder, gap } in std::mem::take(&mut self.marks) {
            self.budget.tick()?;
            if self.is_full(&out) {
                break;
            }
            append(&mut out, &self.text[copied..at as usize], self.budget)?;
            copied = at as usize;
            self.fill(binder, gap, &mut out)?;
        }
        append(&mut out, &self.text[copied..], self.budget)?;
        if out.len() > self.max_chars && out.chars().count() > self.max_chars {
            out = out.chars().take(self.max_chars.saturating_sub(1)).chain([ELLIPSIS]).collect();
        }
        Ok(out)
    }

    fn is_full(&self, text: &str) -> bool {
        text.len() / char::MAX.len_utf8() > self.max_chars
    }

    fn intern(&mut self, name: &str) -> Symbol {
        let symbol = self.names.intern(name);
        self.slots.resize(self.names.len(), Slot { holders: [NONE; 2], suffix: 0 });
        symbol
    }

    fn holder(&self, family: Family, name: Symbol) -> u32 {
        self.slots[name.index()].holders[family as usize]
    }

    fn add_binder(&mut self, family: Family, name: Symbol) -> u32 {
        let (next_use, last_use, end, shadowed, renamed) = (NONE, NONE, NONE, NONE, None);
        self.binders.push(Binder { name, family, next_use, last_use, end, shadowed, renamed });
        self.binders.len() as u32 - 1
    }

    fn open(&mut self, family: Family, wanted: &str, gap: Gap) -> Result<(), Limit> {
        let name = self.intern(wanted);
        let binder = self.add_binder(family, name);
        self.scopes[family as usize].push(binder);
        self.mark(binder, gap).map(drop)
    }

    fn mark(&mut self, binder: u32, gap: Gap) -> Result<u32, Limit> {
        if self.text.len().max(self.marks.len()) >= NONE as usize {
            return Err(Limit::Memory);
        }
        self.marks.push(Mark { at: self.text.len() as u32, binder, gap });
        Ok(self.marks.len() as u32 - 1)
    }

    fn mention(&mut self, binder: u32) -> Result<(), Limit> {
        let mark = self.mark(binder, Gap::Use(NONE))?;
        let binder = &mut self.binders[binder as usize];
        match std::mem::replace(&mut binder.last_use, mark) {
            NONE => binder.next_use = mark,
            previous => self.marks[previous as usize].gap = Gap::Use(mark),
        }
        Ok(())
    }

    fn fill(&mut self, id: u32, gap: Gap, out: &mut String) -> Result<(), Limit> {
        let binder = &mut self.binders[id as usize];
        match gap {
            Gap::Use(next) => binder.next_use = next,
            Gap::Bind => self.choose_name(id),
            // A binder without an end was cut short, and may be used in what is left out.
            Gap::BindIfUsed if binder.next_use == NONE && binder.end != NONE => return Ok(()),
            Gap::BindIfUsed => {
                out.push('(');
                self.fill(id, Gap::Bind, out)?;
                out.push(')');
                return Ok(());
            }
            Gap::Unbind => {
                self.release_name(id);
                return Ok(());
            }
        }
        append(out, self.names.text(self.binders[id as usize].name), self.budget)
    }

    fn choose_name(&mut self, id: u32) {
        let Binder { mut name, family, end, .. } = self.binders[id as usize];
        let rival = self.binders.get(self.holder(family, name) as usize);
        let mut renamed = None;
        if rival.is_some_and(|rival| rival.next_use < end) {
            let stem = self.names.text(name).trim_end_matches(|c: char| c.is_ascii_digit());
            let text = if stem.is_empty() { "x" } else { stem }.to_owned();
            let stem = self.intern(&text);
            while self.holder(family, name) != NONE {
                self.slots[stem.index()].suffix += 1;
                name = self.intern(&format!("{text}{}", self.slots[stem.index()].suffix));
            }
            renamed = Some((stem, self.slots[stem.index()].suffix));
        }
        let holder = &mut self.slots[name.index()].holders[family as usize];
        let shadowed = std::mem::replace(holder, id);
        let binder = &mut self.binders[id as usize];
        *binder = Binder { name, shadowed, renamed, ..*binder };
    }

    fn release_name(&mut self, id: u32) {
        let Binder { name, family, shadowed, renamed, .. } = self.binders[id as usize];
        if self.holder(family, name) == id {
            self.slots[name.index()].holders[family as usize] = shadowed;
        }
        // Only the last number is handed out again, so none is passed over twice.
        if let Some((stem, number)) = renamed
            && self.slots[stem.index()].suffix == number
        {
            self.slots[stem.index()].suffix -= 1;
        }
    }
}

fn append(out: &mut String, text: &str, budget: &Budget) -> Result<(), Limit> {
    if out.capacity() - out.len() < text.len() {
        budget.reserve(out.len() + text.len())?;
    }
    out.push_str(text);
    Ok(())
}
