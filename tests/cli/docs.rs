//! Every `console` block of the README and of `docs/` is run, and must print what it shows.
//!
//! A line that starts with `$ ` is a shell command, and one that starts with the REPL's prompt is
//! typed into it. A `…` stands for any text in a line, or alone for any number of lines. A
//! transcript may leave out standard error and the time of a run. Each page has its own copy of the
//! repository to write in.

#![cfg(unix)]

use crate::support::{Folder, has_tool};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const PROMPT: &str = "hoc> ";

#[derive(Debug, Default)]
struct Transcript {
    line: usize,
    command: String,
    typed: String,
    shown: Vec<String>,
}

fn transcripts(page: &str) -> Vec<Transcript> {
    let (mut all, mut is_inside) = (Vec::<Transcript>::new(), false);
    for (text, line) in page.lines().zip(1..) {
        if text.starts_with("```") {
            is_inside = text.trim_end() == "```console";
        } else if let Some(command) = text.strip_prefix("$ ").filter(|_| is_inside) {
            all.push(Transcript { line, command: command.into(), ..Transcript::default() });
        } else if is_inside {
            let last = all.last_mut().expect("a console block starts with `$ `");
            if last.command.ends_with('\\') {
                last.command += &format!("\n{text}");
            } else if let Some(typed) = format!("{text} ").strip_prefix(PROMPT) {
                last.typed += &format!("{}\n", typed.trim_end());
            } else {
                last.shown.push(text.trim_end().into());
            }
        }
    }
    all
}

impl Transcript {
    fn needs_graphviz(&self) -> bool {
        let text = format!("{} {}", self.command, self.typed);
        let has_any = |words: &[&str]| words.iter().any(|word| text.contains(word));
        has_any(&["| dot "]) || has_any(&["draw", "explore"]) && has_any(&[".svg", ".png", ".pdf"])
    }

    /// What it printed, if that is not what it shows.
    fn mismatch(&self, folder: &Folder) -> Option<String> {
        assert!(!self.command.starts_with("cargo"), "put `{}` in an `sh` block", self.command);
        let shown: Vec<_> = self.shown.iter().map(String::as_str).collect();
        let is_shown = |printed: &str| {
            let lines: Vec<_> = printed.lines().map(str::trim_end).collect();
            lines_match(&shown, &lines)
        };
        let printed = self.run(folder, "exec 2>&1");
        let has_failed = printed.lines().any(|line| line.starts_with("error"));
        let fits =
            is_shown(&printed) || !has_failed && is_shown(&self.run(folder, "exec 2>/dev/null"));
        let hides_error = has_failed && !shown.iter().any(|line| line.starts_with("error"));
        (!fits || hides_error).then_some(printed)
    }

    fn run(&self, folder: &Folder, redirection: &str) -> String {
        let programs = Path::new(env!("CARGO_BIN_EXE_hocore")).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = [programs].into_iter().chain(std::env::split_paths(&path));
        fs::write(folder.path(".typed"), &self.typed).unwrap();
        let output = Command::new("sh")
            .args(["-c", &format!("{redirection} <.typed\n{}", self.command)])
            .env("PATH", std::env::join_paths(path).unwrap())
            .current_dir(folder.path(""))
            .output();
        String::from_utf8_lossy(&output.unwrap().stdout).into()
    }
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([gap, rest @ ..], _) if gap.trim() == "…" => {
            (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, others @ ..]) => {
            (text_matches(first, line) || text_matches(first, &without_time(line)))
                && lines_match(rest, others)
        }
        _ => shown.iter().chain(printed).all(|line| line.is_empty()),
    }
}

fn text_matches(shown: &str, line: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else { return shown == line };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).filter_map(|at| line.get(at..)).any(|end| text_matches(rest, end))
    })
}

/// On a busy machine, even a short run takes long enough to report its time and rate.
fn without_time(line: &str) -> String {
    let parts = line.split_once(" steps/s");
    let parts = parts.and_then(|(start, end)| Some([start.rsplit_once(" in ")?.0, end]));
    parts.map_or(line.into(), |parts| parts.concat())
}

fn copy(from: &Path, to: &Path) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (name, kind) = (entry.file_name(), entry.file_type().unwrap());
        if kind.is_file() {
            fs::copy(entry.path(), to.join(name)).unwrap();
        } else if kind.is_dir() && name != "target" && !name.to_string_lossy().starts_with('.') {
            fs::create_dir(to.join(&name)).unwrap();
            copy(&entry.path(), &to.join(name));
        }
    }
}

#[test]
fn every_transcript_prints_what_it_shows() {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|it| it.unwrap().path());
    let mut pages: Vec<PathBuf> = docs.filter(|it| it.extension() == Some("md".as_ref())).collect();
    pages.push(Path::new(ROOT).join("README.md"));
    let (mut faults, mut count) = (Vec::new(), 0);
    for page in pages {
        let folder = Folder::new();
        copy(Path::new(ROOT), &folder.path(""));
        for transcript in transcripts(&fs::read_to_string(&page).unwrap()) {
            if transcript.needs_graphviz() && !has_tool("dot") {
                continue;
            }
            count += 1;
            if let Some(printed) = transcript.mismatch(&folder) {
                let Transcript { line, command, .. } = transcript;
                faults.push(format!("{}:{line}: `{command}` printed\n{printed}", page.display()));
            }
        }
    }
    assert!(count > 0, "no transcript was found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_wrong_transcript_is_caught() {
    let fits = |command: &str, shown: &str| {
        let page = format!("```console\n$ hocore run -e '{command}'\n{shown}\n```");
        transcripts(&page)[0].mismatch(&Folder::new()).is_none()
    };
    assert!(fits("a<>", "stopped after 0 steps\nbarbs: a!\na<>"));
    assert!(fits("a<>", "stopped … steps\n…"));
    assert!(!fits("a<>", "stopped after 1 step\n…"));
    assert!(!fits("a<>", "stopped …"));
    assert!(!fits("a<", "…"));
}
