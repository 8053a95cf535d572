//! What every command that runs a process reports about the run.

use super::clock::Clock;
use super::failure::{Failure, explain};
use super::options::OutputOptions;
use super::{interrupt, output};
use crate::base::budget::Budget;
use crate::base::human;
use crate::process::{self, Chan, ProcId, Store};
use crate::render::fold::Folder;
use crate::render::units;
use crate::source::{Style, is_cut};
use crate::{Limit, Outcome, Steps, Verdict};
use serde_json::{Value, json};
use std::time::Duration;

/// Text output shows at most this many characters of a process or a term.
const SHORT_TEXT: usize = 2000;

/// A count as a JSON number, exact at any size.
pub(super) fn exact(steps: &Steps) -> Value {
    steps.to_string().parse().map_or(Value::Null, Value::Number)
}

/// The field `limit`.
pub(super) fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Steps => "steps",
        Limit::Time => "time",
        Limit::Memory => "memory",
        Limit::Interrupt => "interrupt",
    }
}

/// The fields `outcome`, and `period` or `limit`. Add more with `object["name"] = value`.
pub(super) fn outcome_json(outcome: Outcome) -> Value {
    match outcome {
        Outcome::Stopped => json!({ "outcome": "stopped" }),
        Outcome::Barb => json!({ "outcome": "barb" }),
        Outcome::Cycle { period } => json!({ "outcome": "cycle", "period": period }),
        Outcome::Diverges => json!({ "outcome": "diverges" }),
        Outcome::Limit(limit) => json!({ "outcome": "limit", "limit": limit_name(limit) }),
    }
}

/// The fields `verdict` and `reason`, and `limit` if one left the verdict unknown.
pub(super) fn verdict_json(verdict: Verdict, reason: &str, limit: Option<Limit>) -> Value {
    let mut object = json!({ "verdict": verdict.to_string(), "reason": reason });
    if let Some(limit) = limit {
        object["limit"] = limit_name(limit).into();
    }
    object
}

/// The work that a run took.
pub(super) struct Effort {
    pub(super) steps: Steps,
    /// The steps really taken; `Some` exactly when `--share` was given.
    pub(super) executed: Option<u64>,
    pub(super) time: Duration,
}

impl Effort {
    /// A rate over less time than this would measure only the start.
    const LEAST_TIME_FOR_RATE: Duration = Duration::from_millis(10);
    /// So would one over fewer steps, unless they were slow.
    const LEAST_STEPS_FOR_RATE: u64 = 1000;

    /// Whether `--share` was in vain. A limit before the first step may have cut the analysis short.
    pub(super) fn has_shared_nothing(&self, outcome: Outcome, is_sharing: bool) -> bool {
        let has_begun = |executed| executed > 0 || !matches!(outcome, Outcome::Limit(_));
        !is_sharing && self.executed.is_some_and(has_begun)
    }

    /// Adds the fields `steps`, `executed` and `seconds` to an object.
    pub(super) fn add_to(&self, object: &mut Value) {
        object["steps"] = exact(&self.steps);
        if let Some(executed) = self.executed {
            object["executed"] = executed.into();
        }
        object["seconds"] = self.time.as_secs_f64().into();
    }
}

/// `3 steps`, or for a longer run `9,000,000 steps (8,000 executed) in 20 ms, 400 k steps/s`.
impl std::fmt::Display for Effort {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&human::plural(&self.steps, "step"))?;
        if let Some(executed) = self.executed {
            write!(f, " ({} executed)", human::count(executed))?;
        }
        let taken = self.executed.unwrap_or(self.steps.saturating_u64());
        let is_long = taken >= Self::LEAST_STEPS_FOR_RATE || self.time.as_secs() > 0;
        if is_long && self.time >= Self::LEAST_TIME_FOR_RATE {
            let seconds = self.time.as_secs_f64();
            let rate = units::rate(taken as f64 / seconds);
            write!(f, " in {}, {rate} steps/s", units::seconds(seconds))?;
        }
        Ok(())
    }
}

impl OutputOptions {
    /// How to print a process or a term in the result.
    pub(super) fn style(&self) -> Style {
        if self.json || self.full { Style::Shared } else { Style::Short(SHORT_TEXT) }
    }
}

/// For the commands that show processes to people.
#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct FoldOptions {
    /// Show the bare process, without folding terms, stacks and definitions
    #[arg(long, help_heading = "Output")]
    pub(super) unfold: bool,
}

impl FoldOptions {
    /// The printer for the processes of one store, of which these channels are hidden.
    pub(super) fn printer(self, store: &mut Store, hidden: &[Chan]) -> Printer {
        Printer((!self.unfold).then(|| Folder::recognising(store, hidden)))
    }
}

/// Folds short text, which is for people. Text in any other style reads back.
pub(super) struct Printer(Option<Folder>);

impl Printer {
    pub(super) fn print(
        &mut self,
        store: &mut Store,
        state: ProcId,
        style: Style,
        budget: &Budget,
    ) -> Result<String, Limit> {
        match (&mut self.0, style) {
            (Some(folder), Style::Short(width)) => Ok(folder.state(store, state, width)),
            _ => process::print(store, state, style, budget),
        }
    }
}

/// `stopped after 3 steps`, and so on for each outcome of a run.
pub(super) fn headline(outcome: Outcome, effort: &Effort) -> String {
    match outcome {
        Outcome::Stopped => format!("stopped after {effort}"),
        Outcome::Barb => format!("the barb shows after {effort}"),
        Outcome::Cycle { period } => {
            format!("never stops: a cycle of period {}, found after {effort}", human::count(period))
        }
        Outcome::Diverges => format!("never stops: it grows for ever, found after {effort}"),
        Outcome::Limit(Limit::Interrupt) => format!("interrupted after {effort}"),
        Outcome::Limit(_) => format!("still running after {effort}"),
    }
}

/// The text of the final `what` ("state" or "term"), which `print` reads back and prints in the
/// clock's grace. `None` under `--quiet`, and after a note if the grace runs out.
pub(super) fn final_text(
    what: &str,
    options: &OutputOptions,
    clock: &Clock,
    print: impl FnOnce(Style, &Budget) -> Result<String, Limit>,
) -> Option<String> {
    let text = (!options.quiet).then(|| print(options.style(), &clock.afterwards()))?;
    text.inspect_err(|&limit| left_out(&format!("the final {what}"), limit)).ok()
}

/// Prints the text of a state or a term, and says how to get all of it if it was shortened.
pub(super) fn print_text(what: &str, text: &str) -> Result<(), Failure> {
    output::line(text)?;
    if is_cut(text) {
        output::note(format_args!("the {what} is shortened; --full or --json prints all of it"));
    }
    Ok(())
}

/// Says on standard error which limit ended the work, and what raises it. Ctrl-C needs no note.
pub(super) fn limit_reached(limit: Limit) {
    if limit != Limit::Interrupt {
        output::note(explain(limit));
    }
}

/// Says that `what`, like "the final state", did not fit the budget of `Clock::afterwards`.
pub(super) fn left_out(what: &str, limit: Limit) {
    let cause = match limit {
        Limit::Memory => "printing it needs more memory than --max-memory allows",
        Limit::Time if interrupt::monitor().is_interrupted() => "it would take too long to print",
        Limit::Steps | Limit::Time => "printing it needs more time than --timeout allows",
        Limit::Interrupt => "printing it was interrupted",
    };
    output::note(format_args!("{what} is left out: {cause}"));
}

/// Says that `--share` was given, but that the engine could prove nothing safe to share.
pub(super) fn nothing_shared() {
    output::note("nothing was shared: no part of this process was proved safe to remember");
}

/// Says that `--share` was given with `--direct`.
pub(super) fn no_process_to_share() {
    output::note("--share does not apply with --direct, which runs no process");
}
