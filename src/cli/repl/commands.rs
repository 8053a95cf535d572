//! What each line does.

use super::moves::{self, Move};
use super::stage::{Goal, Stage};
use super::{Repl, parse::Call};
use crate::cli::clock::Clock;
use crate::cli::draw::{self, Format};
use crate::cli::failure::Failure;
use crate::cli::inputs::Input;
use crate::cli::options::parse_count;
use crate::cli::{bisim, equiv, eval, output};
use crate::render::graph::Painter;
use crate::source::{Style, clean};
use crate::{DrawOptions, Process, Steps, process};
use std::path::Path;

/// So many moves are listed under each state, and so many by `:moves`.
const FEW_MOVES: usize = 9;
const MANY_MOVES: u64 = 200;
/// `:undo` goes back through so many processes.
const MOST_STAGES: usize = 16;

type Done = Result<(), Failure>;

pub(super) struct Command {
    pub(super) name: &'static str,
    /// As `:help` shows them. A command takes just the options that stand here.
    pub(super) arguments: &'static str,
    about: &'static str,
    run: fn(&mut Repl, &Call, &Clock) -> Done,
}

macro_rules! commands {
    ($($run:ident $name:literal $arguments:literal $about:literal)*) => {
        &[$(Command { name: $name, arguments: $arguments, about: $about, run: Repl::$run }),*]
    };
}

/// A name may be shortened, and the first that fits is meant.
pub(super) const COMMANDS: &[Command] = commands! {
    load_file "load" "FILE" "take its definitions, and start its process or term"
    list "moves" "[N]" "list the possible moves"
    pick "pick" "N [PROCESS]" "make move N, sending PROCESS; `:pick` can be left out"
    step "step" "[N]" "take one step, or N"
    run "run" "[BARB]" "run to the end, or to a barb like b!; Ctrl-C pauses"
    send "send" "CHANNEL [PROCESS]" "send to the process, as its environment"
    receive "receive" "CHANNEL" "take a message from the process"
    undo "undo" "[N]" "take back the last move, run or start, or N of them"
    show "show" "[--full]" "print the state again, or all of it as text that reads back"
    draw "draw" "FILE" "draw the state as .svg, .png, .pdf or .dot"
    eval "eval" "[--normalize] [--as nat|bool|list] TERM" "evaluate a term"
    equiv "equiv" "[--by nf|app|ctx] TERM ~ TERM" "compare two terms"
    bisim "bisim" "[--weak] [PROCESS ~] PROCESS" "compare two processes, or the state with one"
    definitions "defs" "" "list the definitions and the hidden channels"
    set "set" "[NAME VALUE]" "change a setting, or list them"
    help "help" "" "print this"
    quit "quit" "" "leave, as Ctrl-D does"
};

const INTRODUCTION: &str = r"Type a process or a term to start it, as in a file:
  a<b<>> | a(x).x            (\x. x x) (\y. y)
  def Twice(P) = P | P       def id = \x. x        hide a, b
Tab completes, and the arrow keys and Ctrl-R go through the history.
";

impl Repl {
    pub(super) fn obey(&mut self, line: &str, clock: &Clock) -> Done {
        match Call::parse(line)? {
            Some(call) => (call.command.run)(self, &call, clock),
            None => self.load(&Input::Text(line.into()), clock),
        }
    }

    pub(super) fn load(&mut self, input: &Input, clock: &Clock) -> Done {
        let before = self.library.hidden();
        if let Some(process) = self.library.read(input, &self.settings, clock.budget())? {
            self.stages.drain(..self.stages.len().saturating_sub(MOST_STAGES - 1));
            self.stages.push(Stage::new(process));
            return self.print_state(clock);
        }
        let mut hidden = self.library.hidden();
        hidden.retain(|name| !before.contains(name));
        if let Some(stage) = self.stages.last_mut().filter(|_| !hidden.is_empty()) {
            stage.current(clock.budget())?.hide(hidden);
        }
        Ok(())
    }

    fn print_state(&mut self, clock: &Clock) -> Done {
        last(&mut self.stages)?.show(FEW_MOVES, self.settings.fold, &clock.afterwards())
    }

    fn load_file(&mut self, call: &Call, clock: &Clock) -> Done {
        self.load(&Input::File(call.path()?.into()), clock)
    }

    fn list(&mut self, call: &Call, clock: &Clock) -> Done {
        let most = usize::try_from(call.count(MANY_MOVES)?).unwrap_or(usize::MAX);
        last(&mut self.stages)?.list_moves(most, self.settings.fold, clock.budget())
    }

    fn pick(&mut self, call: &Call, clock: &Clock) -> Done {
        let (number, payload) = call.split()?;
        let wanted = parse_count(number).map_err(Failure::usage)?;
        let mut chosen = None;
        for (found, at) in
            moves::all(last(&mut self.stages)?.current(clock.budget())?).zip(1..=wanted)
        {
            clock.budget().tick()?;
            chosen = (at == wanted).then_some(found);
        }
        let missing = || {
            Failure::usage(format!("there is no move {number}")).with_hint("`:moves` lists them")
        };
        self.take(chosen.ok_or_else(missing)?, payload, clock)
    }

    fn send(&mut self, call: &Call, clock: &Clock) -> Done {
        let (channel, payload) = call.split()?;
        let chosen = self.visible_move(channel, true, clock)?;
        self.take(chosen, payload, clock)
    }

    fn receive(&mut self, call: &Call, clock: &Clock) -> Done {
        let (channel, rest) = call.split()?;
        let chosen = self.visible_move(channel, false, clock)?;
        self.take(chosen, rest, clock)
    }

    /// The one way to send, or else to receive, on a channel.
    fn visible_move(&mut self, name: &str, is_send: bool, clock: &Clock) -> Result<Move, Failure> {
        let process = last(&mut self.stages)?.current(clock.budget())?;
        let chan = process.store.find_chan(&clean(name));
        if chan.is_some_and(|chan| process.hidden.contains(&chan)) {
            return Err(Failure::usage(format!("`{name}` is hidden from the environment")));
        }
        let mut fitting = moves::visible(process).filter(|found| match found {
            Move::Send(prefix) => is_send && Some(prefix.chan) == chan,
            Move::Receive(prefix) => !is_send && Some(prefix.chan) == chan,
            Move::Tau(_) => false,
        });
        let partner = if is_send { "receiver" } else { "message" };
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => Ok(only),
            (None, _) => Err(Failure::usage(format!("no {partner} waits on `{name}`"))),
            _ => Err(Failure::usage(format!("several {partner}s wait on `{name}`"))
                .with_hint("choose one by its number, which `:moves` lists")),
        }
    }

    fn take(&mut self, chosen: Move, payload: &str, clock: &Clock) -> Done {
        let payload = match (payload, chosen) {
            ("", _) => None,
            (text, Move::Send(_)) => Some(self.process(text, clock)?),
            _ => return Err(Failure::usage("only a move that sends takes a process")),
        };
        last(&mut self.stages)?.take(chosen, payload.as_ref(), clock.budget())?;
        self.print_state(clock)
    }

    fn process(&mut self, text: &str, clock: &Clock) -> Result<Process, Failure> {
        self.library.process(text, clock.budget())
    }

    fn step(&mut self, call: &Call, clock: &Clock) -> Done {
        self.advance(Goal::Steps(Steps::from(call.count(1)?)), clock)
    }

    fn run(&mut self, call: &Call, clock: &Clock) -> Done {
        let goal = match call.text {
            "" => Goal::End,
            text => text.parse().map_or(Goal::Barb(text), Goal::Steps),
        };
        self.advance(goal, clock)
    }

    fn advance(&mut self, goal: Goal, clock: &Clock) -> Done {
        last(&mut self.stages)?.run(goal, &self.settings, clock)?;
        self.print_state(clock)
    }

    fn undo(&mut self, call: &Call, clock: &Clock) -> Done {
        for undone in 0..call.count(1)? {
            if last(&mut self.stages)?.undo() {
                continue;
            }
            match (self.stages.len(), undone) {
                (1, 0) => return Err(Failure::usage("there is nothing to undo")),
                (1, _) => break,
                _ => drop(self.stages.pop()),
            }
        }
        self.print_state(clock)
    }

    fn show(&mut self, call: &Call, clock: &Clock) -> Done {
        if call.options.is_empty() {
            return self.print_state(clock);
        }
        let Process { store, root, .. } = last(&mut self.stages)?.current(clock.budget())?;
        output::line(process::print(store, *root, Style::Shared, clock.budget())?)
    }

    fn draw(&mut self, call: &Call, clock: &Clock) -> Done {
        let (path, stage) = (Path::new(call.path()?), last(&mut self.stages)?);
        let format: Format = draw::format_of(path)?;
        let (subtitle, hidden) = (draw::subtitle(&stage.steps()), stage.hidden());
        let (store, state) = stage.top(clock.budget())?;
        let options = DrawOptions::default().with_folding(!self.settings.fold.unfold);
        let picture = Painter::new(store, &hidden, &options).state(
            store,
            state,
            ["", &subtitle],
            clock.budget(),
        )?;
        format.write(&picture.dot, Some(path), clock.budget())?;
        let cut = if picture.is_cut {
            format!(", cut at {} nodes", picture.nodes)
        } else {
            String::new()
        };
        output::line(format_args!("wrote {}{cut}", path.display()))
    }

    fn eval(&mut self, call: &Call, clock: &Clock) -> Done {
        let args: eval::Args = call.args()?;
        let term = self.library.term(call.text, &self.settings, clock.budget())?;
        args.answer(self.settings.shared(), term, clock)
    }

    fn equiv(&mut self, call: &Call, clock: &Clock) -> Done {
        let args: equiv::Args = call.args()?;
        let (left, right) = call.text.split_once('~').ok_or_else(|| call.misuse())?;
        let mut term = |text: &str| self.library.term(text.trim(), &self.settings, clock.budget());
        let terms = [term(left)?, term(right)?];
        args.answer(self.settings.shared(), &terms, clock)
    }

    fn bisim(&mut self, call: &Call, clock: &Clock) -> Done {
        let args: bisim::Args = call.args()?;
        let (left, right) = match call.text.split_once('~') {
            Some((left, right)) => (self.process(left, clock)?, right.trim()),
            None => (last(&mut self.stages)?.current(clock.budget())?.clone(), call.text),
        };
        let right = self.process(right, clock)?;
        args.answer(self.settings.shared(), self.settings.fold, left, &right, clock)
    }

    fn definitions(&mut self, _: &Call, _: &Clock) -> Done {
        let (library, hidden) = (&self.library, self.library.hidden());
        let lists: [(_, Vec<_>); 3] = [
            ("processes", library.process_names().collect()),
            ("terms", library.term_names().collect()),
            ("hidden", hidden.iter().map(String::as_str).collect()),
        ];
        lists.iter().try_for_each(|(kind, names)| {
            let names = if names.is_empty() { "none".into() } else { names.join(", ") };
            output::line(format_args!("{kind}: {names}"))
        })
    }

    fn set(&mut self, call: &Call, _: &Clock) -> Done {
        if call.text.is_empty() {
            return output::line(self.settings.lines().join("\n"));
        }
        let (name, value) = call.split()?;
        self.settings.set(name, value)
    }

    fn help(&mut self, _: &Call, _: &Clock) -> Done {
        output::line(INTRODUCTION)?;
        COMMANDS.iter().try_for_each(|Command { name, arguments, about, .. }| {
            let usage = format!(":{name} {arguments}");
            match usage.len() {
                ..25 => output::line(format_args!("  {usage:25}{about}")),
                _ => output::line(format_args!("  {usage}\n  {:25}{about}", "")),
            }
        })
    }

    fn quit(&mut self, _: &Call, _: &Clock) -> Done {
        self.has_quit = true;
        Ok(())
    }
}

fn last(stages: &mut [Stage]) -> Result<&mut Stage, Failure> {
    let missing =
        || Failure::usage("there is no process yet").with_hint("type one, or `:load FILE`");
    stages.last_mut().ok_or_else(missing)
}
