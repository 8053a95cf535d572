//! `--share`, in each command that takes it.

use crate::support::{Folder, Ran, hocore};
use serde_json::Value;

const TRUE: &str = r"\t f. t";
const FALSE: &str = r"\t f. f";
/// No run without sharing finishes a tower of this many levels.
const HIGH: u32 = 80;
/// A tower that is shared takes a few steps for each level.
const FEW_STEPS: u64 = 100_000;

/// True, after work that doubles with each level.
fn tower(levels: u32) -> String {
    format!(r"{levels} (\b. b b ({FALSE})) ({TRUE})")
}

#[track_caller]
fn steps(result: &Value) -> u128 {
    result["steps"].to_string().parse().expect("a whole number")
}

/// The shared run of a high tower. Its count must be what the ordinary runs of low ones lead to,
/// which is `a·2^levels + b`.
#[track_caller]
fn leap(run: impl Fn(&str, &[&str]) -> Value) -> Value {
    let [third, fourth, fifth] = [3, 4, 5].map(|levels| {
        let plain = run(&tower(levels), &["--json"]);
        assert_eq!(plain.get("executed"), None);
        assert_eq!(steps(&run(&tower(levels), &["--json", "--share"])), steps(&plain));
        steps(&plain)
    });
    assert_eq!(fifth - fourth, 2 * (fourth - third));
    let high = run(&tower(HIGH), &["--json", "--share"]);
    assert_eq!(steps(&high), third + (fourth - third) * ((1 << (HIGH - 3)) - 1));
    assert!(high["executed"].as_u64().unwrap() < FEW_STEPS, "{high}");
    high
}

fn with(args: &[&str], options: &[&str]) -> Ran {
    hocore(&[args, options].concat())
}

#[test]
fn run_leaps_to_the_same_barbs_on_both_fast_engines() {
    for engine in ["jit", "portable"] {
        let result = leap(|term, options| {
            with(&["run", "-e", term, "--engine", engine], options).exits(0).json()
        });
        assert_eq!(result["outcome"], "stopped");
        assert_eq!(result["barbs"], serde_json::json!(["b!"]));
    }
}

#[test]
fn eval_leaps_to_the_same_value_and_normal_form() {
    let value = leap(|term, options| with(&["eval", "-e", term], options).exits(0).json());
    assert_eq!(value["term"], TRUE);
    let normal =
        leap(|term, options| with(&["eval", "-e", term, "--as", "bool"], options).exits(0).json());
    assert_eq!(normal["value"], true);
}

#[test]
fn equiv_leaps_to_either_verdict() {
    // Against `TRUE` itself, the check may see that both sides meet, and skip the rest of the run.
    let also_true = r"\t f. (\x. x) t";
    for (other, verdict, status) in [(also_true, "equivalent", 0), (FALSE, "different", 1)] {
        let result = leap(|term, options| {
            with(&["equiv", "-e", term, "-e", other], options).exits(status).json()
        });
        assert_eq!(result["verdict"], verdict);
    }
}

#[test]
fn stream_leaps_to_the_same_output() {
    let result = leap(|term, options| {
        let program = format!(r"\input. {term} input ({FALSE})");
        let ran = Folder::new().feed(&[&["stream", "-e", &program], options].concat(), "hi");
        assert_eq!(ran.stdout, "hi");
        serde_json::from_str(&ran.exits(0).stderr).unwrap()
    });
    assert_eq!(result["outcome"], "stopped");
}

#[test]
fn text_gives_both_counts_and_no_note() {
    let ran = hocore(&["eval", "-e", &tower(HIGH), "--share"]).exits(0);
    let ran = ran.says("after 10,880,332,376,531,662,572,355,").says(" executed)");
    assert!(!ran.stderr.contains("note"), "{ran:#?}");
}

#[test]
fn a_limit_inside_a_leap_is_passed_and_leaves_a_state_that_goes_on() {
    let term = tower(HIGH);
    let all = steps(&hocore(&["run", "-e", &term, "--share", "--json"]).exits(0).json());
    let [run, eval] = ["run", "eval"].map(|command| {
        let args = [command, "-e", &term, "--share", "--max-steps", "1e20", "--json"];
        let result = hocore(&args).exits(3).says("--max-steps").json();
        assert_eq!([&result["outcome"], &result["limit"]], ["limit", "steps"]);
        assert!((10u128.pow(20) + 1..all).contains(&steps(&result)), "{result}");
        result
    });
    assert_eq!(steps(&run), steps(&eval));
    let rest = ["run", "-", "--share", "--hide", "c,hd", "--json"];
    let end = Folder::new().feed(&rest, run["process"].as_str().unwrap()).exits(0).json();
    assert_eq!(end["barbs"], serde_json::json!(["b!"]));
}

#[test]
fn where_nothing_is_proved_safe_the_run_is_the_ordinary_one_and_says_so() {
    let captures_its_stack = r"(mu k. [k] \x. mu _. [k] x) (\y. y)";
    for args in [
        &["run", "-e", "a<b<>> | a(x).(x | x)"][..],
        &["eval", "-e", captures_its_stack, "--calculus", "mu"],
        &["eval", "-e", &tower(3), "--engine", "reference"],
        &["equiv", "-e", &tower(3), "-e", TRUE, "--engine", "reference"],
    ] {
        let plain = with(args, &["--json"]).exits(0);
        assert!(!plain.stderr.contains("shared"), "{plain:#?}");
        let shared = with(args, &["--json", "--share"]).exits(0).says("nothing was shared").json();
        assert_eq!([&shared["steps"], &shared["executed"]], [&plain.json()["steps"]; 2]);
    }
    let stream = ["stream", "-e", r"\input. input", "--engine", "reference", "--share"];
    Folder::new().feed(&stream, "a").exits(0).prints("a").says("nothing was shared");
}

#[test]
fn a_command_that_cannot_leap_says_why() {
    hocore(&["eval", "-e", TRUE, "--direct", "--share"]).exits(0).says("runs no process");
    hocore(&["verify", "-e", TRUE, "--share"]).exits(0).says("every step is compared");
    hocore(&["trace", "-e", TRUE, "--share"]).exits(0).says("shows every step");
}
