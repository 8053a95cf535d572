//! `hocore equiv`.

use crate::support::{Folder, Ran, hocore};
use serde_json::json;

const CURRY: &str = r"\f. (\x. f (x x)) (\x. f (x x))";
const TURING: &str = r"(\x f. f (x x f)) (\x f. f (x x f))";
const OMEGA: &str = r"(\x. x x) (\x. x x)";
/// No argument tells them apart, but their trees differ.
const OPEN_QUESTION: [&str; 2] = [r"\x. x x", r"\x. x (\y. x y)"];

fn equiv([left, right]: [&str; 2], options: &[&str]) -> Ran {
    hocore(&[&["equiv", "-e", left, "-e", right], options].concat())
}

#[test]
fn a_difference_comes_with_its_flags_and_its_place() {
    let pair = ["f a b", "f a c"];
    equiv(pair, &[])
        .exits(1)
        .prints("different: in argument 2 of f, the left has the head variable b")
        .prints("only the left takes: z skip enter suc suc z\n");
    let witness = json!({ "flags": ["z", "skip", "enter", "suc", "suc", "z"], "side": "left" });
    for options in [&["--json"][..], &["--json", "--direct"]] {
        assert_eq!(equiv(pair, options).exits(1).json()["witness"], witness);
    }
    assert_eq!(equiv([OMEGA, "f"], &["--json"]).json()["witness"]["side"], "right");
}

#[test]
fn eval_confirms_arguments_and_contexts() {
    for calculus in ["cbn", "cbv", "mu"] {
        for by in ["app", "ctx"] {
            let result =
                equiv(["2", "3"], &["--by", by, "--calculus", calculus, "--json"]).exits(1);
            let witness = &result.json()["witness"];
            let context = witness["context"].as_str().map(String::from).unwrap_or_else(|| {
                let arguments = witness["arguments"].as_array().unwrap().iter();
                arguments.fold("[]".into(), |text, a| format!("{text} ({})", a.as_str().unwrap()))
            });
            for (side, term) in [("left", "2"), ("right", "3")] {
                hocore(&["eval", "-e", &context.replace("[]", term), "--calculus", calculus])
                    .exits(i32::from(witness["side"] != side));
            }
        }
    }
}

#[test]
fn what_is_printed_changes_no_verdict_and_no_count() {
    for pair in [[CURRY, TURING], ["2", "3"], OPEN_QUESTION] {
        for by in ["nf", "app", "ctx"] {
            let run =
                |more: &[&str]| equiv(pair, &[&["--by", by, "--max-steps", "3e4"], more].concat());
            let plain = run(&["--json"]);
            let (first, second) = (plain.json(), run(&["--json", "--relation"]).json());
            assert!(["verdict", "steps", "witness"].iter().all(|&key| first[key] == second[key]));
            let quiet = run(&["--quiet"]);
            assert_eq!((quiet.status, quiet.stdout.lines().count()), (plain.status, 1));
        }
    }
}

#[test]
fn the_relation_is_printed_on_request_with_the_users_names() {
    let pair = [r"g ((\x. x) a)", "g a"];
    assert!(equiv(pair, &["--json"]).exits(0).json()["relation"].is_null());
    assert_eq!(
        equiv(pair, &["--json", "--relation"]).json()["relation"],
        json!([
            [r"ev(g ((\x. x) a), [], 2)", "ev(g a, [], 2)"],
            [r"ev((\x. x) a, [], 2)", "ev(a, [], 2)"]
        ])
    );
    let long = ["99", r"\f x. 99 f ((\y. y) x)"];
    equiv(long, &["--relation"]).exits(0).says("--full");
    assert_eq!(equiv(long, &["--relation", "--full"]).exits(0).stderr, "");
}

#[test]
fn unknown_says_what_was_tried_and_which_limit_ended_it() {
    for (option, value, limit) in [("--max-steps", "1e4", "steps"), ("--timeout", "0.2", "time")] {
        let ran = equiv(OPEN_QUESTION, &["--by", "ctx", option, value, "--json"]);
        let result = ran.exits(3).says(option).json();
        assert!(result["verdict"] == "unknown" && result["limit"] == limit, "{result}");
    }
    equiv(OPEN_QUESTION, &["--by", "app", "--max-steps", "1e4"]).prints("lists tried");
}

#[test]
fn a_slow_side_stays_open_at_the_time_limit() {
    equiv([r"60 (\x. x x) (\x. x)", OMEGA], &["--timeout", "0.5"])
        .exits(3)
        .prints("open: 1")
        .says("--timeout");
}

#[test]
fn sharing_keeps_the_witness_and_counts_what_it_executes() {
    let pair = [r"f (6 (\x. x x) (\x. x)) a", r"f (5 (\x. x x) (\x. x)) (3 f a)"];
    let [plain, shared] = [&["--json"][..], &["--json", "--share"]].map(|o| equiv(pair, o).json());
    assert_eq!((&plain["verdict"], &plain["witness"]), (&shared["verdict"], &shared["witness"]));
    assert!(plain["executed"].is_null() && shared["executed"].is_u64(), "{plain} {shared}");
    equiv(pair, &["--share", "--direct"]).exits(1).says("does not apply");
}

#[test]
fn lists_give_a_result_for_each_line() {
    let folder = Folder::new().with("two.lam", "1\n2\n").with("three.lam", "1\n2\n3\n");
    let verdicts = |args: &[&str], status| -> Vec<_> {
        let results = folder.run(&[&["equiv", "--json"], args].concat()).exits(status).json_lines();
        results.iter().map(|result| result["verdict"].clone()).collect()
    };
    assert_eq!(verdicts(&["two.lam", "two.lam"], 0), ["equivalent"; 2]);
    assert_eq!(verdicts(&["-e", "2", "two.lam"], 1), ["different", "equivalent"]);
    folder.run(&["equiv", "two.lam", "three.lam"]).exits(2).says("line by line");
}

#[test]
fn bad_input_is_refused_with_its_place() {
    equiv(["1", r"\x. y"], &["--by", "app"]).exits(2).says(":1:5").says("`y`");
    equiv(["1", "mu a. [top] 1"], &["--by", "ctx", "--calculus", "mu"]).exits(2).says("`top`");
    equiv(["1", "mu a. [a] 1"], &[]).exits(2).says("--calculus mu");
    hocore(&["equiv", "-e", "1"]).exits(2).says("two terms");
}

#[test]
fn a_deep_difference_is_found_and_told_briefly() {
    let ran = equiv(["5000", "5001"], &["--timeout", "600"]).exits(1);
    assert!(ran.prints("levels further down").says("--full").stdout.len() < 3000);
}
