//! `eval`.

use crate::support::{Folder, hocore};
use serde_json::{Value, json};

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const GROWING: &str = r"(\x. x x x) (\x. x x x)";

fn eval(text: &str, options: &str, status: i32) -> Value {
    let args = ["eval", "-e", text, "--json"].into_iter().chain(options.split_whitespace());
    hocore(&args.collect::<Vec<_>>()).exits(status).json()
}

#[test]
fn standard_output_holds_just_the_value_with_the_users_names() {
    let ran = hocore(&["eval", "-e", r"(\x. x) (\apple pear. apple)"]).exits(0).says("4 steps");
    assert_eq!(ran.stdout, "\\apple pear. apple\n");
    assert_eq!(hocore(&["eval", "-e", "2 3", "--as", "nat"]).exits(0).stdout, "9\n");
    hocore(&["eval", "-e", "2", "--quiet"]).exits(0).prints("value after 1 step");
}

#[test]
fn the_machine_counts_the_steps_of_its_encoding() {
    for (calculus, steps) in [("cbn", 7), ("cbv", 11), ("mu", 7)] {
        for direct in ["", "--direct"] {
            let result = eval(r"(\x. x x) (\y. y)", &format!("--calculus {calculus} {direct}"), 0);
            assert_eq!(result["outcome"], "value");
            assert_eq!((&result["steps"], &result["term"]), (&json!(steps), &json!(r"\y. y")));
        }
    }
}

#[test]
fn a_proof_that_there_is_no_value_exits_with_1() {
    for options in ["", "--direct", "--calculus cbv", "--calculus mu", "--normalize"] {
        assert_eq!(eval(OMEGA, options, 1)["outcome"], "cycle");
        assert_eq!(eval(GROWING, options, 1)["outcome"], "diverges");
        let unchecked = eval(GROWING, &format!("{options} --no-cycle-check --max-steps 5001"), 3);
        assert_eq!((&unchecked["limit"], &unchecked["steps"]), (&json!("steps"), &json!(5001)));
    }
    assert_eq!(eval(OMEGA, "", 1)["period"], 3);
}

#[test]
fn growth_is_proved_after_long_work_and_over_a_deep_stack() {
    let deep = format!(r"5000 (\k u. k u u) (\u. {GROWING}) 0");
    for options in ["", "--direct", "--calculus cbv", "--calculus mu"] {
        assert_eq!(eval(&deep, &format!("{options} --max-steps 1e8"), 1)["outcome"], "diverges");
    }
}

#[test]
fn time_and_memory_bound_an_endless_normal_form() {
    let fixed_point = r"\f. (\x. f (x x)) (\x. f (x x))";
    for (options, limit) in [("--timeout 0.1", "time"), ("--direct --max-memory 16M", "memory")] {
        assert_eq!(eval(fixed_point, &format!("--normalize {options}"), 3)["limit"], limit);
    }
}

#[test]
fn at_a_limit_the_known_tree_is_printed() {
    let text = r"f a ((\x. x x) (\x. x x)) b";
    let args = ["eval", "-e", text, "--normalize", "--no-cycle-check", "--max-steps", "500"];
    hocore(&args).exits(3).prints("f a ? ?").says("--max-steps");
    let proved = eval(text, "--normalize", 1);
    assert_eq!((&proved["partial"], proved.get("term")), (&json!("f a ⊥ ?"), None));
    assert_eq!(eval(text, "--normalize --quiet", 1).get("partial"), None);
}

#[test]
fn only_a_normal_form_by_name_may_have_free_variables() {
    let normal = eval(r"(\x y. x) y", "--normalize", 0)["term"].as_str().unwrap().parse();
    assert_eq!(normal.ok(), hocore::Term::parse(r"\z. y").ok());
    hocore(&["eval", "-e", r"\x. pear"]).exits(2).says("`pear`");
    hocore(&["eval", "-e", r"\x. pear", "--normalize", "--calculus", "cbv"])
        .exits(2)
        .says("`pear`");
    hocore(&["eval", "-e", r"mu a. [a] \x. x", "--normalize"]).exits(2).says("--calculus mu");
}

#[test]
fn data_is_decoded() {
    for (text, options, value) in [
        ("mul 6 7", "--as nat", json!(42)),
        ("mul 6 7", "--as nat --calculus cbv", json!(42)),
        (r"succ (callcc (\k. 5))", "--as nat --calculus mu", json!(6)),
        ("leq 3 2", "--as bool", json!(false)),
        ("map range (range 3)", "--as list", json!([[], [0], [0, 1]])),
        ("map iszero (range 2)", "--as list", json!([true, false])),
        ("cons a (cons 1 nil)", "--as list", json!(["a", r"\f x. f x"])),
    ] {
        let result = eval(text, &format!("--prelude --quiet {options}"), 0);
        assert_eq!((&result["value"], result.get("term")), (&value, None), "{text}");
    }
}

#[test]
fn what_is_not_of_the_kind_is_printed_as_a_term() {
    for kind in ["nat", "bool", "list"] {
        hocore(&["eval", "-e", r"\x. x x", "--as", kind])
            .exits(1)
            .prints(r"\x. x x")
            .says("is not");
    }
    assert_eq!(eval(r"\x. x x", "--as nat", 1).get("value"), Some(&Value::Null));
}

#[test]
fn a_list_has_a_result_for_each_term_and_the_worst_status() {
    let ran = Folder::new().feed(&["eval", "-", "--json"], format!("\\x. x\n{OMEGA}\n\\x y. x\n"));
    let outcomes: Vec<_> = ran.exits(1).json_lines().iter().map(|r| r["outcome"].clone()).collect();
    assert_eq!(outcomes, ["value", "cycle", "value"]);
}

#[test]
fn a_huge_value_is_shortened_in_text_and_reads_back_from_json() {
    let doubling = r"60 (\x k. k x x) (\x. x)";
    let args = ["eval", "-e", doubling, "--calculus", "cbv"];
    assert!(hocore(&args).exits(0).says("--full").stdout.len() < 3000);
    let whole = eval(doubling, "--calculus cbv", 0)["term"].clone();
    assert_eq!(eval(whole.as_str().unwrap(), "", 0)["steps"], 1);
}
