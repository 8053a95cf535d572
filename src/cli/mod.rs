//! The command line: a module for each command, and the frame that they share.
//!
//! A command is an `Args`, whose doc comment and `after_help` are its `--help`, and a function
//! `run(Args) -> Result<Status, Failure>`. `run.rs` is the model. The frame gives it:
//!
//! | Module | For |
//! |---|---|
//! | `options` | the groups of shared options, to flatten into `Args` |
//! | `inputs` | files, `-` and `-e TEXT`, in order |
//! | `load` | an input as terms or as a process |
//! | `clock` | the limits with their clock running, Ctrl-C, and the grace after a limit |
//! | `progress` | the progress line, and the hint to try `--share` |
//! | `output` | standard output, JSON lines, notes, and files that are written whole or not at all |
//! | `report` | what every run reports: its outcome, steps, time and final state |
//! | `failure` | exit statuses and error messages |
//!
//! Nothing here calls `println!`, which panics on a closed pipe.

mod clock;
mod failure;
mod inputs;
mod interrupt;
mod load;
mod options;
mod output;
mod progress;
mod report;

mod bisim;
mod completions;
mod draw;
mod encode;
mod equiv;
mod eval;
mod explore;
mod repl;
mod run;
mod stream;
mod stress;
mod trace;
mod verify;

use clap::Parser;
use failure::{Failure, Status};
use std::process::ExitCode;

const AFTER_HELP: &str = r"Examples:
  hocore run -e 'a<b<>> | a(x).(x | x)'          run a process
  hocore eval --prelude -e 'mul 6 7' --as nat    run a λ-term through its encoding
  hocore equiv -e '\x. x' -e '\x. (\y. y) x'     compare two terms
  hocore draw -e 'a<b<>> | a(x).x' -o state.svg  draw a state
  hocore help run                                more about one command

Exit status:
  0    an answer; for a comparison, equivalent
  1    different, provably no value, or a mismatch
  2    bad input or usage
  3    no answer within the limits
  130  interrupted";

/// Run, see and compare higher-order processes, and the λ-calculi that encode into them
#[derive(Parser)]
#[command(name = "hocore", version, after_help = AFTER_HELP, max_term_width = 100)]
enum Command {
    Run(run::Args),
    Eval(eval::Args),
    Encode(encode::Args),
    Verify(verify::Args),
    Equiv(equiv::Args),
    Bisim(bisim::Args),
    Explore(explore::Args),
    Draw(draw::Args),
    Trace(trace::Args),
    Repl(repl::Args),
    Stream(stream::Args),
    Stress(stress::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Run(args) => run::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Encode(args) => encode::run(args),
            Command::Verify(args) => verify::run(args),
            Command::Equiv(args) => equiv::run(args),
            Command::Bisim(args) => bisim::run(args),
            Command::Explore(args) => explore::run(args),
            Command::Draw(args) => draw::run(args),
            Command::Trace(args) => trace::run(args),
            Command::Repl(args) => repl::run(args),
            Command::Stream(args) => stream::run(args),
            Command::Stress(args) => stress::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}

/// Runs the command that the program's arguments name.
pub fn main() -> ExitCode {
    let status = Command::parse().run().unwrap_or_else(|failure| {
        failure.print();
        failure.status()
    });
    ExitCode::from(status.code())
}

/// Leaves a huge value to the system, which frees it at exit much sooner than `drop` would.
fn abandon<T>(value: T) {
    std::mem::forget(value);
}
