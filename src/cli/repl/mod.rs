//! `hocore repl`.

mod commands;
mod editor;
mod library;
mod moves;
mod parse;
mod settings;
mod stage;

use super::clock::Clock;
use super::failure::{Failure, Status};
use super::inputs::{Input, Inputs};
use super::{interrupt, output};
use editor::Lines;
use library::Library;
use settings::Settings;
use stage::Stage;

const EXAMPLES: &str = r"The limits hold for each line. With input from a pipe there is no prompt.

Examples:
  hocore repl                          then type :help
  hocore repl p.hoc
  hocore repl --prelude --machine nf
  echo ':step 3' | hocore repl term.lam";

/// Step by hand, with undo
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    settings: Settings,
}

struct Repl {
    settings: Settings,
    library: Library,
    /// The processes that were started. The last is the current one, and `:undo` goes back.
    stages: Vec<Stage>,
    has_quit: bool,
}

pub(super) fn run(Args { inputs, settings }: Args) -> Result<Status, Failure> {
    let input = inputs.optional("a process")?;
    if input == Some(&Input::Stdin) {
        return Err(
            Failure::usage("standard input is for the commands").with_hint("give a file, or -e")
        );
    }
    // Before the editor, which puts back the handler that it found.
    interrupt::monitor();
    let mut lines = Lines::open();
    if lines.is_terminal() {
        let version = env!("CARGO_PKG_VERSION");
        output::remark(format_args!("hocore {version}. Type a process or a term, or :help."));
    }
    let mut repl =
        Repl { settings, library: Library::default(), stages: Vec::new(), has_quit: false };
    if let Some(input) = input {
        repl.attempt(|repl, clock| repl.load(input, clock))?;
    }
    while !repl.has_quit
        && let Some(line) = lines.next(|| repl.words())?
    {
        repl.attempt(|repl, clock| repl.obey(&line, clock))?;
    }
    Ok(Status::Answer)
}

impl Repl {
    /// Does something within the limits. It fails only if nobody reads the output any more.
    fn attempt(
        &mut self,
        act: impl FnOnce(&mut Repl, &Clock) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let clock = Clock::start(&self.settings.limits);
        match act(self, &clock) {
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(failure) => failure.print(),
            Ok(()) => {}
        }
        Ok(())
    }

    /// The definitions and channels that can be completed.
    fn words(&self) -> Vec<String> {
        let channels = self.stages.last().map(Stage::channels).unwrap_or_default();
        self.library.names().map(String::from).chain(channels).collect()
    }
}
