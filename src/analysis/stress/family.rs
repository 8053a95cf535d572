//! The built-in processes that never stop.

use crate::term::Calculus;

/// The number of loops in the two crowded members.
const LOOPS: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    /// With a calculus, the text is a term to encode; without, it is a process.
    pub(crate) calculus: Option<Calculus>,
    pub(crate) text: fn() -> String,
}

pub(crate) const FAMILY: [Member; 9] = [
    Member { name: "omega", about: "Ω as a process", calculus: None, text: || omega("c") },
    encoded_omega("omega-cbn", "Ω encoded by name", Calculus::Cbn),
    encoded_omega("omega-cbv", "Ω encoded by value", Calculus::Cbv),
    encoded_omega("omega-mu", "Ω encoded in λμ", Calculus::Mu),
    Member {
        name: "stack",
        about: "a growing stack",
        calculus: Some(Calculus::Cbn),
        text: || r"(\x. x x x) (\x. x x x)".into(),
    },
    Member {
        name: "soup",
        about: "a growing soup",
        calculus: None,
        // Two kinds of message take turns, so that a count of equal copies cannot stand for them.
        text: || "def Emit = c(x).(x | c<x> | b<> | b<x>); Emit | c<Emit>".into(),
    },
    Member {
        name: "payload",
        about: "a growing payload",
        calculus: None,
        text: || "def Wrap = c(x).d(y).(x | c<x> | d<e<y>>); Wrap | c<Wrap> | d<>".into(),
    },
    Member {
        name: "loops",
        about: "10,000 loops on their own channels",
        calculus: None,
        text: || (0..LOOPS).map(|n| omega(&format!("c{n}"))).collect::<Vec<_>>().join(" | "),
    },
    Member {
        name: "crowd",
        about: "10,000 loops on one channel",
        calculus: None,
        text: || vec![omega("c"); LOOPS].join(" | "),
    },
];

fn omega(chan: &str) -> String {
    let again = format!("{chan}(x).(x | {chan}<x>)");
    format!("{again} | {chan}<{again}>")
}

const fn encoded_omega(name: &'static str, about: &'static str, calculus: Calculus) -> Member {
    Member { name, about, calculus: Some(calculus), text: || r"(\x. x x) (\x. x x)".into() }
}
