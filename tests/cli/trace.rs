//! `hocore trace`: its lines, and its page in a real browser.

use crate::support::{Folder, has_tool, hocore, process};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::Command;

const RELAY: &str = "a<b<>> | a(x).(x | d<x>) | b.d(y).e<y>";
const BETA: &str = r"(\x. x x) (\y. y)";
/// Its stack grows for ever, so no state comes back.
const GROWING: &str = r"(\x. x x x) (\x. x x x)";
/// After n steps its state is a tree of 2^n nodes.
const DOUBLING: &str = "def L = c(x).a(y).(a<l<y> | r<y>> | x | c<x>); L | c<L> | a<>";

fn column(lines: &[Value], field: &str) -> String {
    lines.iter().filter_map(|line| line[field].as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_step_has_a_line_with_its_channel() {
    let lines = hocore(&["trace", "-e", RELAY, "--json"]).exits(0).json_lines();
    assert_eq!(column(&lines, "channel"), "a b d");
    for (step, line) in lines[..4].iter().enumerate() {
        let ran = hocore(&["run", "-e", RELAY, "--json", "--max-steps", &step.to_string()]).json();
        assert_eq!(
            (&line["step"], process(&line["process"])),
            (&ran["steps"], process(&ran["process"]))
        );
    }
    assert_eq!((&lines[4]["outcome"], &lines[4]["barbs"]), (&json!("stopped"), &json!(["e!"])));
    hocore(&["trace", "-e", RELAY]).exits(0).prints("   3  d   e<b<>>\nstopped after 3 steps\n");
}

#[test]
fn the_machine_stands_beside_an_encoded_term() {
    let lines = hocore(&["trace", "-e", BETA, "--json"]).exits(0).json_lines();
    assert_eq!(column(&lines, "rule"), "Push Grab Push Grab");
    assert_eq!(lines[1]["configuration"], r"ev(\x. x x, (\y. y) :: [])");
    assert_eq!(lines.last().unwrap()["term"], r"\y. y");
    let by_value = hocore(&["trace", "-e", BETA, "--calculus", "cbv"]).exits(0);
    by_value.prints("Beta").prints("with the value λy. y");
}

#[test]
fn terms_stacks_and_definitions_fold_unless_unfolded() {
    hocore(&["trace", "-e", BETA]).prints("⟦λx. x x⟧").prints("⟦(λy. y) :: []⟧");
    let bare = hocore(&["trace", "-e", BETA, "--unfold"]).prints("hd(y).y").prints("Grab");
    assert!(!bare.stdout.contains('⟦'));
    let encoded = hocore(&["encode", "-e", BETA]).stdout;
    Folder::new().feed(&["trace", "-"], encoded).exits(0).prints("⟦λx. x x⟧");
    hocore(&["trace", "-e", DOUBLING, "--max-steps", "2"]).prints("c<L>");
}

#[test]
fn flags_drive_a_machine_until_it_waits_or_refuses() {
    let along = |flags, status| {
        let args = ["trace", "-e", r"\x. x x", "--machine", "nf", "--json", "--flags", flags];
        let lines = hocore(&args).exits(status).json_lines();
        let end = lines.last().unwrap();
        (column(&lines, "rule"), end["outcome"].clone(), end["offers"].clone())
    };
    assert_eq!(along("", 0), ("".into(), json!("waiting"), json!(["lambda"])));
    let (rules, choice) = ("Lambda Push Var", json!(["enter", "skip"]));
    assert_eq!(along("lambda z", 0), (rules.into(), json!("waiting"), choice.clone()));
    assert_eq!(along("lambda, z, done", 1), (rules.into(), json!("refused"), choice));
    assert_eq!(along("lambda z skip done", 0).0, format!("{rules} Skip Done"));
    assert_eq!(along("lambda z enter z done", 0).0, format!("{rules} Enter Var Done"));
    let omega = r"(\x. x x) (\x. x x)";
    hocore(&["trace", "-e", omega, "--flags", "lambda"]).exits(1).prints("never takes `lambda`");
}

#[test]
fn the_flags_of_a_witness_are_taken_by_one_term_and_refused_by_the_other() {
    let [left, right] = [r"\x y. x x", r"\x y. x y"];
    for calculus in ["cbn", "cbv", "cbv-fine", "mu"] {
        let options = ["--calculus", calculus, "--json"];
        let compared = hocore(&[&["equiv", "-e", left, "-e", right], &options[..]].concat());
        let witness = &compared.exits(1).json()["witness"];
        let flags = witness["flags"].as_array().unwrap().iter().filter_map(Value::as_str);
        let flags = flags.collect::<Vec<_>>().join(" ");
        for (side, term) in [("left", left), ("right", right)] {
            let args = [&["trace", "-e", term, "--flags", &flags], &options[..]].concat();
            hocore(&args).exits(i32::from(witness["side"] != side));
        }
    }
}

#[test]
fn flags_choose_the_machine_and_a_slip_is_bad_usage() {
    let along = |flags| hocore(&["trace", "-e", r"\x. x", "--flags", flags]);
    along("lambda z").exits(0).says("the nf machine").prints("waits for `done`");
    along("arg var lam done").exits(0).says("the app machine");
    along("lamda").exits(2).says("no flag `lamda`").says("lambda");
    hocore(&["trace", "-e", r"\x. x", "--machine", "eval", "--flags", "z"]).exits(2);
    hocore(&["trace", "-e", "hide a; a.0", "--flags", "a"]).exits(2).says("`a` is hidden");
}

#[test]
fn a_run_that_never_stops_ends_at_a_bound() {
    let ran = hocore(&["trace", "-e", GROWING]).exits(3).says("--max-steps").says("--full");
    assert_eq!(ran.stdout.lines().count(), 1003);
    assert!(ran.stdout.lines().all(|line| line.chars().count() <= 160));
    hocore(&["trace", "-e", GROWING, "--max-steps", "1500", "-q"]).exits(3).prints("1,500 steps");
    let endless = ["trace", "-e", GROWING, "--max-steps", "1e30"];
    hocore(&[&endless[..], &["-q", "--timeout", "0.1"]].concat()).exits(3).says("--timeout");
    let folder = Folder::new();
    let mut child = folder.command(&endless).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    assert!(child.wait().unwrap().success(), "a closed pipe ends it quietly");
}

#[test]
fn a_state_that_is_huge_as_a_tree_stays_small() {
    for option in ["--json", "--unfold", "-q"] {
        let ran = hocore(&["trace", "-e", DOUBLING, "--max-steps", "120", option]).exits(3);
        assert!(ran.stdout.len() < 1 << 20, "{option}");
    }
}

#[test]
fn a_deep_process_and_a_long_name_are_traced() {
    let name = "n".repeat(70_000);
    let text = format!("{name}<{}0> | {name}(x).x", "b.".repeat(100_000));
    let folder = Folder::new().with("deep.hoc", text);
    folder.run(&["trace", "deep.hoc"]).exits(0).prints("stopped after 1 step");
    folder.run(&["trace", "deep.hoc", "-o", "run.html"]).exits(0);
    let more = "click #channels .more";
    let Some(seen) = drive(&folder, &["key End", more, more]) else { return };
    let length = |seen: &Value| seen["parts"][0].as_str().unwrap().len();
    assert!(length(&seen[0]) < length(&seen[1]) && length(&seen[2]) < 1000);
}

#[test]
fn a_list_of_terms_has_a_trace_for_each_but_no_page() {
    let folder = Folder::new().with("all.lam", "\\x. x\n(\\x. x) (\\y z. y)\n");
    let lines = folder.run(&["trace", "all.lam", "--json"]).exits(0).json_lines();
    assert_eq!(column(&lines, "term"), r"\x. x \y z. y");
    folder.run(&["trace", "all.lam", "-o", "run.html"]).exits(2).says("a list of 2 terms");
    folder.run(&["trace", "-e", "0", "-o", "run.svg"]).exits(2).says(".html");
    assert!(!folder.path("run.html").exists() && !folder.path("run.svg").exists());
}

/// Opens `run.html` in Chromium, and gives what shows after each action of `viz/test/drive.js`.
fn drive(folder: &Folder, actions: &[&str]) -> Option<Vec<Value>> {
    if !has_tool("chromium") {
        return None;
    }
    let page = format!(
        "{}<script id=actions type=application/json>{}</script><script type=module>{}</script>",
        folder.read("run.html"),
        json!(actions),
        include_str!("../../viz/test/drive.js"),
    );
    std::fs::write(folder.path("driven.html"), page).unwrap();
    let output = Command::new("chromium")
        // Its sandbox does not start as root.
        .args(is_root().then_some("--no-sandbox"))
        .args(["--headless", "--disable-gpu", "--disable-dev-shm-usage"])
        .args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .args(["--window-size=1280,900", "--virtual-time-budget=60000", "--dump-dom"])
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(folder.path("driven.html"))
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let Some((_, report)) = dom.split_once(r#"<body><script type="text/plain">"#) else {
        panic!("the page was not driven: {}", String::from_utf8_lossy(&output.stderr));
    };
    let report: Value = serde_json::from_str(report.split("</script>").next()?).unwrap();
    assert_eq!(report["errors"], json!([]));
    Some(report["seen"].as_array().unwrap().clone())
}

fn page_of(args: &[&str], status: i32) -> Folder {
    let folder = Folder::new();
    folder.run(&[&["trace", "-o", "run.html"], args].concat()).exits(status);
    folder
}

#[test]
fn the_page_steps_forward_and_back_through_the_states_of_the_run() {
    let capturing = "a<b(x).x> | a(y).c(x).(x | y | b(y).(x | y)) | c<d<>> | b<e<>> | b<>";
    let inputs = [&["-e", capturing][..], &["-e", r"\x. x x", "--flags", "lambda z skip done"]];
    for input in inputs {
        let mut lines = hocore(&[&["trace", "--json"], input].concat()).exits(0).json_lines();
        lines.pop();
        let moves = lines.len() - 1;
        let actions = [vec!["key u"], vec!["click #forward"; moves], vec!["key ArrowLeft"; moves]];
        let Some(seen) = drive(&page_of(input, 0), &actions.concat()) else { return };
        for (position, line) in lines.iter().enumerate() {
            let parts = seen[position]["parts"].as_array().unwrap().iter();
            let copies = |part| match str::split_once(part, " × ") {
                Some((count, part)) => vec![part; count.parse().unwrap()],
                None => vec![part],
            };
            let state: Vec<_> = parts.filter_map(Value::as_str).flat_map(copies).collect();
            assert_eq!(process(&state.join(" | ").into()), process(&line["process"]));
            assert_eq!(seen[position], seen[2 * moves - position]);
        }
    }
}

#[test]
fn the_page_shows_the_pair_what_it_becomes_and_the_machine() {
    let actions = [
        "look",
        "key Shift ArrowRight",
        "slide 2",
        "key End",
        "click #first",
        "click #channels .fold",
        "click #channels .close",
        "key Space",
        "wait 2500",
        "click #play",
        "wait 3000",
    ];
    let Some(seen) = drive(&page_of(&["-e", BETA], 0), &actions) else { return };
    let [start, pushed, grabbing, end, again, opened, closed, _, playing, _, paused] = &seen[..]
    else {
        panic!("{seen:?}")
    };
    assert_eq!(start["parts"], json!(["c<⟦[]⟧>", "⟦(λx. x x) (λy. y)⟧"]));
    assert_eq!((&start["active"], &start["rule"]), (&start["parts"], &json!("Push")));
    assert_eq!(pushed["machine"], json!(["λx. x x", "λy. y", "[]"]));
    assert_eq!(grabbing["next"], "Next: step 3, on hd");
    assert_eq!(grabbing["reaction"][0], "hd<⟦λy. y⟧>");
    assert_eq!(grabbing["reaction"][1], "hd(x).⟦x x⟧");
    assert_eq!(end["summary"], "In the end: stopped after 7 steps with the value λy. y");
    assert_eq!((&end["counter"], &end["active"]), (&json!("after 7 of 7 steps"), &json!([])));
    assert_eq!((again, closed), (start, start));
    assert_eq!(opened["parts"][0], "c<b<>>");
    assert_eq!((&playing["counter"], &playing["play"]), (&grabbing["counter"], &json!("Pause")));
    assert_eq!(paused, grabbing);
}

#[test]
#[cfg(unix)]
fn what_a_user_wrote_stays_text() {
    let text = "# </script><script>document.write(1)</script> <!-- & \"é\"\né<> | é.ж<>";
    let folder = Folder::new();
    std::fs::create_dir(folder.path("<")).unwrap();
    let folder = folder.with("</script>.hoc", text);
    folder.run(&["trace", "</script>.hoc", "-o", "run.html"]).exits(0);
    let page = folder.read("run.html");
    assert_eq!(page.matches("</script").count(), 2);
    assert!(!page.contains("<!--") && !page.contains("://") && !page.contains("src="));
    let Some(seen) = drive(&folder, &["key End"]) else { return };
    assert_eq!((&seen[0]["title"], &seen[0]["source"]), (&json!("</script>.hoc"), &json!(text)));
    assert_eq!(seen[0]["parts"], json!(["ж<>"]));
}

#[test]
fn ten_thousand_steps_make_a_small_file_and_a_small_document() {
    for input in [GROWING, DOUBLING] {
        let folder = page_of(&["-e", input], 3);
        assert!(folder.read("run.html").len() < 1 << 20);
        let actions = ["look", "key End", "key u", "slide 5000", "key u", "key Home"];
        let Some(seen) = drive(&folder, &actions) else { continue };
        assert_eq!(seen[1]["counter"], "after 10,000 of 10,000 steps");
        assert_eq!(seen[3]["counter"], "after 5,000 of 10,000 steps");
        assert!(seen.iter().all(|it| it["elements"].as_u64().unwrap() < 2000));
        assert_eq!(seen[5], seen[0]);
    }
}

fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    false
}
