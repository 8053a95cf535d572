//! Comparing processes and exploring their states.

use crate::{Group, sized, time};
use criterion::Throughput;
use hocore::{BisimOptions, ExploreOptions, Limits, Process, Verdict};

/// In nodes of the left side a second. No two sides are equal as they stand.
pub fn bisim(group: &mut Group) {
    let nodes = sized(1_000_000, 100);
    let chain = |end: &str| format!("{}{end}", "a.".repeat(nodes));
    // Each of these components has five nodes that no other has.
    let wide = |component: &str| parallel(nodes / 5, component);
    let (nested, spread) =
        (wide("a@(x).(b@<c@<x>> | a@(y).b@<c@<y>>)"), wide("a@(x).b@<c@<x>> | a@(x).b@<c@<x>>"));
    group.throughput(Throughput::Elements(nodes as u64));
    for (name, left, right, verdict) in [
        ("deep", chain("0"), parallel(nodes, "a.0"), Verdict::Equivalent),
        ("wide", nested, spread, Verdict::Equivalent),
        ("different at the bottom", chain("b<>"), chain("c<>"), Verdict::Different),
    ] {
        let right = parse(&right);
        time(group, name.into(), &parse(&left), |left| {
            let found = left.compare(&right, &BisimOptions::default(), &Limits::default());
            assert_eq!(found.verdict(), verdict);
            found
        });
    }
}

/// In transitions a second.
pub fn explore(group: &mut Group) {
    let (sides, length) = sized((15, 200_000), (4, 20));
    // Independent communications, which happen in any order.
    let cube = parallel(sides, "a@<> | a@.b@<>");
    let line = format!("{}0 | {}", "a.".repeat(length), parallel(length, "a<>"));
    for (name, text, states, transitions) in
        [("cube", cube, 1 << sides, sides << (sides - 1)), ("line", line, length + 1, length)]
    {
        group.throughput(Throughput::Elements(transitions as u64));
        let options = ExploreOptions::default().with_max_states(2 * states);
        time(group, name.into(), &parse(&text), |start| {
            let graph = start.explore(&options, &Limits::default()).expect("room for the graph");
            assert_eq!((graph.states(), graph.transitions()), (states, transitions));
            graph
        });
    }
}

/// So many components, in each of which `@` stands for its number.
fn parallel(count: usize, component: &str) -> String {
    (0..count).map(|n| component.replace('@', &n.to_string())).collect::<Vec<_>>().join(" | ")
}

fn parse(text: &str) -> Process {
    text.parse().expect("a process")
}
