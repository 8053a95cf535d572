//! Maude, running the same process as `hocore` does, by the rule in `hocore.maude`.

use crate::syntax::Words;
use hocore::Process;
use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MODULE: &str = include_str!("hocore.maude");
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Its version, if it is installed.
pub fn version() -> Option<String> {
    let output = Command::new("maude").arg("--version").output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The time for the first `steps` steps, unless it is over `patience`.
pub fn run_start(start: &Process, steps: u64, patience: Duration) -> Option<Duration> {
    // A state is a graph whose text would be huge.
    let conceal = "set print conceal on .\nprint conceal send receive .";
    let commands = format!("{conceal}\nrewrite [{steps}] {} .", translate(start));
    Some(replies(&commands, patience)?[0].time)
}

/// The time for a whole run, unless it is over `patience`. Panics unless the run reaches `end` in
/// exactly `steps` steps.
pub fn run(start: &Process, steps: u64, end: &Process, patience: Duration) -> Option<Duration> {
    let (start, end, all_but_one) = (translate(start), translate(end), steps - 1);
    let commands = format!("rewrite [{all_but_one}] {start} .\ncontinue 1 .\nreduce {end} .");
    let [before, last, wanted] = &replies(&commands, patience)?[..] else {
        panic!("Maude did not answer three commands");
    };
    assert_ne!(before.result, wanted.result, "Maude took fewer steps");
    assert_eq!(last.result, wanted.result, "Maude's last state");
    Some(before.time)
}

struct Reply {
    /// As Maude reports it, so without starting and parsing.
    time: Duration,
    result: String,
}

fn replies(commands: &str, patience: Duration) -> Option<Vec<Reply>> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [script, log] = ["run.maude", "log"].map(|name| folder.path().join(name));
    fs::write(&script, format!("{MODULE}\nset show command off .\n{commands}\nquit\n"))
        .expect("room for the script");
    let mut maude = Command::new("maude")
        .args(["-no-banner", "-no-wrap", "-no-ansi-color", "-batch"])
        .arg(script)
        .stdin(Stdio::null())
        .stdout(File::create(&log).expect("room for the log"))
        .spawn()
        .expect("Maude starts");
    let started = Instant::now();
    while maude.try_wait().expect("Maude's status").is_none() && started.elapsed() < patience {
        std::thread::sleep(POLL_INTERVAL);
    }
    let is_late = maude.try_wait().expect("Maude's status").is_none();
    if is_late {
        maude.kill().expect("Maude ends");
    }
    let status = maude.wait().expect("Maude's status");
    assert!(is_late || status.success(), "Maude failed: {status}");
    let log = (!is_late).then(|| fs::read_to_string(log).expect("Maude's log"))?;
    Some(log.split("rewrites: ").skip(1).map(|text| reply(text).expect(text)).collect())
}

/// Reads `12 in 3ms cpu (4ms real) …`, and the result on the next line.
fn reply(text: &str) -> Option<Reply> {
    let milliseconds = text.split_once('(')?.1.split_once("ms real")?.0.parse().ok()?;
    let result = text.lines().find(|line| line.starts_with("result")).map(renumbered)?;
    // Maude rounds down, and a time of zero has no rate.
    Some(Reply { time: Duration::from_millis(u64::max(milliseconds, 1)), result })
}

/// The same text for states that differ only in the numbers of their binders.
fn renumbered(state: &str) -> String {
    let (mut words, mut binders, mut text) = (Words::new(state), Vec::new(), String::new());
    loop {
        match words.take() {
            "" => return text,
            word if word.parse::<u32>().is_ok() => {
                binders.extend((!text.ends_with("variable(")).then_some(word));
                let binder = binders.iter().rposition(|&number| number == word);
                text += &binder.expect("a bound variable").to_string();
            }
            word => text += word,
        }
    }
}

/// A small process in the syntax of the module.
fn translate(process: &Process) -> String {
    let text = process.to_string();
    let mut words = Words::new(&text);
    let whole = parallel(&mut words, &mut Vec::new());
    assert_eq!(words.peek(), "", "in {text}");
    format!("unseal({})", whole.text)
}

/// A translated process. Its variables count their binders from the outside.
struct Piece {
    text: String,
    /// The lowest of its free variables, if it has any.
    lowest: Option<usize>,
}

impl Piece {
    fn new(text: String, lowest: Option<usize>) -> Self {
        let text = if lowest.is_some() { text } else { format!("sealed({text})") };
        Piece { text, lowest }
    }
}

fn parallel<'a>(words: &mut Words<'a>, scope: &mut Vec<&'a str>) -> Piece {
    let first = component(words, scope);
    if !words.skip("|") {
        return first;
    }
    let rest = parallel(words, scope);
    let lowest = first.lowest.into_iter().chain(rest.lowest).min();
    Piece::new(format!("par({}, {})", first.text, rest.text), lowest)
}

fn component<'a>(words: &mut Words<'a>, scope: &mut Vec<&'a str>) -> Piece {
    let nil = || Piece::new("stop".into(), None);
    match (words.take(), words.peek()) {
        ("(", _) => {
            let inner = parallel(words, scope);
            words.expect(")");
            inner
        }
        (channel, "<") => {
            words.take();
            let payload = if words.peek() == ">" { nil() } else { parallel(words, scope) };
            words.expect(">");
            Piece::new(format!("send('{channel}, {})", payload.text), payload.lowest)
        }
        (channel, "(" | ".") => input(channel, words, scope),
        ("0", _) => nil(),
        (name, _) => {
            let level = scope.iter().rposition(|&bound| bound == name).expect("a bound name");
            Piece::new(format!("variable({level})"), Some(level))
        }
    }
}

fn input<'a>(channel: &str, words: &mut Words<'a>, scope: &mut Vec<&'a str>) -> Piece {
    let (level, mut name) = (scope.len(), "_");
    if words.skip("(") {
        name = words.take();
        words.expect(")");
    }
    words.expect(".");
    scope.push(name);
    let body = component(words, scope);
    scope.pop();
    let lowest = body.lowest.filter(|&lowest| lowest < level);
    Piece::new(format!("receive('{channel}, {level}, {})", body.text), lowest)
}
