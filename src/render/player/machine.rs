//! The configurations of the machine, as fields that are linked lists of texts, so that a stack
//! shares its rest with the stacks before it.

use super::table::{ABSENT, Index, Table, Texts};
use crate::analysis::trace::Companion;
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::machine::{self, Config, Frame, MachineKind};
use crate::render::greek::greek;
use crate::source::Style;
use crate::term::{self, TermId};
use serde_json::json;

/// The characters of a term, of a frame of a stack, and of a configuration with environments.
const TERM_WIDTH: usize = 240;
const FRAME_WIDTH: usize = 100;
const LINE_WIDTH: usize = 300;

#[derive(Default)]
pub(super) struct Configurations {
    pub(super) table: Table,
    pub(super) cells: Table,
    indices: Map<Config, Index>,
    stacks: Map<TermId, Index>,
    /// The cell that holds just a text.
    singles: Map<Index, Index>,
}

impl Configurations {
    pub(super) fn add(
        &mut self,
        companion: &Companion,
        config: Config,
        texts: &mut Texts,
        budget: &Budget,
    ) -> Result<Index, Limit> {
        if let Some(&index) = self.indices.get(&config) {
            return Ok(index);
        }
        let (spec, mut fields) = (companion.machine.spec(), Vec::new());
        let (focus, stack, fresh) = match config {
            Config::Ev { term, stack, fresh } => (Some(("term", term)), Some(stack), Some(fresh)),
            Config::Ret { stack, value, fresh } => {
                (Some(("value", value)), Some(stack), Some(fresh))
            }
            Config::Co { stack, fresh } => (None, Some(stack), Some(fresh)),
            _ => {
                let Companion { machine, terms, .. } = companion;
                let line = machine::show(&**machine, terms, config, LINE_WIDTH, budget)?;
                fields.push(("state", self.single(texts.add(&greek(&line)))));
                (None, None, None)
            }
        };
        if let Some((caption, term)) = focus {
            let text = print(companion, term, TERM_WIDTH, budget)?;
            fields.push((caption, self.single(texts.add(&text))));
        }
        if let Some(stack) = stack {
            fields.push(("stack", self.stack(companion, stack, texts, budget)?));
        }
        if let Some(fresh) = fresh.filter(|_| spec.kind() == MachineKind::Nf) {
            let name = if spec.has_mu() { format!(", a{}", fresh.name) } else { String::new() };
            fields.push(("fresh", self.single(texts.add(&format!("f{}{name}", fresh.variable)))));
        }
        let fields = fields.into_iter().map(|(caption, cell)| json!([texts.add(caption), cell]));
        let index = self.table.push(fields.collect());
        self.indices.insert(config, index);
        Ok(index)
    }

    fn single(&mut self, text: Index) -> Index {
        *self.singles.entry(text).or_insert_with(|| self.cells.push(json!([text, ABSENT])))
    }

    fn stack(
        &mut self,
        companion: &Companion,
        stack: TermId,
        texts: &mut Texts,
        budget: &Budget,
    ) -> Result<Index, Limit> {
        let spec = companion.machine.spec();
        walk_with(&mut self.stacks, stack, budget, |stack, done| {
            let (word, top, rest) = match companion.terms.frame(stack) {
                Frame::Arg(top, rest) if spec.is_by_value() => ("arg ", Some(top), done.get(rest)?),
                Frame::Arg(top, rest) => ("", Some(top), done.get(rest)?),
                Frame::Fun(top, rest) => ("fun ", Some(top), done.get(rest)?),
                Frame::Bottom if spec.has_mu() => ("", Some(stack), ABSENT),
                Frame::Bottom => ("[]", None, ABSENT),
            };
            let top = top.map(|top| print(companion, top, FRAME_WIDTH, budget)).transpose()?;
            let text = texts.add(&format!("{word}{}", top.unwrap_or_default()));
            Ok(self.cells.push(json!([text, rest])))
        })
    }
}

fn print(
    companion: &Companion,
    term: TermId,
    width: usize,
    budget: &Budget,
) -> Result<String, Limit> {
    Ok(greek(&term::print(&companion.terms, term, Style::Short(width), budget)?))
}
