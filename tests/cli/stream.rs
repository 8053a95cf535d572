//! `hocore stream`.

use crate::support::{Folder, Ran};
use std::io::{Read, Write};

const IDENTITY: &str = r"\input. input";
const ZEROS: &str = r"let zeros = \z. z (\x y. x) zeros in \input. zeros";

#[test]
fn what_follows_a_program_comes_before_standard_input() {
    let folder = Folder::new().with("p.blc", "00\n10 a b\n").with("p.blc8", b"\x2fa b");
    assert_eq!(folder.feed(&["stream", "p.blc"], " c").exits(0).stdout, "ab c");
    assert_eq!(folder.feed(&["stream", "p.blc8"], " c").exits(0).stdout, "a b c");
    assert_eq!(folder.feed(&["stream", "p.blc", "--bits"], "01").exits(0).stdout, "1001");
}

#[test]
fn an_answer_comes_before_the_next_question_is_read() {
    let folder = Folder::new();
    let mut child = folder.command(&["stream", "-e", IDENTITY]).spawn().unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for line in [b"one\n", b"two\n"] {
        let mut echo = [0; 4];
        stdin.write_all(line).unwrap();
        stdout.read_exact(&mut echo).unwrap();
        assert_eq!(&echo, line);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn endless_output_ends_quietly_when_nobody_reads_it() {
    let folder = Folder::new();
    let mut child = folder.command(&["stream", "--bits", "-e", ZEROS]).spawn().unwrap();
    let mut first = [0; 3];
    child.stdout.take().unwrap().read_exact(&mut first).unwrap();
    assert_eq!(&first, b"000");
    assert_eq!(Ran::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn limits_hold_while_it_writes_and_while_it_waits() {
    let folder = Folder::new();
    let args = ["stream", "--bits", "-e", ZEROS, "--max-steps", "1000", "--json"];
    folder.run(&args).exits(3).prints("000").says(r#""steps":1000"#);
    let mut child =
        folder.command(&["stream", "-e", IDENTITY, "--timeout", "0.2"]).spawn().unwrap();
    let _open = child.stdin.take();
    Ran::from(child.wait_with_output().unwrap()).exits(3).says("--timeout");
}

#[test]
fn faults_are_named() {
    let folder = Folder::new();
    folder.run(&["stream", "-e", ZEROS]).exits(2).says("not a list of bytes").says("--bits");
    folder.run(&["stream", "-e", r"\i. j"]).exits(2).says("`j`");
    folder.run(&["stream", "-e", IDENTITY, "--calculus", "cbv"]).exits(2).says("by name");
    folder.run(&["stream", "-e", r"\i. (\x. x x) (\x. x x)"]).exits(1).says("period 3");
}
