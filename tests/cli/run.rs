//! `hocore run`, and the frame that all commands share.

use crate::support::{Folder, hocore};
use serde_json::json;

pub const OMEGA: &str = "def L = c(x).(x | c<x>); L | c<L>";

#[test]
fn a_run_reports_its_steps_barbs_and_state() {
    let args = ["run", "-e", "hide h; a<b<>> | a(x).(x | h<> | d.0)", "--hide", "d"];
    hocore(&args).exits(0).prints("stopped after 1 step\nbarbs: b!\n");
    let result = hocore(&[&args[..], &["--json"]].concat()).exits(0).json();
    assert_eq!((&result["outcome"], &result["steps"]), (&json!("stopped"), &json!(1)));
    assert_eq!((&result["barbs"], result.get("executed")), (&json!(["b!"]), None));
    let state = result["process"].as_str().unwrap();
    assert_eq!(state.parse::<hocore::Process>(), "b<> | h<> | d.0".parse());
}

#[test]
fn a_cycle_is_an_answer() {
    let result = hocore(&["run", "-e", OMEGA, "--json", "--quiet"]).exits(0).json();
    assert_eq!((&result["outcome"], &result["period"]), (&json!("cycle"), &json!(1)));
    assert_eq!(result.get("process"), None);
}

#[test]
fn until_takes_a_barb_that_can_show() {
    let until = |barb| hocore(&["run", "-e", "hide a; a<> | a.(b<> | b.c.0)", "--until", barb]);
    until("b!").exits(0).prints("the barb shows after 1 step");
    until("c?").exits(0).prints("the barb shows after 2 steps");
    until("z!").exits(0).prints("stopped").says("no such channel");
    until("b").exits(2).says("`b!`");
    until("a!").exits(2).says("hidden");
}

#[test]
fn a_seed_decides_a_random_run() {
    let state = |seed: u32| {
        let race = "a<x<>> | a<y<>> | a(p).p";
        hocore(&["run", "-e", race, "--schedule", "random", "--seed", &seed.to_string()]).stdout
    };
    let states: Vec<_> = (0..12).map(state).collect();
    assert!(states.iter().any(|other| *other != states[0]));
    assert_eq!(states[5], state(5));
}

#[test]
fn a_term_is_encoded_wherever_it_comes_from() {
    let term = r"(\x. x) (\y. y)";
    let folder = Folder::new().with("T.LAM", term).with("t.blc", "01 0010 0010");
    let steps = |input: &[&str]| {
        folder.feed(&[&["run", "--json"], input].concat(), term).exits(0).json()["steps"].clone()
    };
    for input in [&["T.LAM"][..], &["t.blc"], &["-"], &["-e", term]] {
        assert_eq!(steps(input), 4, "{input:?}");
    }
    assert_ne!(steps(&["T.LAM", "--calculus", "cbv"]), 4);
    assert_eq!(folder.feed(&["run", "-", "--json"], "\\x. x\n\\y z. y").json_lines().len(), 2);
}

#[test]
fn an_error_shows_its_place_in_the_language_that_was_meant() {
    let folder = Folder::new().with("p.hoc", "a<> |\n  b(x).yonder").with("t.hoc", r"\x. x");
    folder.run(&["run", "p.hoc"]).exits(2).says("p.hoc:2:8").says("b(x).yonder").says("^^^^^^");
    folder.run(&["run", "t.hoc"]).exits(2).says("t.hoc:1:1");
    folder.run(&["run", "-e", r"\x. x )"]).exits(2).says(":1:7");
    folder.run(&["run", "-e", &format!("{}?", "a<> | ".repeat(100))]).exits(2).says(":1:601");
    folder.run(&["run", "gone.hoc"]).exits(2).says("cannot read gone.hoc");
    folder.run(&["run"]).exits(2).says("-e");
}

#[test]
fn text_shortens_a_huge_state_and_says_how_to_get_it() {
    let wide = vec!["a<>"; 1000].join(" | ");
    assert!(hocore(&["run", "-e", &wide, "--unfold"]).says("--full").stdout.ends_with("…\n"));
    assert!(hocore(&["run", "-e", &wide, "--full"]).prints(&wide).stderr.is_empty());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child = folder.command(&["run", "-"]).spawn().unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), b"a<>").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn every_command_has_help_with_examples_and_completes() {
    let script = hocore(&["completions", "bash"]).exits(0).stdout;
    let commands = "run eval encode verify equiv bisim explore draw trace repl stream stress";
    for command in commands.split(' ') {
        hocore(&[command, "--help"]).exits(0).prints("Examples:");
        assert!(script.contains(&format!("hocore,{command})")), "{command}");
    }
    hocore(&["--version"]).exits(0).prints(env!("CARGO_PKG_VERSION"));
}
