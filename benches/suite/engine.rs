//! Running processes. A rate is in steps a second, and includes loading and specialising.

use crate::workloads::{self, Scale};
use crate::{Group, programs, sized, soups, time};
use criterion::Throughput;
use hocore::{Backend, Limit, Limits, Outcome, Process, RunOptions, Runner};

/// Every workload at full size takes more steps than this, and every tiny one more than the next.
const LONG_START: u64 = 20_000_000;
const TINY_START: u64 = 100;

pub fn reference(group: &mut Group) {
    let options = unchecked().with_backend(Backend::Reference);
    for workload in programs(&["fib", "queens"], Scale::Small) {
        let steps = sized(50_000, TINY_START);
        first_steps(group, workload.to_string(), &workload.process(), options, steps);
    }
}

pub fn general(group: &mut Group) {
    for (name, soup) in soups::ALL {
        for size in sized([1_000, 10_000], [3, 30]) {
            let steps = sized(4_000_000, TINY_START);
            first_steps(group, format!("{name}/{size}"), &soup(size), unchecked(), steps);
        }
    }
}

pub fn specialised(group: &mut Group) {
    let backends = [("portable", Backend::Portable), ("jit", Backend::Jit)];
    let built = &backends[..1 + usize::from(cfg!(feature = "jit"))];
    for workload in workloads::all(sized(Scale::Full, Scale::Tiny)) {
        for &(name, backend) in built {
            let (options, steps) = (unchecked().with_backend(backend), long_start());
            first_steps(group, format!("{workload}/{name}"), &workload.process(), options, steps);
        }
    }
}

/// The three have a small state, a deep stack and a large heap.
pub fn cycle_check(group: &mut Group) {
    for workload in programs(&["queens", "parity", "sieve"], Scale::Full) {
        for (name, is_on) in [("off", false), ("on", true)] {
            let (options, steps) = (RunOptions::default().with_cycle_check(is_on), long_start());
            first_steps(group, format!("{workload}/{name}"), &workload.process(), options, steps);
        }
    }
}

/// The time of a whole run, with no rate: sharing leaps over steps. It finds much in `sieve`, and
/// `tree` shows its cost where there is little to find.
pub fn sharing(group: &mut Group) {
    for workload in programs(&["sieve", "tree"], Scale::Full) {
        let (start, end) = (workload.process(), workload.final_state());
        for (name, is_on) in [("off", false), ("on", true)] {
            time(group, format!("{workload}/{name}"), &start, |start| {
                let mut runner = Runner::new(start).with_options(unchecked().with_sharing(is_on));
                assert_eq!(runner.run(), Outcome::Stopped);
                assert_eq!(runner.process().as_ref(), Ok(&end));
                runner
            });
        }
    }
}

pub fn long_start() -> u64 {
    sized(LONG_START, TINY_START)
}

fn unchecked() -> RunOptions {
    RunOptions::default().with_cycle_check(false)
}

fn first_steps(group: &mut Group, name: String, start: &Process, options: RunOptions, steps: u64) {
    group.throughput(Throughput::Elements(steps));
    time(group, name, start, |start| {
        let limits = Limits::default().with_steps(steps);
        let mut runner = Runner::new(start).with_options(options).with_limits(limits);
        assert_eq!((runner.run(), runner.executed()), (Outcome::Limit(Limit::Steps), steps));
        runner
    });
}
