//! Timing the contestants on one workload, and checking that they agree.

use crate::native::Machine;
use crate::syntax::Tree;
use crate::workloads::Workload;
use crate::{maude, substitution};
use hocore::{Backend, Calculus, Outcome, Process, RunOptions, Runner};
use std::time::{Duration, Instant};

/// The fast contestants take turns so many times, and the best time of each counts.
pub const ROUNDS: usize = 5;
/// A slow contestant is stopped after this long.
pub const PATIENCE: Duration = Duration::from_secs(10);
/// So much of a long run is given to Maude.
pub const MAUDE_STEPS: u64 = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contestant {
    Jit,
    Portable,
    Native,
    Maude,
    Substitution,
}

impl Contestant {
    pub const ALL: [Self; 5] =
        [Self::Jit, Self::Portable, Self::Native, Self::Maude, Self::Substitution];

    pub fn name(self) -> &'static str {
        match self {
            Self::Jit => "hocore jit",
            Self::Portable => "hocore portable",
            Self::Native => "native machine",
            Self::Maude => "Maude",
            Self::Substitution => "lambda_calculus",
        }
    }
}

/// The results on one workload.
pub struct Row {
    pub workload: String,
    pub steps: u64,
    /// In steps a second, for those that took part. `None` is for one that ran out of time.
    pub rates: Vec<(Contestant, Option<f64>)>,
}

impl Row {
    pub fn rate(&self, contestant: Contestant) -> Option<f64> {
        self.rates.iter().find(|entry| entry.0 == contestant)?.1
    }

    fn record(&mut self, contestant: Contestant, steps: u64, time: Option<Duration>) {
        self.rates.push((contestant, time.map(|time| steps as f64 / time.as_secs_f64())));
    }
}

/// A run that only the fast contestants can finish. Maude takes its first steps.
pub fn long(workload: &Workload, has_maude: bool) -> Row {
    let mut row = fast(workload);
    if has_maude {
        let steps = MAUDE_STEPS.min(row.steps);
        let time = maude::run_start(&workload.process(), steps, PATIENCE);
        row.record(Contestant::Maude, steps, time);
    }
    row
}

/// A run that every contestant takes to its end.
pub fn short(workload: &Workload, has_maude: bool) -> Row {
    let mut row = fast(workload);
    if has_maude {
        let time = maude::run(&workload.process(), row.steps, &workload.final_state(), PATIENCE);
        row.record(Contestant::Maude, row.steps, time);
    }
    let halt = substitution::run(&tree(workload), is_by_value(workload), PATIENCE);
    if let Some(halt) = &halt {
        let wanted = (Some(workload.answer), row.steps);
        assert_eq!((halt.answer, halt.steps), wanted, "lambda_calculus on {workload}");
    }
    row.record(Contestant::Substitution, row.steps, halt.map(|halt| halt.time));
    row
}

fn fast(workload: &Workload) -> Row {
    let machine = Machine::new(&tree(workload), is_by_value(workload));
    let (start, end) = (workload.process(), workload.final_state());
    let (mut best, mut steps) = ([Duration::MAX; 3], 0);
    for _ in 0..ROUNDS {
        let started = Instant::now();
        let halt = machine.run();
        let native = started.elapsed();
        assert_eq!(halt.answer, Some(workload.answer), "the native machine on {workload}");
        steps = halt.steps;
        let [jit, portable] = [Backend::Jit, Backend::Portable].map(|backend| {
            let (time, mut runner) = engine(start.clone(), backend);
            let found = (runner.executed(), runner.process());
            assert_eq!(found, (steps, Ok(end.clone())), "{backend:?} on {workload}");
            time
        });
        best = [best[0].min(jit), best[1].min(portable), best[2].min(native)];
    }
    let mut row = Row { workload: workload.to_string(), steps, rates: Vec::new() };
    for (contestant, time) in Contestant::ALL.into_iter().zip(best) {
        row.record(contestant, steps, Some(time));
    }
    row
}

/// The time includes loading the process, specialising it and making machine code.
fn engine(process: Process, backend: Backend) -> (Duration, Runner) {
    let started = Instant::now();
    let mut runner = Runner::new(process).with_options(RunOptions::default().with_backend(backend));
    assert_eq!(runner.run(), Outcome::Stopped);
    (started.elapsed(), runner)
}

fn tree(workload: &Workload) -> Tree {
    Tree::parse(&workload.term.to_string())
}

fn is_by_value(workload: &Workload) -> bool {
    workload.calculus == Calculus::Cbv
}
