//! The files of `examples/`, each run by the commands that its own comment gives.

use crate::support::{Folder, Ran, process};
use std::fs;
use std::path::PathBuf;

fn folder() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples")
}

/// Runs the commands of an example. They are the indented lines of its comments, like
/// `hocore run …` or `printf WORD | hocore stream …`. Each must give an answer.
#[track_caller]
fn run(name: &str) -> Vec<Ran> {
    let text = fs::read_to_string(folder().join(name)).unwrap();
    let command = |line: &str| {
        let line = line.strip_prefix("#   ").or(line.strip_prefix("--   "))?;
        let (before, words) = line.split_once("hocore ")?;
        let input = before.split(' ').nth(1).unwrap_or_default();
        let argument = |word: &str| match word.strip_prefix("examples/") {
            Some(file) => folder().join(file).display().to_string(),
            None => word.trim_matches('\'').to_owned(),
        };
        let args: Vec<_> = words.split(' ').map(argument).collect();
        let args: Vec<_> = args.iter().map(String::as_str).collect();
        Some(Folder::new().feed(&args, input).exits(0))
    };
    text.lines().filter_map(command).collect()
}

#[track_caller]
fn only(name: &str) -> Ran {
    let [ran] = run(name).try_into().expect("one command");
    ran
}

#[test]
fn every_example_gives_a_command_that_works() {
    for file in fs::read_dir(folder()).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(!run(&name).is_empty(), "{name} gives no command");
    }
}

#[test]
fn a_choice_serves_one_drink() {
    let [graph, one_run] = run("choice.hoc").try_into().expect("two commands");
    graph.prints("tea!").prints("coffee!");
    assert_ne!(one_run.stdout.contains("tea!"), one_run.stdout.contains("coffee!"));
}

#[test]
fn omega_has_period_three() {
    only("omega.hoc").prints("period 3,");
}

#[test]
fn the_minsky_machine_doubles_three() {
    let path = folder().join("minsky.hoc");
    let result = Folder::new().run(&["run", path.to_str().unwrap(), "--json"]).exits(0).json();
    let shown = process(&result["process"]).to_string();
    // The seventh is in the code of the last instruction.
    assert_eq!(shown.matches("out<>").count(), 6 + 1, "{shown}");
    only("minsky.hoc").prints("barbs: halt! out!");
}

#[test]
fn a_replicated_server_answers_every_request() {
    only("replication.hoc").prints("barbs: one! served! three! two!");
}

#[test]
fn the_fixed_point_of_turing_runs_in_lock_step() {
    only("turing.lam").prints("agree");
}

#[test]
fn the_two_fixed_points_are_equivalent() {
    assert!(only("curry.lam").stdout.starts_with("equivalent"));
}

#[test]
fn each_program_gives_the_answer_that_its_comment_promises() {
    for (name, answer) in [
        ("callcc.lam", r"\x. x"),
        ("cat.lam", "hello"),
        ("factorial.lam", "120"),
        ("primes.lam", "[2, 3, 5, 7, 11, 13, 17, 19, 23, 29]"),
        ("reverse.lam", "desserts"),
        ("sort.lam", "[1, 1, 2, 3, 4, 5]"),
    ] {
        assert_eq!(only(name).stdout.lines().last(), Some(answer), "{name}");
    }
}

#[test]
fn each_level_of_the_tower_doubles_its_steps() {
    let text = fs::read_to_string(folder().join("tower.lam")).unwrap();
    for levels in [1, 4, 9] {
        let low = text.replace("in 80 both", &format!("in {levels} both"));
        let result = Folder::new().feed(&["eval", "-", "--json"], low).exits(0).json();
        assert_eq!(result["term"], r"\t f. t");
        assert_eq!(result["steps"], 9 * (1 << levels) + 7);
    }
}

#[test]
fn the_whole_tower_is_counted_exactly() {
    only("tower.lam").prints(r"\t f. t").says("10,880,332,376,531,662,572,355,591 steps");
    let path = folder().join("tower.lam");
    let result = Folder::new().run(&["eval", path.to_str().unwrap(), "--share", "--json"]).json();
    assert_eq!(result["steps"].to_string(), (9 * (1u128 << 80) + 7).to_string());
    assert!(result["executed"].as_u64().unwrap() < 2000, "{result}");
}
