//! Input as people write and save it, bad input, and huge input.

use crate::support::{Folder, Ran, hocore};
use hocore::{Calculus, MachineKind, Process, Term};

const TERM: &str = "-- première\nlet élan = \\x. x;\n    garçon = \\a b. b\nin élan garçon\n";
const PROCESS: &str = "# première\ndef Été(P) = é(x).(x | P);\nÉté(b<>) | é<ç<>>\n";

/// The bytes of a text in each way that an editor may save it.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let windows = text.replace('\n', "\r\n");
    vec![
        ("UTF-8", text.into()),
        ("a byte-order mark", marked.clone().into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE, unmarked", windows.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        // Every letter of these texts has its code point as its byte.
        ("Windows-1252", windows.replace(' ', "\u{a0}").chars().map(|c| c as u8).collect()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("one accent apart", text.replacen("élan", "e\u{301}lan", 1).into()),
        ("no last newline", text.trim_end().into()),
    ]
}

#[track_caller]
fn process(ran: Ran) -> Process {
    ran.exits(0).json()["process"].as_str().unwrap().parse().unwrap()
}

/// Asserts that `encode` reads this input as `meaning`.
#[track_caller]
fn assert_means(name: &str, content: impl AsRef<[u8]>, options: &[&str], meaning: &str) {
    let ran =
        Folder::new().with(name, content).run(&[&["encode", name, "--json"], options].concat());
    let mut found = process(ran);
    let wanted = Term::parse(meaning).unwrap().encode(Calculus::Cbn, MachineKind::Eval).unwrap();
    found.hide(wanted.hidden());
    assert_eq!(found, wanted, "{name}");
}

/// The refusal of a file, which leaves standard output empty.
#[track_caller]
fn refusal(name: &str, content: impl AsRef<[u8]>) -> Ran {
    let ran = Folder::new().with(name, content).run(&["run", name]).exits(2);
    assert_eq!(ran.stdout, "");
    ran
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    for (way, bytes) in savings(TERM) {
        assert_means(&format!("{way}.LAM"), bytes, &[], r"(\i. (\k. i k) (\a b. b)) (\x. x)");
    }
    for (way, bytes) in savings(PROCESS) {
        let ran = Folder::new().feed(&["run", "-", "--json"], bytes);
        assert_eq!(process(ran), "b<> | ç<>".parse().unwrap(), "{way}");
    }
}

#[test]
fn a_place_is_the_same_however_the_file_was_saved() {
    for (_, bytes) in savings(&TERM.replace("in élan garçon", "in élan garcon")) {
        refusal("t.lam", bytes).says("t.lam:4:9").says("did you mean `garçon`?");
    }
}

#[test]
fn options_choose_the_dialect() {
    assert_means("t.lam", r"\.\.1 0", &["--syntax", "debruijn"], r"\f x. f x");
    assert_means("t.lam", r"\\2 1", &["--syntax", "debruijn1"], r"\f x. f x");
    assert_means("t.lam", "K 2", &["--prelude"], r"(\a b. a) (\f x. f (f x))");
    let shadowing = r"\f. let f = f in f";
    assert_means("t.lam", shadowing, &["--let", "plain"], r"\f. (\g. g) f");
    assert_means("t.lam", shadowing, &["--let", "recursive"], r"\f. let g = g in g");
    refusal("t.lam", shadowing).says("t.lam:1:13").says("--let");
}

#[test]
fn a_binary_file_holds_one_program() {
    assert_means("t.blc", "\u{feff}0000 110\r\n", &[], r"\a b. a");
    assert_means("t.blc", "00100000", &[], r"\a. a");
    assert_means("t.blc8", b"\x0c\n", &[], r"\a b. a");
    refusal("t.blc", "0010\n0000110\n").says("t.blc:2:1").says("goes on");
    refusal("t.blc", "0010é").says("t.blc:1:5");
    refusal("t.blc8", b"\x20data").says("t.blc8:1:2").says("`stream`");
    refusal("t.blc8", b"\x01").says("incomplete");
    refusal("t.blc", b"\x48\x30").says(".blc8");
}

#[test]
fn an_error_has_its_line_a_caret_under_the_fault_and_a_hint() {
    let ran = refusal("p.hoc", "def Server = 0;\n\té<> | Sevrer\n").says("p.hoc:2:8");
    let column = |text| {
        let line = ran.stderr.lines().skip(1).find(|line| line.contains(text)).unwrap();
        line[..line.find(text).unwrap()].chars().count()
    };
    assert_eq!(column("Sevrer"), column("^^^^^^"), "{}", ran.stderr);
    ran.says("did you mean `Server`?");
}

#[test]
fn what_is_no_program_is_named_as_such() {
    refusal("p.hoc", "").says("empty");
    refusal("t.lam", "\u{feff}-- only this\n").says("empty");
    refusal("t.lam", b"PK\x03\x04\x14\0\x06\0\x08\0\0\0!\0").says("not text");
    refusal("t.lam", "a<> | a.0").says("t.lam:1:1");
    assert!(!refusal("p.hoc", "a<> | \x1b[2J").stderr.contains('\x1b'));
    hocore(&["run", "."]).exits(2).says("cannot read .");
}

#[test]
fn each_stated_limit_is_refused_by_name() {
    refusal("t.lam", "4000001").says("4000000");
    refusal("t.lam", "9".repeat(10_000)).says("too large");
    let chain = |first: &str, next: &str, last: &str| {
        let link = |n: u32| format!("def D{n}{};", next.replace('@', &format!("D{}", n - 1)));
        format!("def D0{first}; {} {last}", (1..=70).map(link).collect::<String>())
    };
    refusal("p.hoc", chain(" = a<>", " = @ | @", "D70")).says("2^64 - 1");
    refusal("p.hoc", chain("(P) = a<P>", "(P) = @(@(P))", "D70(0)")).says("expanding");
    let widening: String = (1..6000).map(|n| format!("def D{n} = a{n}<> | D{};", n - 1)).collect();
    refusal("p.hoc", format!("def D0 = 0; {widening} 0")).says("16 million");
}

#[test]
fn the_memory_limit_holds_while_reading() {
    let folder = Folder::new().with("t.lam", "4000000");
    let ran = folder.run(&["encode", "t.lam", "--max-memory", "32M"]).exits(3);
    assert_eq!(ran.says("--max-memory").stdout, "");
}

#[test]
fn a_process_a_million_deep_prints_as_it_was_written() {
    let text = format!("{}a<>{}", "a<b.".repeat(500_000), ">".repeat(500_000));
    let ran = Folder::new().with("p.hoc", &text).run(&["run", "p.hoc", "--json"]).exits(0);
    assert!(ran.json()["process"] == text);
}

#[test]
fn an_error_a_million_deep_is_short() {
    for (name, text) in [("p.hoc", "a<"), ("t.lam", "(")] {
        let ran = refusal(name, text.repeat(1_000_000) + "0").says("lacks its closing");
        assert!(ran.stderr.len() < 1000);
    }
}
