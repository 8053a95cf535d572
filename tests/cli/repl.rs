//! `hocore repl`, driven through its standard input.

use crate::run::OMEGA;
use crate::support::{Folder, Ran};

fn repl(lines: &[&str]) -> Ran {
    Folder::new().feed(&["repl"], lines.join("\n")).exits(0)
}

/// The states that were printed, each with its step.
fn states(ran: &Ran) -> Vec<&str> {
    ran.stdout.lines().filter_map(|line| line.strip_prefix("step ")).collect()
}

#[test]
fn moves_are_listed_picked_and_undone() {
    let ran = repl(&["hide a; a<l<>> | a<r<>> | a(x).x", "2", ":undo", ":pick 1", ":moves"]);
    let start = "0: a<l<>> | a<r<>> | a(x).x";
    assert_eq!(states(&ran), [start, "1: a<l<>> | r<>", start, "1: l<> | a<r<>>"]);
    ran.prints("  2  τ on a: a<r<>> to a(x).x\n").prints("  1  you receive l<>\n");
}

#[test]
fn the_environment_sends_and_receives_on_visible_channels() {
    let lines = ["def B = b<>", "hide h; a(x).(x | h<x>)", ":send a B", ":receive h", ":receive b"];
    let ran = repl(&lines).says("`h` is hidden");
    assert_eq!(states(&ran)[1..], ["1: b<> | h<B>", "2: h<B>"]);
    let ran = repl(&["a(x).x | a.b<>", ":send a", ":send z", "1 c<>"]);
    assert_eq!(states(&ran)[1], "1: a.b<> | c<>");
    ran.says("several receivers").says("no receiver waits on `z`");
}

#[test]
fn runs_end_at_their_goal_and_are_undone_whole() {
    let relay = "a<> | a.(b<> | b.(c<> | c.(d<> | d.0)))";
    let ran = repl(&[relay, ":step", ":run c!", ":run", ":run", ":undo", OMEGA, ":run", ":undo 9"]);
    let steps: Vec<_> = states(&ran).iter().map(|state| &state[..1]).take(7).collect();
    assert_eq!(steps, ["0", "1", "2", "4", "4", "2", "0"]);
    assert_eq!(states(&ran).first(), states(&ran).last());
    ran.prints("stopped after 2 steps").prints("a cycle of period 1");
}

#[test]
fn files_lend_their_definitions_and_a_new_one_replaces_the_old() {
    let folder = Folder::new()
        .with("my lib.hoc", "hide a; def A = b<>; a<A>")
        .with("t.lam", r"def id = \x. x; id id");
    let lines = ":load my lib.hoc\ndef A = c<>\nd<b<>> | e<A>\n:defs\n:step\n:eval id 2\n";
    let ran = folder.feed(&["repl", "t.lam"], lines).exits(0);
    let expected = ["0: ⟦(λx. x) (λx. x)⟧ | c<⟦[]⟧>", "0: a<A>", "0: d<b<>> | e<A>"];
    assert_eq!(states(&ran)[..3], expected);
    ran.prints("processes: A\nterms: id\nhidden: a\n").prints(r"\f x. f (f x)");
}

#[test]
fn it_evaluates_compares_and_draws() {
    repl(&[":set prelude on", ":eval --as nat mul 6 7"]).prints("42\n");
    repl(&[r":eval (\x y. y) omega", ":set prelude on", ":set calculus cbv", r":eval K I omega"])
        .says("omega")
        .prints("no value");
    repl(&[r":equiv \x. x ~ \x. (\y. y) x"]).prints("equivalent");
    repl(&[":equiv --by app 2 ~ 3"]).prints("different");
    repl(&[":bisim a.0 | a.0 ~ a.a.0"]).prints("equivalent");
    repl(&["hide c; c<> | c.a<>", ":bisim a<>", ":bisim --weak a<>"])
        .prints("different")
        .prints("\nequivalent");
    let folder = Folder::new();
    folder.feed(&["repl", "-e", OMEGA], ":step 3\n:draw out.dot").prints("wrote out.dot");
    assert!(folder.read("out.dot").contains("after 3 steps"));
}

#[test]
fn no_error_ends_it() {
    let faults: [&[u8]; 17] = [
        b":step",
        b"a<",
        b"\xff\xfe(",
        b":nonsense",
        b":load gone.hoc",
        b":eval free",
        b":eval",
        b":eval --json 1",
        b":equiv 1",
        b":set calculus x",
        b":set x",
        b"a<>\n7",
        b":step -1",
        b":draw p.jpg",
        b":run b",
        b"1 b<>",
        b":undo",
    ];
    let input = [&faults.join(&b'\n')[..], b"\n:help\n:quit\n:nonsense"].concat();
    let ran = Folder::new().feed(&["repl"], input).exits(0).prints(":undo [N]");
    assert_eq!(ran.stderr.matches("error").count(), faults.len(), "{}", ran.stderr);
}

#[test]
fn a_limit_pauses_a_run_that_can_go_on() {
    let args = ["repl", "-e", OMEGA, "--no-cycle-check", "--max-steps", "50"];
    let ran = Folder::new().feed(&args, ":run\n:run").exits(0).prints("paused after 50 steps");
    assert_eq!(states(&ran)[2], "100: L | c<L>");
}

#[cfg(unix)]
#[test]
fn ctrl_c_pauses_a_run_and_keeps_its_state() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::io::{BufRead, BufReader, Write};

    let folder = Folder::new();
    let mut child = folder.command(&["repl", "-e", OMEGA, "--no-cycle-check"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b":run never!\n:step 5\n").unwrap();
    // The note about `never` comes as the run starts.
    let mut notes = BufReader::new(child.stderr.take().unwrap());
    notes.read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap()).exits(0).prints("paused after");
    let step = |state: &str| state.strip_suffix(": L | c<L>")?.replace(',', "").parse::<u64>().ok();
    let [_, paused, later] = states(&ran)[..] else { panic!("{ran:?}") };
    assert_eq!(step(later), Some(step(paused).unwrap() + 5));
}
