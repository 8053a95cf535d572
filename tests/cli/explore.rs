//! `hocore explore`.

use crate::support::{Folder, Ran, hocore};
use serde_json::json;
use std::collections::BTreeSet;

const COIN: &str = "hide ch; heads<> + tails<>";
/// Leaves one more `b<>` at each step.
const SPAWNER: &str = "a(x).(x | a<x> | b<>) | a<a(x).(x | a<x> | b<>)>";

fn explore(process: &str, options: &[&str]) -> Ran {
    hocore(&[&["explore", "-e", process], options].concat())
}

/// The labels of an Aldebaran file, whose header must fit its lines.
fn labels(aut: &str) -> Vec<&str> {
    let (header, lines) = aut.split_once('\n').unwrap();
    let (mut states, mut labels) = (BTreeSet::from([0]), Vec::new());
    for line in lines.lines() {
        let [from, label, to] = line.split('"').collect::<Vec<_>>().try_into().expect(line);
        let ends = [from.strip_prefix('(').unwrap().strip_suffix(','), to[1..].strip_suffix(')')];
        states.extend(ends.map(|state| state.unwrap().parse::<usize>().unwrap()));
        assert!(label.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'|'), "{label}");
        labels.push(label);
    }
    assert_eq!(header, format!("des (0,{},{})", labels.len(), states.len()));
    assert_eq!(states.last(), Some(&(states.len() - 1)));
    labels
}

#[test]
fn the_facts_of_a_choice() {
    let wanted = json!({
        "states": 5, "transitions": 4, "complete": true, "stuck": 2,
        "deterministic": false, "diverges": false,
        "barbs": ["heads!", "tails!"], "distances": { "heads!": 2, "tails!": 2 },
    });
    assert_eq!(explore(COIN, &["--json"]).exits(0).json(), wanted);
    explore(COIN, &[]).exits(0).prints("5 states, 4 transitions\n").prints("tails! after 2 steps");
}

#[test]
fn a_pair_of_states_has_one_tau() {
    let both = "def A = a(x).(x | a<x>); def B = b(y).(y | b<y>); A | a<A> | B | b<B>";
    let facts = explore(both, &["--json"]).exits(0).json();
    assert!(facts["states"] == 1 && facts["transitions"] == 1, "{facts}");
    assert!(facts["diverges"] == true && facts["deterministic"] == true, "{facts}");
}

#[test]
fn independent_steps_make_a_cube() {
    let pairs: Vec<_> = (0..12).map(|n| format!("a{n}<> | a{n}.0")).collect();
    let facts = explore(&pairs.join(" | "), &["--json"]).exits(0).json();
    assert!(facts["states"] == 1 << 12 && facts["transitions"] == 12 << 11, "{facts}");
}

#[test]
fn open_follows_only_visible_actions() {
    let aut = explore("a(x).(x | b<e<>>) | c<>", &["--open", "--hide", "c", "--format", "aut"]);
    assert_eq!(aut.exits(0).stdout, "des (0,2,3)\n(0,\"a?0\",1)\n(1,\"b!e<0>\",2)\n");
}

#[test]
fn a_path_is_a_shortest_run_to_the_barb() {
    let process = "a<> | a.b<> | a.goal<> | b.goal<>";
    let facts = explore(process, &["--path", "goal!", "--json"]).exits(0).json();
    let [start, end] = &facts["path"].as_array().unwrap()[..] else { panic!("{facts}") };
    assert!(start.get("channel").is_none() && end["channel"] == "a", "{facts}");
    let state: hocore::Process = end["process"].as_str().unwrap().parse().unwrap();
    assert_eq!(state, "goal<> | a.b<> | b.goal<>".parse().unwrap());
    explore(process, &["--path", "goal?"]).exits(0).prints("no path leads to goal?");
}

#[test]
fn labels_are_plain_and_tell_payloads_apart() {
    let long = "b.".repeat(200);
    let process =
        format!("é'<a<> | a<> | b(x).x> | tau<> | i.0 | l<{long}0> | l<{long}e<>> | c<> | c.0");
    for silent in ["tau", "i"] {
        let aut = explore(&process, &["--open", "--format", "aut", "--silent", silent]).exits(0);
        let labels = BTreeSet::from_iter(labels(&aut.stdout));
        assert_eq!(labels.len(), 8, "{labels:?}");
        assert!(
            labels.contains(silent) && labels.contains("%C3%A9%27!{2*a<0>&b.$0}"),
            "{labels:?}"
        );
    }
}

#[test]
fn a_cut_graph_is_marked_in_every_output() {
    let cut = |options: &[&str]| {
        explore(SPAWNER, &[&["--max-states", "10"], options].concat()).exits(3).says("--max-states")
    };
    cut(&[]).prints("10 states, 9 transitions (cut)").prints("deterministic: unknown");
    let facts = cut(&["--json"]).json();
    assert!(facts["complete"] == false && facts["limit"] == "states", "{facts}");
    assert!(facts["stuck"] == 0 && facts["diverges"] == true, "{facts}");
    let aut = cut(&["--format", "aut"]).prints("(9,\"cut\",9)");
    assert_eq!(labels(&aut.stdout).len(), 10);
}

#[test]
fn a_graph_that_just_fits_is_not_cut() {
    assert_eq!(explore(COIN, &["--max-states", "5", "--json"]).exits(0).json()["complete"], true);
    assert_eq!(explore(COIN, &["--max-states", "4", "--json"]).exits(3).json()["states"], 4);
}

#[test]
fn each_limit_cuts_the_graph_and_names_its_option() {
    for (option, value, name) in [
        ("--max-steps", "100", "steps"),
        ("--timeout", "0.2", "time"),
        ("--max-memory", "24M", "memory"),
    ] {
        let ran = explore(SPAWNER, &["--max-states", "1e9", "--json", option, value]);
        let facts = ran.exits(3).says(option).json();
        assert!(facts["complete"] == false && facts["limit"] == name, "{facts}");
    }
}

#[test]
fn a_file_takes_its_format_from_its_name() {
    let folder = Folder::new();
    folder.run(&["explore", "-e", COIN, "-o", "coin.aut"]).exits(0).prints("5 states");
    assert_eq!(labels(&folder.read("coin.aut")), ["tau"; 4]);
    folder.run(&["explore", "-e", COIN, "-o", "coin.txt"]).exits(2).says(".aut");
    assert!(!folder.path("coin.txt").exists());
}

#[test]
fn bad_options_are_bad_usage() {
    explore(COIN, &["--max-states", "0"]).exits(2).says("at least one state");
    explore(COIN, &["--path", "heads"]).exits(2).says("expected a barb");
    explore(COIN, &["--format", "aut", "--json"]).exits(2).says("-o FILE");
}
