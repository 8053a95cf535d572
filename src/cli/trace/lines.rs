//! A line for each step, as text or as JSON.

use super::fit::{BAR, SHORTEST_CUT};
use super::table::{Row, Table};
use crate::analysis::trace::{Move, Tracer};
use crate::base::budget::Budget;
use crate::cli::failure::Failure;
use crate::cli::options::OutputOptions;
use crate::cli::output;
use crate::process::{self, ProcId, Store};
use crate::render::fold::Folder;
use crate::render::greek::greek;
use crate::source::{Style, is_cut};
use crate::{Limit, machine};
use serde_json::json;

/// A folded text has no `def` to keep it small, so even `--full` and `--json` bound it.
const WIDEST: usize = 100_000;
const MOST_RENAMINGS: usize = 20;

pub(super) struct Lines<'a> {
    folder: Folder,
    options: &'a OutputOptions,
    table: Table,
}

impl<'a> Lines<'a> {
    pub(super) fn new(tracer: &Tracer, folder: Folder, options: &'a OutputOptions) -> Self {
        let renamings = tracer.companion.iter().flat_map(|companion| companion.renamings());
        let mut renamings: Vec<String> = renamings.take(MOST_RENAMINGS + 1).collect();
        if let Some(last) = renamings.get_mut(MOST_RENAMINGS) {
            *last = "…".into();
        }
        if !renamings.is_empty() {
            output::note(format_args!("what is free gets a number: {}", renamings.join(", ")));
        }
        let table = Table::new(!options.quiet, tracer.companion.is_some(), options.full);
        Lines { folder, options, table }
    }

    /// Shows the move that the tracer has just made, or without one its first state.
    pub(super) fn add(
        &mut self,
        tracer: &mut Tracer,
        made: Option<Move>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let OutputOptions { json, quiet, full } = *self.options;
        let width = if json || full { WIDEST } else { self.table.width() };
        let fired = made.and_then(|made| made.fired);
        let configuration = tracer.companion.as_ref().and_then(|it| {
            let config = if made.is_some() { fired?.next? } else { it.start };
            Some(machine::show(&*it.machine, &it.terms, config, width, budget))
        });
        let configuration = configuration.transpose()?;
        let rule = fired.map(|fired| fired.rule.to_string());
        let channel = made.map(|made| tracer.store.chan_name(made.receiver.chan).to_owned());
        let is_flag = made.is_some_and(|made| made.message.is_none());
        let (step, state, store) = (tracer.steps(), tracer.state(), &mut tracer.store);
        let whole = |store: &Store| process::print(store, state, Style::Shared, budget);
        if json {
            let fields = [
                (if is_flag { "flag" } else { "channel" }, channel),
                ("rule", rule),
                ("configuration", configuration),
                ("process", (!quiet).then(|| whole(store)).transpose()?),
            ];
            let mut object = json!({ "step": step });
            for (name, text) in fields.into_iter().filter(|field| field.1.is_some()) {
                object[name] = text.into();
            }
            return output::line(object);
        }
        let newest = made.map_or(ProcId::NIL, |made| made.result);
        let (mut process, least) = (Vec::new(), if full { WIDEST } else { SHORTEST_CUT });
        if !quiet {
            process = self.components(store, state, newest, (width, least), budget)?;
        }
        if full && process.iter().any(|text| is_cut(text)) {
            process = vec![whole(store)?.replace('\n', " ")];
        }
        self.table.add(Row {
            step: if is_flag { "flag".into() } else { step.to_string() },
            channel: channel.unwrap_or_default(),
            process,
            rule: rule.unwrap_or_default(),
            machine: greek(&configuration.unwrap_or_default()),
        })
    }

    pub(super) fn finish(mut self) -> Result<(), Failure> {
        self.table.flush()?;
        if self.table.has_cut() && !self.options.full {
            output::note("long lines are shortened; --full prints all of them");
        }
        Ok(())
    }

    /// The components of a state, with those of `newest` first so that they stay in sight. Those
    /// for which `width` has no room, even if each were cut to `least` characters, are one `…`.
    fn components(
        &mut self,
        store: &mut Store,
        state: ProcId,
        newest: ProcId,
        (width, least): (usize, usize),
        budget: &Budget,
    ) -> Result<Vec<String>, Limit> {
        let new: Vec<ProcId> = store.parts(newest).map(|part| part.0).collect();
        let (new, old): (Vec<_>, Vec<_>) =
            store.parts(state).partition(|part| new.binary_search(&part.0).is_ok());
        let (mut texts, mut length) = (Vec::new(), 0);
        for part in new.into_iter().chain(old) {
            if length > width {
                texts.push("…".into());
                break;
            }
            budget.poll()?;
            let copies = store.multiset([part])?;
            let text = self.folder.state(store, copies, width);
            length += text.chars().count().min(least) + BAR.len();
            texts.push(text);
        }
        Ok(if texts.is_empty() { vec!["0".into()] } else { texts })
    }
}
