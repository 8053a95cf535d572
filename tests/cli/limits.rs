//! Limits and Ctrl-C.

use crate::run::OMEGA;
use crate::support::{Folder, Ran, hocore};

/// A payload that is wrapped deeper for ever.
pub const GROWING: &str = "def W = c(x).d(y).(x | c<x> | d<e<y>>); W | c<W> | d<>";

fn endless(process: &str, limit: &[&str]) -> Ran {
    hocore(&[&["run", "-e", process, "--no-cycle-check", "--json"], limit].concat()).exits(3)
}

#[test]
fn each_limit_names_itself_and_its_option() {
    let result = endless(OMEGA, &["--max-steps", "1e3"]).says("--max-steps").json();
    assert!(result["limit"] == "steps" && result["steps"] == 1000, "{result}");
    assert_eq!(
        endless(GROWING, &["--max-memory", "32M"]).says("--max-memory").json()["limit"],
        "memory"
    );
}

#[test]
fn the_state_is_printed_after_the_time_limit() {
    let result = endless(OMEGA, &["--timeout", "0.2"]).says("--timeout").json();
    assert!(result["limit"] == "time" && result["process"].is_string(), "{result}");
}

#[test]
fn a_bad_limit_is_bad_usage() {
    for (option, value) in [("--max-steps", "-1"), ("--timeout", "nan"), ("--max-memory", "512")] {
        hocore(&["run", "-e", "0", option, value]).exits(2).says(option);
    }
}

#[test]
fn the_time_limit_holds_while_input_never_comes() {
    let folder = Folder::new();
    let mut child = folder.command(&["run", "-", "--timeout", "0.1"]).spawn().unwrap();
    let _open = child.stdin.take();
    Ran::from(child.wait_with_output().unwrap()).exits(3).says("--timeout");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_how_far_the_run_got() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::io::{BufRead, BufReader};

    let folder = Folder::new();
    let args = ["run", "-e", OMEGA, "--no-cycle-check", "--json", "--until", "never!"];
    let mut child = folder.command(&args).spawn().unwrap();
    // The note about `never` comes when the input is read and the signal is caught.
    let mut notes = BufReader::new(child.stderr.take().unwrap());
    notes.read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let result = Ran::from(child.wait_with_output().unwrap()).exits(130).json();
    assert!(result["limit"] == "interrupt" && result["process"].is_string(), "{result}");
}
