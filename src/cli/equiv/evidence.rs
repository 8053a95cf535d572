//! A witness or a relation, as text and as JSON. One that does not fit the limits is left out.

use crate::analysis::equiv::show_relation;
use crate::base::budget::Budget;
use crate::base::human;
use crate::cli::failure::Failure;
use crate::cli::options::OutputOptions;
use crate::cli::{output, report};
use crate::source::{Style, is_cut};
use crate::{Comparison, Limit, Term, Witness, term};
use serde_json::{Value, json};

/// Without `--full`, text shows so many pairs of a relation, and so many characters of each side.
const MOST_PAIRS: usize = 50;
const STATE_WIDTH: usize = 200;
/// What a flag takes as a JSON value, and then as text.
const BYTES_PER_FLAG: usize = 128;

pub(super) struct Evidence<'a> {
    pub(super) found: &'a Comparison,
    pub(super) options: &'a OutputOptions,
    pub(super) budget: Budget,
}

impl Evidence<'_> {
    pub(super) fn witness_json(&self) -> Option<Value> {
        self.witness(|witness| {
            let (mut object, side) = match witness {
                Witness::Flags { flags, side } => {
                    self.budget.reserve(flags.len().saturating_mul(BYTES_PER_FLAG))?;
                    (json!({ "flags": flags }), side)
                }
                Witness::Arguments { arguments, side } => {
                    (json!({ "arguments": self.texts(&arguments)? }), side)
                }
                Witness::Context { context, side } => (json!({ "context": context }), side),
            };
            object["side"] = side.name().into();
            Ok(object)
        })
    }

    pub(super) fn print_witness(&self) -> Result<(), Failure> {
        let line = self.witness(|witness| {
            Ok(match witness {
                Witness::Flags { flags, side } => {
                    format!("flags that only the {side} takes: {}", flags.join(" "))
                }
                Witness::Arguments { arguments, .. } if arguments.is_empty() => {
                    "arguments: none".into()
                }
                Witness::Arguments { arguments, .. } => {
                    format!("arguments: ({})", self.texts(&arguments)?.join(") ("))
                }
                Witness::Context { context, .. } => format!("context: {context}"),
            })
        });
        line.map_or(Ok(()), |line| report::print_text("witness", &self.shortened(line)))
    }

    pub(super) fn relation_json(&self) -> Option<Value> {
        let pairs = show_relation(&self.found.report, usize::MAX, &self.budget)?;
        self.note_unread();
        let pairs = pairs.map(|pair| pair.map(Value::from)).collect::<Result<Value, Limit>>();
        pairs.inspect_err(|&limit| report::left_out("the relation", limit)).ok()
    }

    pub(super) fn print_relation(&self) -> Result<(), Failure> {
        let (most, width) =
            if self.options.full { (usize::MAX, usize::MAX) } else { (MOST_PAIRS, STATE_WIDTH) };
        let Some(pairs) = show_relation(&self.found.report, width, &self.budget) else {
            return Ok(());
        };
        let all = pairs.len();
        output::line(format_args!("{}, up to renaming and identity", human::plural(all, "pair")))?;
        let mut is_abridged = all > most;
        for pair in pairs.take(most) {
            let pair = pair.inspect_err(|&limit| report::left_out("a part of the relation", limit));
            let Ok([left, right]) = pair else { break };
            is_abridged |= is_cut(&left) || is_cut(&right);
            output::line(format_args!("  {left}\n~ {right}"))?;
        }
        if is_abridged {
            output::note("the relation is shortened; --full or --json prints all of it");
        }
        self.note_unread();
        Ok(())
    }

    fn note_unread(&self) {
        if let unread @ 1.. = self.found.omitted_pairs() {
            let pairs = human::plural(unread, "pair");
            output::note(format_args!("the relation lacks {pairs}, checked but too large to read"));
        }
    }

    fn witness<T>(&self, show: impl FnOnce(Witness) -> Result<T, Limit>) -> Option<T> {
        let shown = self.found.witness_within(self.options.style(), &self.budget)?.and_then(show);
        shown.inspect_err(|&limit| report::left_out("the witness", limit)).ok()
    }

    fn texts(&self, terms: &[Term]) -> Result<Vec<String>, Limit> {
        let print = |t: &Term| term::print(&t.terms, t.root, self.options.style(), &self.budget);
        terms.iter().map(print).collect()
    }

    fn shortened(&self, line: String) -> String {
        match self.options.style() {
            Style::Short(most) => human::shortened(&line, most),
            _ => line,
        }
    }
}
