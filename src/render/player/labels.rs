//! The texts that parts fold to.

use super::table::{Index, Table, Texts};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::process::{Node, ProcId, Store};
use crate::render::fold::Folder;
use serde_json::json;
use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// A folded part shows so many characters. Opening it shows more.
const WIDTH: usize = 100;
/// These private characters stand for the loose variables, whose names the page picks.
const PLACEHOLDERS: RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';
/// `viz/player/process.js` draws no deeper, and folding all of a deep term would take long.
const MOST_DEPTH: u32 = 400;

pub(super) struct Labels {
    /// Pairs of a node and its text.
    pub(super) table: Table,
    folder: Folder,
    placeholders: Vec<String>,
    /// For each part that was looked at, how far below it all else was too.
    reach: Map<ProcId, u32>,
}

impl Labels {
    pub(super) fn new(folder: Folder) -> Self {
        let placeholders = PLACEHOLDERS.map(String::from).collect();
        Labels { table: Table::default(), folder, placeholders, reach: Map::default() }
    }

    /// Labels what can be drawn of `root`, whose parts are all among the `nodes`.
    pub(super) fn add(
        &mut self,
        store: &mut Store,
        root: ProcId,
        nodes: &Map<ProcId, Index>,
        texts: &mut Texts,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let mut pending = VecDeque::from([(root, MOST_DEPTH)]);
        while let Some((part, depth)) = pending.pop_front() {
            budget.tick()?;
            // Nothing is deeper than it is large, so a small part is done for good.
            let depth = depth.min(store.size(part));
            match self.reach.get(&part) {
                Some(&reach) if reach >= depth => continue,
                Some(_) => {}
                None => {
                    // The folder's work is bounded, but not counted.
                    budget.poll()?;
                    if let Some(label) = self.label(store, part) {
                        self.table.push(json!([nodes[&part], texts.add(&label)]));
                    }
                }
            }
            self.reach.insert(part, depth);
            match (store.node(part), depth.checked_sub(1)) {
                (Node::In(_, inner) | Node::Out(_, inner), Some(left)) => {
                    pending.push_back((inner, left));
                }
                (Node::Par(all), Some(left)) => pending.extend(all.iter().map(|it| (it.0, left))),
                _ => {}
            }
        }
        Ok(())
    }

    fn label(&mut self, store: &mut Store, part: ProcId) -> Option<String> {
        self.folder.kind(store, part)?;
        let loose = self.placeholders.iter().take(store.loose(part) as usize);
        let outer: Vec<&str> = loose.map(String::as_str).collect();
        let mut label = self.folder.part(store, part, &outer, WIDTH);
        if label.matches('⟦').count() > label.matches('⟧').count() {
            label.push('⟧');
        }
        Some(label)
    }
}
