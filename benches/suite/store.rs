//! Interning, in nodes a second.

use crate::{Group, sized, time};
use criterion::Throughput;
use hocore::{Process, Term};

pub fn interning(group: &mut Group) {
    let nodes = sized(300_000, 300);
    group.throughput(Throughput::Elements(nodes as u64));

    let nested = |depth: usize| format!("{}0{}", "a<".repeat(depth), ">".repeat(depth));
    let repeated = vec![nested(30); nodes / 30].join(" | ");
    for (name, text) in [("new", nested(nodes)), ("repeated", repeated)] {
        time(group, format!("read {name} processes"), &text.as_str(), |text| {
            Process::parse(text).expect("a process")
        });
    }
    // Each argument is a variable and an application.
    let spine = format!(r"\x.{}", " x".repeat(nodes / 2));
    time(group, "read terms".into(), &spine.as_str(), |text| Term::parse(text).expect("a term"));

    // Equality interns both sides in one store, so with no text: first all misses, then all hits.
    let half = Process::parse(&nested(nodes / 2)).expect("a process");
    time(group, "equality".into(), &half, |copy| assert_eq!(copy, half));
}
