//! `hocore bisim`.

use crate::support::{Folder, Ran, hocore, process};
use serde_json::json;

/// Both sides count the inputs on `a` without end, in ways that no observer can see.
const COUNTERS: [&str; 2] = [
    "hide c, d; def L = a.c(x).d(n).(x | c<x> | d<e<n>>); L | c<L> | d<>",
    "hide c, d; def L = a.c(x).d(n).(x | c<x> | d<e.n>); L | c<L> | d<>",
];

fn bisim(left: &str, right: &str, options: &[&str]) -> Ran {
    hocore(&[&["bisim", "-e", left, "-e", right], options].concat())
}

#[test]
fn the_status_is_the_verdict() {
    bisim("a(x).(x | a(y).y)", "a(x).x | a(x).x", &[]).exits(0).prints("equivalent: ");
    bisim("a(x).(x | a(y).x)", "a(x).x | a(x).x", &[]).exits(1).prints("different: ");
    bisim(COUNTERS[0], COUNTERS[1], &["--max-steps", "1e4"]).exits(3).prints("unknown: ");
}

#[test]
fn a_strong_difference_comes_with_a_move() {
    bisim("b<>", "b<> | a.e<>", &[])
        .exits(1)
        .prints("the right side can receive 0 on a and become b<> | e<>")
        .prints("the left side cannot receive on a");
    let result = bisim("a(x).x", "a(x).(x | x)", &["--json"]).exits(1).json();
    let wanted = json!({
        "side": "left", "action": "input", "channel": "a", "payload": "m<>", "result": "m<>",
    });
    assert_eq!(result["witness"], json!({ "move": wanted }));
}

#[test]
fn a_marker_is_no_channel_of_either_process() {
    let result = bisim("m(x).x", "m(x).m<>", &["--json"]).exits(1).json();
    assert_eq!(result["witness"]["move"]["payload"], "m1<>");
}

#[test]
fn names_are_hidden_by_either_input_and_by_the_option() {
    let folder = Folder::new().with("p.hoc", "hide c; c<> | a<>").with("q.hoc", "hide d; d.0");
    let run = |options: &[&str]| folder.run(&[&["bisim", "p.hoc", "q.hoc"], options].concat());
    run(&[]).exits(1).prints("a!");
    run(&["--hide", "a"]).exits(0);
}

#[test]
fn only_a_weak_observer_misses_a_hidden_step() {
    bisim("c<> | c.a<>", "a<>", &["--hide", "c"]).exits(1);
    bisim("c<> | c.a<>", "a<>", &["--hide", "c", "--weak"]).exits(0);
    bisim("c<> | c.a<>", "a<>", &["--weak"]).exits(1);
}

#[test]
fn an_observer_runs_a_message_that_has_a_hidden_name() {
    let options = ["--hide", "c", "--weak", "--json"];
    let witness = &bisim("a<c<>> | c.b<>", "a<> | c.b<>", &options).exits(1).json()["witness"];
    assert_eq!(process(&witness["observer"]), "a(x).x".parse().unwrap());
    assert!(witness["side"] == "left" && witness["barb"] == "b!", "{witness}");
    let last = witness["play"].as_array().unwrap().last().unwrap();
    let shows_b = |side: &str| {
        let state = last[side].as_str().unwrap();
        let facts = hocore(&["explore", "-e", state, "--hide", "c", "--json"]).exits(0).json();
        facts["distances"].get("b!").is_some()
    };
    assert!(shows_b("left") && !shows_b("right"), "{witness}");
}

#[test]
fn the_form_of_the_witness_never_changes_the_verdict() {
    for (left, right, status) in [
        ("a<b<>>", "a<>", 1),
        ("hide c; a<c<>> | c.c.b<>", "a<c<>> | c.c.0", 1),
        ("hide c, d; c<> | c.a<>", "d<a<>> | d(x).x", 0),
        (COUNTERS[0], COUNTERS[1], 3),
    ] {
        for form in [&[][..], &["--json"], &["--quiet"], &["--full"], &["--json", "--quiet"]] {
            bisim(left, right, &[&["--max-steps", "1e5"], form].concat()).exits(status);
        }
    }
}

#[test]
fn unknown_says_what_was_tried_and_what_ended_it() {
    for (option, value, name) in [
        ("--max-steps", "1e4", "steps"),
        ("--timeout", "0.2", "time"),
        ("--max-memory", "24M", "memory"),
    ] {
        let ran = bisim(COUNTERS[0], COUNTERS[1], &["--weak", "--json", option, value]);
        let result = ran.exits(3).says(option).json();
        assert!(result["verdict"] == "unknown" && result["limit"] == name, "{result}");
        assert!(result["reason"].as_str().unwrap().contains("pairs of states"), "{result}");
        assert!(result.get("witness").is_none());
    }
}

#[test]
fn printed_encodings_and_terms_get_the_verdict_of_the_terms() {
    let terms = [("id", r"\x. x"), ("slow", r"\x. (\y. y) x"), ("eta", r"\x y. x y")];
    for (calculus, eta_status) in [("cbn", 1), ("cbv", 0), ("cbv-fine", 1), ("mu", 1)] {
        let (mut folder, machine) = (Folder::new(), ["--machine", "nf", "--calculus", calculus]);
        for (name, term) in terms {
            let printed = hocore(&[&["encode", "-e", term], &machine[..]].concat()).exits(0).stdout;
            folder =
                folder.with(&format!("{name}.hoc"), printed).with(&format!("{name}.lam"), term);
        }
        folder.run(&["bisim", "id.hoc", "slow.hoc", "--weak"]).exits(0);
        folder.run(&["bisim", "id.hoc", "slow.hoc"]).exits(1);
        folder.run(&["bisim", "id.hoc", "eta.hoc", "--weak"]).exits(eta_status);
        folder.run(&[&["bisim", "id.lam", "slow.hoc", "--weak"], &machine[..]].concat()).exits(0);
    }
}

#[test]
fn bad_input_is_named() {
    hocore(&["bisim", "-e", "0"]).exits(2).says("two processes");
    let folder = Folder::new().with("p.hoc", "0").with("q.hoc", "a<>\n| a(x).y");
    folder.run(&["bisim", "p.hoc", "q.hoc"]).exits(2).says("q.hoc:2:8");
}
