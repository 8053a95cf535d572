//! Normalising against plain evaluation, in steps a second.

use crate::engine::long_start;
use crate::workloads::Scale;
use crate::{Group, programs, sized, time};
use criterion::Throughput;
use hocore::{EvalOptions, Evaluator, Limit, Limits, Outcome, Term};

pub fn normalize(group: &mut Group) {
    for workload in programs(&["tree", "fib", "queens"], Scale::Full) {
        first_steps(group, format!("{workload}/value"), &workload.term, false, long_start());
        first_steps(group, format!("{workload}/normal form"), &workload.term, true, long_start());
    }
    // Nearly all of this run is spent handing out the normal form, which is 10 to the power 9.
    let numeral = Term::parse("9 10").expect("a term");
    first_steps(group, "numeral/normal form".into(), &numeral, true, sized(4_000_000, 1000));
}

fn first_steps(group: &mut Group, name: String, term: &Term, normalize: bool, steps: u64) {
    group.throughput(Throughput::Elements(steps));
    time(group, name, term, |term| {
        let options = EvalOptions::default().with_normal_form(normalize);
        let evaluator = Evaluator::new(term, options).expect("a closed term");
        let mut evaluator = evaluator.with_limits(Limits::default().with_steps(steps));
        assert_eq!((evaluator.run(), evaluator.executed()), (Outcome::Limit(Limit::Steps), steps));
        evaluator
    });
}
