//! A move or a play, in words and as JSON.

use crate::analysis::bisim::{Finding, Play, Round, Unmatched};
use crate::base::budget::Budget;
use crate::base::human;
use crate::cli::clock::Clock;
use crate::cli::options::OutputOptions;
use crate::cli::report::{FoldOptions, Printer};
use crate::cli::{output, report};
use crate::process::{Barb, ProcId, Store};
use crate::source::Style;
use crate::{Bisimilarity, Limit, Side};
use serde_json::{Value, json};

/// The states of a play are shortened to this many characters, to keep each on its line.
const STATE_WIDTH: usize = 88;
/// A longer play shows its states only with `--full`.
const MOST_ROUNDS_WITH_STATES: usize = 50;

pub(super) struct Witness<'a> {
    finding: &'a Finding,
    store: &'a mut Store,
    printer: Printer,
    is_weak: bool,
    options: &'a OutputOptions,
    budget: Budget,
    /// The limit that kept a process from being printed.
    failure: Option<Limit>,
    is_abridged: bool,
}

impl<'a> Witness<'a> {
    pub(super) fn new(
        result: &'a mut Bisimilarity,
        is_weak: bool,
        options: &'a OutputOptions,
        fold: FoldOptions,
        clock: &Clock,
    ) -> Self {
        let (finding, store, budget) =
            (&result.finding, &mut result.left.store, clock.afterwards());
        let printer = fold.printer(store, &result.left.hidden);
        Witness {
            finding,
            store,
            printer,
            is_weak,
            options,
            budget,
            failure: None,
            is_abridged: false,
        }
    }

    pub(super) fn json(&mut self) -> Option<Value> {
        match self.finding {
            Finding::Move(found) => Some(json!({ "move": self.move_json(found) })),
            Finding::Play(strategy) => Some(self.play_json(&strategy.play())),
            Finding::Equivalent(_) | Finding::Unknown(_) => None,
        }
    }

    pub(super) fn lines(&mut self) -> Vec<String> {
        match self.finding {
            Finding::Move(found) => self.move_lines(found),
            Finding::Play(strategy) => self.play_lines(&strategy.play()),
            Finding::Equivalent(_) | Finding::Unknown(_) => Vec::new(),
        }
    }

    pub(super) fn note_omissions(&self) {
        if let Some(limit) = self.failure {
            report::left_out("a process of the witness", limit);
        } else if self.is_abridged {
            output::note("the witness's processes are abridged; --full prints all of them");
        }
    }

    fn move_json(&mut self, found: &Unmatched) -> Value {
        let mut object = json!({
            "side": found.side.name(),
            "action": if matches!(found.barb, Barb::Input(_)) { "input" } else { "output" },
            "channel": self.store.chan_name(found.barb.chan()),
            "payload": self.text(found.payload, Style::Shared),
        });
        if !self.options.quiet {
            object["result"] = self.text(found.result, Style::Shared).into();
        }
        object
    }

    fn move_lines(&mut self, found: &Unmatched) -> Vec<String> {
        let verb = if matches!(found.barb, Barb::Input(_)) { "receive" } else { "send" };
        let style = self.options.style();
        let payload = self.shown(found.payload, style);
        let chan = self.store.chan_name(found.barb.chan()).to_owned();
        let mut first = format!("the {} side can {verb} {payload} on {chan}", found.side.name());
        if !self.options.quiet {
            first += &format!(" and become {}", self.shown(found.result, style));
        }
        let other = found.side.other().name();
        let second = match (found.replies, found.barb) {
            (0, _) => format!("the {other} side cannot {verb} on {chan}"),
            (_, Barb::Input(_)) => {
                format!("the {other} side can receive it too, but the result is never bisimilar")
            }
            (_, Barb::Output(_)) => format!(
                "the {other} side can send on {chan}, but never a bisimilar message with a bisimilar result"
            ),
        };
        vec![first, second]
    }

    fn play_json(&mut self, play: &Play) -> Value {
        let has_states = self.shows_states(play);
        let mut rounds = Vec::new();
        for round in &play.rounds {
            let mut object = json!({ "observer": self.text(round.observer, Style::Shared) });
            if let Some(side) = round.mover {
                object["side"] = side.name().into();
                object["moves"] = round.moves.into();
                object["replies"] = round.replies.into();
            }
            for (side, state) in states(round).filter(|_| has_states) {
                object[side] = self.text(state, Style::Shared).into();
            }
            rounds.push(object);
        }
        let observer = self.store.par(play.rounds.iter().map(|round| round.observer));
        json!({
            "observer": observer.ok().and_then(|observer| self.text(observer, Style::Shared)),
            "play": rounds,
            "side": play.side.name(),
            "barb": play.barb.map(|barb| barb.text(self.store)),
        })
    }

    fn play_lines(&mut self, play: &Play) -> Vec<String> {
        let has_states = self.shows_states(play);
        let style = if self.options.full { Style::Shared } else { Style::Short(STATE_WIDTH) };
        let mut lines = Vec::new();
        for (round, number) in play.rounds.iter().zip(1..) {
            lines.push(format!("{number:>2}. {}", self.describe(round)));
            for (side, state) in states(round).filter(|_| has_states) {
                lines.push(format!("    {:7}{}", format!("{side}:"), self.shown(state, style)));
            }
        }
        let (side, other) = (play.side.name(), play.side.other().name());
        lines.push(match (play.barb.map(|barb| barb.text(self.store)), self.is_weak) {
            (None, _) => format!("the {side} side can take a step, and the {other} cannot"),
            (Some(barb), false) => {
                format!("the {side} side shows {barb} and the {other} does not")
            }
            (Some(barb), true) => {
                format!("the {side} side can come to show {barb} and the {other} never can")
            }
        });
        lines
    }

    fn describe(&mut self, round: &Round) -> String {
        let joining = (round.observer != ProcId::NIL)
            .then(|| format!("{} joins both sides", self.shown(round.observer, Style::Shared)));
        let stepping = round.mover.map(|side| {
            let steps = match self.is_weak {
                false => format!("takes {}", human::plural(round.moves, "step")),
                true => "moves".into(),
            };
            let reply = match round.replies {
                1 => "has one reply".into(),
                many => format!("has {} replies, which all lose", human::count(many)),
            };
            format!("the {} {steps}, and the {} {reply}", side.name(), side.other().name())
        });
        joining.into_iter().chain(stepping).collect::<Vec<_>>().join("; ")
    }

    fn shows_states(&mut self, play: &Play) -> bool {
        let is_too_long = play.rounds.len() > MOST_ROUNDS_WITH_STATES && !self.options.full;
        self.is_abridged |= is_too_long && !self.options.quiet;
        !self.options.quiet && !is_too_long
    }

    fn text(&mut self, process: ProcId, style: Style) -> Option<String> {
        let text = self.printer.print(self.store, process, style, &self.budget);
        text.inspect_err(|&limit| self.failure = Some(limit)).ok()
    }

    fn shown(&mut self, process: ProcId, style: Style) -> String {
        let text = self.text(process, style).unwrap_or_else(|| "…".into());
        self.is_abridged |= text.ends_with('…');
        text
    }
}

fn states(round: &Round) -> impl Iterator<Item = (&'static str, ProcId)> + use<> {
    Side::BOTH.map(Side::name).into_iter().zip(round.sides)
}
