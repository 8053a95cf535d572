//! `encode` and `verify`.

use crate::support::{Folder, hocore};
use serde_json::json;

#[test]
fn run_reads_what_encode_prints() {
    for (calculus, machine, barbs) in [
        ("cbn", "eval", json!(["b!"])),
        ("cbv", "eval", json!(["b!"])),
        ("cbv-fine", "nf", json!(["lambda?"])),
        ("mu", "nf", json!(["z_n?"])),
        ("mu", "app", json!(["arg?"])),
    ] {
        let encode =
            ["encode", "-e", r"(\x. x) (\y. y)", "--calculus", calculus, "--machine", machine];
        let text = hocore(&encode).exits(0).stdout;
        let ran = Folder::new().feed(&["run", "-", "--json"], text).exits(0);
        assert_eq!(ran.json()["barbs"], barbs, "{calculus} {machine}");
    }
}

#[test]
fn encode_keeps_the_users_names_and_lists_the_hidden_ones() {
    let result = hocore(&["encode", "-e", r"\apple. apple", "--json"]).exits(0).json();
    assert_eq!(result["hidden"], json!(["c", "hd"]));
    assert!(result["process"].as_str().unwrap().contains("hd(apple).apple"), "{result}");
}

#[test]
fn a_huge_encoding_is_whole_and_has_no_def_in_json() {
    let doubled: String = (1..=12).map(|n| format!("def d{n} = d{0} d{0};\n", n - 1)).collect();
    let folder = Folder::new().with("t.lam", format!("def d0 = \\x. x;\n{doubled}d12"));
    let text = folder.run(&["encode", "t.lam"]).exits(0).prints("def ").stdout;
    assert_eq!(folder.feed(&["run", "-", "--json"], text).json()["steps"], 3 * 4095 + 1);
    assert!(!folder.run(&["encode", "t.lam", "--json"]).exits(0).stdout.contains("def "));
}

#[test]
fn a_list_gives_one_result_for_each_term() {
    let folder = Folder::new().with("t.lam", "\\x. x\n\\x y. x\n");
    for command in ["encode", "verify"] {
        assert_eq!(folder.run(&[command, "t.lam", "--json"]).exits(0).json_lines().len(), 2);
    }
}

#[test]
fn a_term_that_the_machine_cannot_take_is_bad_input() {
    for command in ["encode", "verify"] {
        hocore(&[command, "-e", r"\x. pear", "--machine", "app"]).exits(2).says("`pear`");
        hocore(&[command, "-e", r"mu a. [a] \x. x"]).exits(2).says("--calculus mu");
        hocore(&[command, "-e", r"mu a. [k] \x. x", "--calculus", "mu"]).exits(2).says("`k`");
        hocore(&[command, "-e", r"\x. pear", "--machine", "nf"]).exits(0);
    }
}

#[test]
fn verify_says_whether_it_checked_everything() {
    let finite = hocore(&["verify", "-e", r"(\x. x) (\y. y)", "--json"]).exits(0).json();
    assert_eq!(
        finite,
        json!({ "outcome": "agree", "transitions": 2, "terms": 1, "complete": true })
    );
    let endless = ["verify", "-e", r"(\x. x x x) (\x. x x x)"];
    hocore(&endless).exits(0).prints("5,000 transitions").prints("it has more");
}

#[test]
fn verify_repeats_itself_for_a_seed() {
    let run =
        |seed| hocore(&["verify", "--random", "20", "--seed", seed, "--json"]).exits(0).json();
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1")["transitions"], run("2")["transitions"]);
}

#[test]
fn verify_claims_nothing_at_a_time_limit() {
    let ran = hocore(&["verify", "--random", "1e9", "--timeout", "0", "--json"]).exits(3);
    assert_eq!(ran.says("--timeout").json()["outcome"], "limit");
}

#[test]
fn verify_takes_a_term_or_a_count() {
    hocore(&["verify"]).exits(2).says("--random");
    hocore(&["verify", "-e", "1", "--random", "5"]).exits(2);
}
