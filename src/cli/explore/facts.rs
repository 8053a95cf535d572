//! What the graph shows, in words and as JSON.

use crate::analysis::explore::Graph;
use crate::base::human;
use crate::cli::clock::Clock;
use crate::cli::failure::Failure;
use crate::cli::options::OutputOptions;
use crate::cli::report::FoldOptions;
use crate::cli::{output, report};
use crate::source::Style;
use crate::{Cut, StateGraph};
use serde_json::{Map, Value, json};

/// Text output lists at most this many barbs.
const MOST_BARBS: usize = 20;
/// The states of a path are shortened to this many characters, to keep each on its line.
const STATE_WIDTH: usize = 88;

/// A state of a path, with the channel of the step into it and, if it is to be shown, its text.
struct Stop {
    channel: Option<String>,
    process: Option<String>,
}

/// Prints the facts, and a path to the barb `goal` if that is given.
pub(super) fn print(
    graph: &mut StateGraph,
    goal: Option<&str>,
    options: &OutputOptions,
    fold: FoldOptions,
    clock: &Clock,
) -> Result<(), Failure> {
    let path = goal.map(|goal| (goal, path(graph, goal, options, fold, clock)));
    if options.json {
        let mut object = facts_json(graph);
        if let Some((_, path)) = path {
            object["path"] = path.map(|path| path.iter().map(Stop::json).collect::<Value>()).into();
        }
        return output::line(object);
    }
    let mut lines = facts_lines(graph, options.full);
    match path {
        None => {}
        Some((goal, Some(path))) => {
            lines.push(format!("a shortest path to {goal}:"));
            lines.extend(path.iter().enumerate().map(|(steps, stop)| stop.line(steps)));
        }
        Some((goal, None)) if graph.cut().is_some() => {
            lines.push(format!("no path to {goal} was found before the cut"));
        }
        Some((goal, None)) => lines.push(format!("no path leads to {goal}")),
    }
    output::line(lines.join("\n"))
}

fn facts_json(graph: &StateGraph) -> Value {
    let barbs = graph.weak_barbs();
    let mut object = json!({
        "states": graph.states(),
        "transitions": graph.transitions(),
        "complete": graph.cut().is_none(),
        "stuck": graph.stuck_states(),
        "deterministic": graph.is_deterministic(),
        "diverges": graph.can_diverge(),
        "barbs": barbs.iter().map(|barb| barb.0.as_str()).collect::<Value>(),
    });
    let distances = barbs.into_iter().map(|(barb, distance)| (barb, distance.into()));
    object["distances"] = Map::from_iter(distances).into();
    match graph.cut() {
        Some(Cut::States) => object["limit"] = "states".into(),
        Some(Cut::Limit(limit)) => object["limit"] = report::limit_name(limit).into(),
        None => {}
    }
    object
}

fn facts_lines(graph: &StateGraph, is_full: bool) -> Vec<String> {
    let is_cut = graph.cut().is_some();
    let (mark, so_far) = if is_cut { (" (cut)", " so far") } else { ("", "") };
    let answer = |known: Option<bool>| known.map_or("unknown", |is| if is { "yes" } else { "no" });
    let (states, transitions) = (graph.states(), graph.transitions());
    let barbs = graph.weak_barbs();
    let mut lines = vec![
        format!(
            "{}, {}{mark}",
            human::plural(states, "state"),
            human::plural(transitions, "transition")
        ),
        format!("stuck states{so_far}: {}", human::count(graph.stuck_states())),
        format!("deterministic: {}", answer(graph.is_deterministic())),
        format!("can diverge: {}", answer(graph.can_diverge())),
        format!("weak barbs{so_far}:{}", if barbs.is_empty() { " none" } else { "" }),
    ];
    let listed = if is_full { barbs.len() } else { barbs.len().min(MOST_BARBS) };
    lines.extend(barbs[..listed].iter().map(|(barb, distance)| match distance {
        0 => format!("  {barb} at once"),
        _ => format!("  {barb} after {}", human::plural(distance, "step")),
    }));
    if listed < barbs.len() {
        lines
            .push(format!("  and {} more (--full lists them)", human::count(barbs.len() - listed)));
    }
    lines
}

fn path(
    graph: &mut StateGraph,
    goal: &str,
    options: &OutputOptions,
    fold: FoldOptions,
    clock: &Clock,
) -> Option<Vec<Stop>> {
    let steps = graph.steps_to(goal)?.into_iter().map(|(chan, state)| (Some(chan), state));
    let style =
        if options.json || options.full { Style::Shared } else { Style::Short(STATE_WIDTH) };
    let (store, budget) = (&mut graph.process.store, clock.afterwards());
    let mut printer = fold.printer(store, &graph.process.hidden);
    let mut shows_states = !options.quiet;
    let stop = |(chan, state): (Option<_>, _)| {
        let text = shows_states.then(|| {
            let root = graph.graph.process(store, state)?;
            budget.poll()?;
            printer.print(store, root, style, &budget)
        });
        if let Some(Err(limit)) = text {
            report::left_out("the rest of the path's states", limit);
            shows_states = false;
        }
        let channel = chan.map(|chan| store.chan_name(chan).to_owned());
        Stop { channel, process: text.and_then(Result::ok) }
    };
    Some(std::iter::once((None, Graph::START)).chain(steps).map(stop).collect())
}

impl Stop {
    fn json(&self) -> Value {
        let fields = [("channel", &self.channel), ("process", &self.process)].into_iter();
        let given = fields.filter_map(|(name, text)| Some((name.into(), text.clone()?.into())));
        Map::from_iter(given).into()
    }

    fn line(&self, steps: usize) -> String {
        let step = self.channel.as_ref().map_or("start".into(), |channel| format!("on {channel}"));
        let line = format!("{steps:>4}  {step:8}  {}", self.process.as_deref().unwrap_or_default());
        line.trim_end().into()
    }
}
