//! Processes that encode no term and never stop, each of `size` loops.

use hocore::Process;

pub type Soup = fn(size: usize) -> Process;

pub const ALL: [(&str, Soup); 3] = [("ring", ring), ("storm", storm), ("crowd", crowd)];

/// Servers in a ring, which pass one token on.
fn ring(size: usize) -> Process {
    soup("in0<token<>>", size, |n| {
        let next = (n + 1) % size;
        let serve = format!("in{n}(t).own{n}(self).(self | own{n}<self> | in{next}<t>)");
        format!("{serve} | own{n}<{serve}>")
    })
}

/// Ωs, each on a channel of its own.
fn storm(size: usize) -> Process {
    soup("0", size, |n| {
        let again = format!("own{n}(self).(self | own{n}<self>)");
        format!("{again} | own{n}<{again}>")
    })
}

/// Loops that all compete on one channel. They differ, so no count of copies can stand for them.
fn crowd(size: usize) -> Process {
    soup("0", size, |n| {
        let (again, mark) = ("all(code).(code | all<code>)", n % 16);
        format!("{again} | all<{again} | mark{mark}<> | mark{mark}.0>")
    })
}

fn soup(first: &str, size: usize, member: impl Fn(usize) -> String) -> Process {
    let members: Vec<_> = (0..size).map(member).collect();
    format!("{first} | {}", members.join(" | ")).parse().expect("a process")
}
