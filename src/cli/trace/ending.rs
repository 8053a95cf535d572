//! How a trace ended, for people and as JSON.

use crate::analysis::trace::{Ending, Tracer};
use crate::base::budget::Budget;
use crate::base::human;
use crate::cli::clock::Clock;
use crate::cli::failure::{Failure, Status};
use crate::cli::options::OutputOptions;
use crate::cli::{output, report};
use crate::render::greek::greek;
use crate::source::Style;
use crate::{Limit, Outcome, process, term};
use serde_json::json;

const VALUE_WIDTH: usize = 200;
const MOST_OFFERS: usize = 20;

/// A run that can never take its next flag is a negative answer.
pub(super) fn status(tracer: &Tracer, ending: &Ending) -> Status {
    match ending {
        Ending::Run(Outcome::Limit(limit)) => (*limit).into(),
        _ if tracer.flags().1.is_empty() => Status::Answer,
        _ => Status::Negative,
    }
}

pub(super) fn sentence(tracer: &mut Tracer, ending: &Ending, budget: &Budget) -> String {
    let (sent, left) = tracer.flags();
    let mut after = format!("after {}", human::plural(tracer.steps(), "step"));
    if !sent.is_empty() {
        after += &format!(" and {}", human::plural(sent.len(), "flag"));
    }
    let next = left.first().cloned();
    match ending {
        Ending::Waiting(offers) => format!("waits for {} {after}", either(offers)),
        Ending::Refused(offers) => {
            let instead = match offers[..] {
                [] => "it has stopped".into(),
                _ => format!("it waits for {}", either(offers)),
            };
            format!("refuses `{}` {after}: {instead}", next.unwrap_or_default())
        }
        Ending::Run(Outcome::Cycle { period }) => {
            let never = next.map_or("never stops".into(), |flag| format!("never takes `{flag}`"));
            format!("{never}: a cycle of period {}, found {after}", human::count(period))
        }
        Ending::Run(Outcome::Limit(Limit::Interrupt)) => format!("interrupted {after}"),
        Ending::Run(Outcome::Limit(_)) => format!("still running {after}"),
        Ending::Run(_) => match value(tracer, Style::Short(VALUE_WIDTH), budget) {
            Ok(Some(value)) => {
                format!("stopped {after} with the value {}", greek(&value))
            }
            _ => format!("stopped {after}"),
        },
    }
}

/// Prints the last line.
pub(super) fn report(
    tracer: &mut Tracer,
    ending: &Ending,
    options: &OutputOptions,
    clock: &Clock,
) -> Result<(), Failure> {
    if !options.json {
        return output::line(sentence(tracer, ending, &clock.afterwards()));
    }
    let mut object = match ending {
        Ending::Run(outcome) => report::outcome_json(*outcome),
        Ending::Waiting(offers) => json!({ "outcome": "waiting", "offers": offers }),
        Ending::Refused(offers) => json!({ "outcome": "refused", "offers": offers }),
    };
    object["steps"] = tracer.steps().into();
    object["flags"] = tracer.flags().0.into();
    let barbs = tracer.store.barbs(tracer.state(), &tracer.hidden);
    object["barbs"] = tracer.store.barb_texts(barbs).into();
    let print = |style, budget: &_| process::print(&tracer.store, tracer.state(), style, budget);
    if let Some(state) = report::final_text("state", options, clock, print) {
        object["process"] = state.into();
    }
    if *ending == Ending::Run(Outcome::Stopped) && !options.quiet {
        match value(tracer, Style::Shared, &clock.afterwards()) {
            Ok(Some(term)) => object["term"] = term.into(),
            Ok(None) => {}
            Err(limit) => report::left_out("the value", limit),
        }
    }
    output::line(object)
}

fn value(tracer: &mut Tracer, style: Style, budget: &Budget) -> Result<Option<String>, Limit> {
    let Some(companion) = &mut tracer.companion else { return Ok(None) };
    let value = companion.value(budget)?;
    value.map(|value| term::print(&companion.terms, value, style, budget)).transpose()
}

/// `` `a`, `b` or `c` ``.
fn either(offers: &[String]) -> String {
    let mut all: Vec<_> = offers.iter().take(MOST_OFFERS).map(|flag| format!("`{flag}`")).collect();
    if offers.len() > MOST_OFFERS {
        all.push(format!("{} more", human::count(offers.len() - MOST_OFFERS)));
    }
    match &all[..] {
        [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
        _ => all.concat(),
    }
}
