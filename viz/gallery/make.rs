//! Makes the gallery again: `cargo run --release --example gallery`. It needs Graphviz.

use std::process::{Command, ExitCode, Stdio};
use std::{env, io};

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const BETA: &str = r"(\f. f f) (\y. y)";
const CHOICE: &str = "../../examples/choice.hoc";

/// The arguments of `hocore` for each picture.
#[rustfmt::skip]
const PICTURES: [&[&str]; 8] = [
    &["draw", "-e", OMEGA, "--after", "1", "--title", "Ω = (λx. x x) (λx. x x)", "-o", "omega.svg"],
    &["draw", "-e", OMEGA, "--after", "1", "--title", "Ω, unfolded", "--unfold", "-o", "omega-unfolded.svg"],
    &["draw", "-e", BETA, "--after", "3", "--every", "1", "--title", "(λf. f f) (λy. y)", "-o", "beta.svg"],
    &["draw", CHOICE, "--title", "order⟨tea⟩ + order⟨coffee⟩ | Machine", "-o", "choice.svg"],
    &["draw", "../../examples/replication.hoc", "--title", "A server that receives its own code", "-o", "server.svg"],
    &["explore", CHOICE, "--title", "", "-o", "choice-states.svg"],
    &["explore", "-e", r"\f. f (\x. x)", "--machine", "nf", "--open", "--collapse",
      "--title", "The normal-form machine on λf. f (λx. x)", "-o", "normal-form.svg"],
    &["stress", "--plot", "stress.svg"],
];

fn main() -> io::Result<ExitCode> {
    // Given arguments, this program is `hocore`, so it need not look for another.
    if env::args_os().len() > 1 {
        return Ok(hocore::cli::main());
    }
    for arguments in PICTURES {
        let mut hocore = Command::new(env::current_exe()?);
        hocore.args(arguments).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/viz/gallery"));
        if !hocore.stdout(Stdio::null()).status()?.success() {
            return Ok(ExitCode::FAILURE);
        }
        println!("drew {}", arguments[arguments.len() - 1]);
    }
    Ok(ExitCode::SUCCESS)
}
