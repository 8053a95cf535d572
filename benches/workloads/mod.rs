//! The λ-programs that the benchmarks run. Each file defines `size` and evaluates to a boolean,
//! which plain Rust computes here too.

use hocore::{Calculus, MachineKind, Outcome, Process, ReadOptions, Runner, Term};
use std::fmt;

/// How long a run is. Steps are by name.
#[derive(Clone, Copy, Debug)]
pub enum Scale {
    /// Thousands of steps.
    Tiny,
    /// Under a million.
    Small,
    /// The size in the file: 50 to 300 million.
    Full,
}

struct Program {
    name: &'static str,
    text: &'static str,
    /// Tiny and small.
    sizes: [u32; 2],
    answer: fn(u32) -> bool,
    ends_by_value: bool,
}

static PROGRAMS: [Program; 6] = [
    Program {
        name: "fib",
        text: include_str!("fib.lam"),
        sizes: [7, 16],
        answer: |n| (0..n).fold((0u64, 1), |(a, b), _| (b, a + b)).0 % 3 == 0,
        ends_by_value: false,
    },
    Program {
        name: "parity",
        text: include_str!("parity.lam"),
        sizes: [4, 9],
        answer: |n| 3u64.pow(n) % 2 == 1,
        ends_by_value: true,
    },
    Program {
        name: "queens",
        text: include_str!("queens.lam"),
        sizes: [3, 5],
        answer: |n| placements(n, &mut Vec::new()) % 3 == 1,
        ends_by_value: false,
    },
    Program {
        name: "sieve",
        text: include_str!("sieve.lam"),
        sizes: [3, 14],
        answer: |n| (2..n * n + 2).filter(|p| (2..*p).all(|d| p % d != 0)).count() % 2 == 1,
        ends_by_value: false,
    },
    Program {
        name: "ski",
        text: include_str!("ski.lam"),
        sizes: [4, 11],
        answer: |n| n > 0,
        ends_by_value: true,
    },
    Program {
        name: "tree",
        text: include_str!("tree.lam"),
        sizes: [3, 8],
        answer: |n| n % 2 == 0,
        ends_by_value: true,
    },
];

/// The ways to add queens to those in `columns` until each of `width` rows has one.
fn placements(width: u32, columns: &mut Vec<u32>) -> u32 {
    if columns.len() == width as usize {
        return 1;
    }
    let mut count = 0;
    for column in 0..width {
        let spares = |(other, rows): (&u32, u32)| ![0, rows].contains(&other.abs_diff(column));
        if columns.iter().rev().zip(1..).all(spares) {
            columns.push(column);
            count += placements(width, columns);
            columns.pop();
        }
    }
    count
}

/// A program at one size and in one calculus.
#[derive(Clone)]
pub struct Workload {
    pub name: &'static str,
    pub calculus: Calculus,
    pub term: Term,
    pub answer: bool,
}

/// All programs by name, and then those that end by value.
pub fn all(scale: Scale) -> Vec<Workload> {
    let by_name = PROGRAMS.iter().map(|program| program.at(scale, Calculus::Cbn));
    let by_value = PROGRAMS.iter().filter(|program| program.ends_by_value);
    by_name.chain(by_value.map(|program| program.at(scale, Calculus::Cbv))).collect()
}

impl Program {
    fn at(&self, scale: Scale, calculus: Calculus) -> Workload {
        let (_, definition) = self.text.split_once("def size = ").expect("a size");
        let (full, rest) = definition.split_once(';').expect("the end of the size");
        let size = self.sizes.get(scale as usize).copied();
        let size = size.unwrap_or_else(|| full.parse().expect("a numeral"));
        let text = format!("def size = {size};{rest}");
        let options = ReadOptions::default().with_calculus(calculus);
        let term = Term::read(self.name, text.as_bytes(), &options).expect("a term").remove(0);
        Workload { name: self.name, calculus, term, answer: (self.answer)(size) }
    }
}

impl Workload {
    /// The encoding. It has under 10,000 nodes, so it prints without the `def`s that no peer reads.
    pub fn process(&self) -> Process {
        self.encode(&self.term)
    }

    /// The state in which a run of [`Self::process`] must stop.
    pub fn final_state(&self) -> Process {
        let value = Term::parse(if self.answer { r"\t f. t" } else { r"\t f. f" }).expect("a term");
        let mut runner = Runner::new(self.encode(&value));
        assert_eq!(runner.run(), Outcome::Stopped);
        runner.process().expect("a small state")
    }

    fn encode(&self, term: &Term) -> Process {
        term.encode(self.calculus, MachineKind::Eval).expect("a closed term")
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name, self.calculus)
    }
}
