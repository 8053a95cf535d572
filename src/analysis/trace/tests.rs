use super::*;
use crate::analysis::lockstep::sample;
use crate::engine::{self, Backend, Schedule};
use crate::machine::{self, Numbering, Step};
use crate::process::random;
use crate::{Limit, Process};
use fastrand::Rng;

fn tracer(text: &str) -> Tracer {
    let Process { store, root, hidden } = text.parse().unwrap();
    Tracer::new(store, root, hidden, &RunOptions::default())
}

fn finish(tracer: &mut Tracer) -> (Vec<Move>, Ending) {
    let mut moves = Vec::new();
    loop {
        match tracer.advance(&Budget::default()) {
            Ok(made) => moves.push(made),
            Err(ending) => return (moves, ending),
        }
    }
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

#[test]
fn a_trace_is_the_run_of_the_reference_engine() {
    let (budget, mut taken) = (Budget::default(), 0);
    for seed in 0..200 {
        let mut store = Store::default();
        let root = random::soup(&mut store, &mut Rng::with_seed(seed), 10, 8, 2);
        let schedule = if seed % 2 == 0 { Schedule::Fair } else { Schedule::Random(seed) };
        let options = RunOptions::default().with_schedule(schedule).with_cycle_check(false);
        let mut tracer = Tracer::new(store.clone(), root, Vec::new(), &options).up_to(20);
        taken += finish(&mut tracer).0.len();
        let mut engine = engine::new(&options.with_backend(Backend::Reference));
        engine.load(&mut store, root, &budget).unwrap();
        engine.run(&mut store, 20, &budget).unwrap();
        let end = engine.read_back(&mut store, &budget).unwrap();
        let end = tracer.store.import(&store, end, &budget).unwrap();
        assert_eq!((tracer.state(), tracer.steps()), (end, engine.executed()), "seed {seed}");
    }
    assert!(taken > 500);
}

/// The machine takes random labels on its own. Their flags must drive the encoding the same way.
#[test]
fn every_encoding_fires_the_rules_of_its_machine() {
    let budget = Budget::default();
    for (spec, seed) in Spec::all().flat_map(|spec| (0..25).map(move |seed| (spec, seed))) {
        let (mut terms, mut rng) = (Terms::default(), Rng::with_seed(seed));
        let term = sample(spec, &mut terms, &mut rng, &budget).unwrap();
        let tracer = Tracer::of_term(spec, terms.clone(), term, &RunOptions::default(), &budget);
        let (mut numbering, mut machine) = (Numbering::default(), machine::new(spec));
        let term = spec.admit(&mut terms, term, &mut numbering, &budget).unwrap();
        let mut config = Some(machine.start(&mut terms, term, numbering.fresh()));
        let (mut rules, mut flags) = (Vec::new(), Vec::new());
        while let Some(now) = config.filter(|_| rules.len() < 40) {
            let (rule, next) = match machine.step(&mut terms, now, &budget).unwrap() {
                Step::Tau(rule, next) => (rule, Some(next)),
                Step::Flags(all) => {
                    let one = all[rng.usize(..all.len())];
                    flags.extend(one.label.inputs(spec).map(String::from));
                    (one.rule, one.next)
                }
                Step::Value(_) | Step::Stuck => break,
            };
            rules.push(rule);
            config = next;
        }
        assert!(flags.iter().all(|flag| flags_of(spec).contains(&flag.as_str())), "{spec}");
        let mut tracer = Tracer { seen: None, ..tracer.unwrap() }.along(flags).up_to(2000);
        let fired = std::iter::from_fn(|| tracer.advance(&budget).ok()).filter_map(|m| m.fired);
        let fired: Vec<_> = fired.map(|fired| fired.rule).take(rules.len()).collect();
        assert_eq!(fired, rules, "{spec}, seed {seed}");
        assert_eq!(tracer.flags().1, words(""), "{spec}, seed {seed}");
    }
}

#[test]
fn a_choice_is_settled_by_the_next_flag() {
    let driven = |flags| tracer("hide ch; a.x<> + b.y<> + c.z<>").along(words(flags));
    assert_eq!(finish(&mut driven("")).1, Ending::Waiting(words("a b c")));
    assert_eq!(finish(&mut driven("x")).1, Ending::Refused(words("a b c")));
    assert_eq!(finish(&mut driven("b a")).1, Ending::Refused(words("")));
    for (flag, barb) in [("a", "x!"), ("b", "y!"), ("c", "z!")] {
        let mut tracer = driven(flag);
        assert_eq!(finish(&mut tracer).1, Ending::Run(Outcome::Stopped));
        let barbs = tracer.store.barbs(tracer.state(), &tracer.hidden);
        assert_eq!(barbs.iter().map(|it| it.text(&tracer.store)).collect::<Vec<_>>(), [barb]);
    }
}

#[test]
fn only_a_loop_with_no_way_out_is_a_cycle() {
    let looping = "def L = c(x).(d<> | d.(x | c<x>)); L | c<L>";
    assert_eq!(finish(&mut tracer(looping)).1, Ending::Run(Outcome::Cycle { period: 2 }));
    for seed in 0..20 {
        let Process { store, root, hidden } = format!("{looping} | c.0").parse().unwrap();
        let options = RunOptions::default().with_schedule(Schedule::Random(seed));
        let mut tracer = Tracer::new(store, root, hidden, &options);
        assert_eq!(finish(&mut tracer).1, Ending::Run(Outcome::Stopped), "seed {seed}");
    }
}

#[test]
fn a_run_that_stops_at_its_last_step_has_met_no_limit() {
    let ending = |most| finish(&mut tracer("a<> | a.b<> | b.0").up_to(most)).1;
    assert_eq!((ending(1), ending(2)), (Limit::Steps.into(), Ending::Run(Outcome::Stopped)));
}
