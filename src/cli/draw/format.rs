//! The formats of a picture, and making them from DOT with Graphviz.

use crate::base::budget::Budget;
use crate::cli::failure::Failure;
use crate::cli::output;
use clap::ValueEnum;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

const POLL_INTERVAL: Duration = Duration::from_millis(5);

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Format {
    Dot,
    Svg,
    Png,
    Pdf,
}

/// The format that a file's extension names.
pub(in crate::cli) fn format_of<F: ValueEnum>(path: &Path) -> Result<F, Failure> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    F::from_str(if extension == "gv" { "dot" } else { &extension }, false).map_err(|_| {
        let formats = F::value_variants().iter().filter_map(F::to_possible_value);
        let known: Vec<_> = formats.map(|format| format!(".{}", format.get_name())).collect();
        Failure::usage(format!("cannot tell a format from the name {}", path.display()))
            .with_hint(format!("end it in one of {}", known.join(", ")))
    })
}

impl Format {
    /// Fails now if [`Format::write`] would, which is better than after a long run.
    pub(in crate::cli) fn check(self, path: Option<&Path>) -> Result<(), Failure> {
        if path.is_none() && matches!(self, Format::Png | Format::Pdf) && io::stdout().is_terminal()
        {
            return Err(
                Failure::usage("a terminal cannot show this format").with_hint("add -o FILE")
            );
        }
        if self != Format::Dot {
            Command::new("dot").arg("-V").output().map_err(|error| cannot_start(&error))?;
        }
        path.map_or(Ok(()), output::check_file)
    }

    /// Writes a picture to a file, or else to standard output.
    pub(in crate::cli) fn write(
        self,
        dot: &str,
        path: Option<&Path>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let bytes = match self {
            Format::Dot => dot.into(),
            Format::Svg => graphviz(&["-Tsvg"], dot, budget)?,
            // Twice a screen's resolution keeps a slide sharp. A bound in inches bounds the bitmap.
            Format::Png => graphviz(&["-Tpng", "-Gdpi=192", "-Gsize=40,40"], dot, budget)?,
            Format::Pdf => graphviz(&["-Tpdf"], dot, budget)?,
        };
        let write = |out: &mut dyn Write| Ok(out.write_all(&bytes)?);
        path.map_or_else(|| output::stream(write), |path| output::file(path, write))
    }
}

fn graphviz(arguments: &[&str], dot: &str, budget: &Budget) -> Result<Vec<u8>, Failure> {
    let mut command = Command::new("dot");
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(|error| cannot_start(&error))?;
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    // Each pipe has a thread, so that none fills up while this one watches the limits.
    thread::scope(|scope| {
        scope.spawn(move || stdin.map(|mut pipe| pipe.write_all(dot.as_bytes())));
        let (picture, complaint) = (scope.spawn(|| drain(stdout)), scope.spawn(|| drain(stderr)));
        let has_succeeded = wait(&mut child, budget).inspect_err(|_| {
            let _ = (child.kill(), child.wait());
        })?;
        if has_succeeded {
            return Ok(picture.join().unwrap_or_default());
        }
        // Ctrl-C at a terminal ends `dot` too.
        budget.poll()?;
        let complaint = complaint.join().unwrap_or_default();
        let complaint = String::from_utf8_lossy(&complaint);
        let cause = complaint.lines().next().unwrap_or("it gave no reason");
        Err(Failure::usage(format!("Graphviz's `dot` failed: {cause}"))
            .with_hint("try a smaller --max-nodes, or write a .dot file"))
    })
}

fn wait(child: &mut Child, budget: &Budget) -> Result<bool, Failure> {
    loop {
        match child.try_wait().map_err(|error| Failure::io("wait for `dot`", &error))? {
            Some(status) => return Ok(status.success()),
            None => budget.poll()?,
        }
        thread::sleep(POLL_INTERVAL);
    }
}

fn drain(pipe: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    bytes
}

fn cannot_start(error: &io::Error) -> Failure {
    if error.kind() != io::ErrorKind::NotFound {
        return Failure::io("start Graphviz's `dot`", error);
    }
    Failure::usage("SVG, PNG and PDF need Graphviz, but its program `dot` is not on the PATH")
        .with_hint("install Graphviz (`apt install graphviz`, `brew install graphviz`), or write a .dot file")
}
