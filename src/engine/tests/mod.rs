//! Every configuration of the engine against the reference semantics.

mod machines;
mod sharing;

use super::fast::Fast;
use super::tuning::Tuning;
use super::{Backend, Engine, Halt, RunOptions, Schedule, is_hole};
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::{Limit, Limits};
use crate::process::{self, Barb, ProcId, Store, random};
use crate::source::Source;
use fastrand::Rng;
use machines::{Style, Writer};

const OMEGA: &str = "w(x).(x | w<x>) | w<w(x).(x | w<x>)>";
/// The reference gives up on a run that could be in more states than this.
const MOST_STATES: usize = 200;

fn engines(options: RunOptions) -> Vec<Fast> {
    let eager = Tuning::EAGER;
    let tunings = [
        Tuning::USUAL,
        eager,
        Tuning { flat_captures: 1, ..eager },
        Tuning { nursery: 200, old_slack: 50, patience: 3, blocks: 40, ..eager },
        Tuning { nursery: 1000, quantum: 1 << 20, patience: 1, ..eager },
    ];
    let backends = [Backend::Portable, Backend::Jit].map(|backend| options.with_backend(backend));
    tunings.iter().flat_map(|&tuning| backends.map(|options| Fast::new(&options, tuning))).collect()
}

fn read(store: &mut Store, text: &str) -> ProcId {
    process::read(store, &Source::new("test", text), &Budget::default()).unwrap().root
}

/// For each number of steps up to `most`, the states that the reference reaches in so many. It ends
/// early where they are too many, and with an empty set where every run has stopped.
fn levels(store: &mut Store, start: ProcId, most: u64) -> Vec<Set<ProcId>> {
    let budget = Budget::default().with_ticks(300_000);
    let mut levels = vec![Set::from_iter([start])];
    for _ in 0..most {
        let states = &levels[levels.len() - 1];
        let taus: Result<Vec<_>, _> =
            states.iter().map(|&state| store.taus(state, &budget)).collect();
        match taus {
            Ok(taus) if (1..=MOST_STATES).contains(&states.len()) => {
                levels.push(taus.concat().into_iter().map(|tau| tau.1).collect());
            }
            _ => break,
        }
    }
    levels
}

/// Stops each engine at random, and gives the number of steps that were checked.
fn check_stops(store: &mut Store, start: ProcId, seed: u64, most: u64) -> u64 {
    let (levels, budget, mut checked) = (levels(store, start, most), Budget::default(), 0);
    let last = levels.len() as u64 - 1;
    let random =
        Fast::new(&RunOptions::default().with_schedule(Schedule::Random(seed)), Tuning::EAGER);
    for (which, mut engine) in
        engines(RunOptions::default()).into_iter().chain([random]).enumerate()
    {
        let mut rng = Rng::with_seed(seed + which as u64);
        engine.load(store, start, &budget).unwrap();
        engine.stop_at(Some(last.into()));
        loop {
            let (before, fuel) = (engine.executed(), rng.u64(..=most / 2));
            let halt = engine.run(store, fuel, &budget);
            let (steps, state) = (engine.executed(), engine.read_back(store, &budget).unwrap());
            let context = format!("seed {seed}, engine {which}, step {steps}");
            assert!(levels[steps as usize].contains(&state), "{context}");
            assert_eq!(engine.barbs(), store.barbs(state, &[]), "{context}");
            assert_eq!(halt == Ok(Halt::Stuck), store.redexes(state).next().is_none(), "{context}");
            match halt {
                Ok(Halt::Fuel) => assert_eq!(steps, before + fuel, "{context}"),
                Ok(_) => break,
                Err(limit) => break assert_eq!((limit, steps), (Limit::Steps, last), "{context}"),
            }
        }
        checked += engine.executed();
    }
    checked
}

#[test]
fn every_stop_in_a_random_soup_is_a_state_of_the_reference() {
    let mut checked = 0;
    for seed in 0..250 {
        let (mut store, mut rng) = (Store::default(), Rng::with_seed(seed));
        let (width, channels) = (rng.u32(2..8), rng.u8(1..4));
        let soup = random::soup(&mut store, &mut rng, width, 14, channels);
        let server = ["0", OMEGA, "def S = a(v).r(x).(v | x | r<x>); S | r<S>"][seed as usize % 3];
        let server = read(&mut store, server);
        let start = store.par([soup, server]).unwrap();
        checked += check_stops(&mut store, start, seed, 24);
    }
    assert!(checked > 20_000, "{checked}");
}

#[test]
fn every_stop_in_a_machine_is_a_state_of_the_reference() {
    let mut checked = 0;
    for seed in 0..150 {
        let style = [Style::ByName, Style::ByValue, Style::NearMiss][seed as usize % 3];
        let mut store = Store::default();
        let start = read(&mut store, &Writer::new(style, seed).random(18));
        checked += check_stops(&mut store, start, seed, 600);
    }
    assert!(checked > 100_000, "{checked}");
}

/// These runs are too long for the reference, so the general path, which is tested against it, judges.
#[test]
fn hot_code_ends_where_the_general_path_does() {
    let (budget, mut long_runs) = (Budget::default(), 0);
    for seed in 0..90 {
        let mut store = Store::default();
        let mut writer = Writer::new([Style::ByName, Style::ByValue][seed as usize % 2], seed);
        let text = if seed % 3 == 0 { machines::register_machine(seed) } else { writer.random(40) };
        let start = read(&mut store, &text);
        let general =
            Fast::new(&RunOptions::default().with_schedule(Schedule::Random(0)), Tuning::USUAL);
        let mut ends =
            [general].into_iter().chain(engines(RunOptions::default())).map(|mut engine| {
                engine.load(&mut store, start, &budget).unwrap();
                let halt = engine.run(&mut store, 6000, &budget);
                (halt, engine.executed(), engine.read_back(&mut store, &budget))
            });
        let expected = ends.next().unwrap();
        ends.enumerate().for_each(|(which, end)| assert_eq!(end, expected, "seed {seed}, {which}"));
        long_runs += u32::from(expected.0 == Ok(Halt::Fuel));
    }
    assert!(long_runs >= 10, "{long_runs}");
}

#[test]
fn a_register_machine_runs_on_specialised_code() {
    let (mut store, budget) = (Store::default(), Budget::default());
    let is_specialised = |seed: &u64| {
        let start = read(&mut store, &machines::register_machine(*seed));
        let mut engine = Fast::new(&RunOptions::default(), Tuning::USUAL);
        engine.load(&mut store, start, &budget).unwrap();
        assert_eq!(engine.run(&mut store, 200_000, &budget), Ok(Halt::Fuel));
        engine.effort() < 20 * engine.executed()
    };
    assert!((0..20).filter(is_specialised).count() >= 17);
}

#[test]
fn a_run_halts_at_the_first_state_with_the_watched_barb() {
    let (budget, mut halts) = (Budget::default(), 0);
    for seed in 0..120 {
        let mut store = Store::default();
        let start = read(&mut store, &Writer::new(Style::NearMiss, seed).random(14));
        let levels = levels(&mut store, start, 200);
        let chan = store.chan(["log", "z", "t", "end"][seed as usize % 4]);
        let barb = if seed % 8 < 4 { Barb::Output(chan) } else { Barb::Input(chan) };
        let shows =
            |level: &Set<ProcId>| level.iter().any(|&p| store.barbs(p, &[]).contains(&barb));
        let Some(first) = levels.iter().take_while(|level| level.len() == 1).position(shows) else {
            continue;
        };
        for mut engine in engines(RunOptions::default().with_sharing(seed % 3 == 0)) {
            engine.load(&mut store, start, &budget).unwrap();
            engine.watch(Some(barb));
            assert_eq!(engine.run(&mut store, 1000, &budget), Ok(Halt::Barb), "seed {seed}");
            assert_eq!(engine.steps(), (first as u64).into(), "seed {seed}");
            halts += 1;
        }
    }
    assert!(halts > 100, "{halts}");
}

#[test]
fn a_step_that_stays_possible_happens() {
    let late = format!("{} | end.late<>", Writer::new(Style::ByName, 0).tower(6));
    let cases = [
        format!("{OMEGA} | a<> | a.b<> | b.done<>"),
        format!("{OMEGA} | w.done<>"),
        format!("{late} | late.({OMEGA} | go<>) | go.done<>"),
        format!("{OMEGA} | {late} | late.done<>"),
    ];
    for (text, share) in cases.iter().flat_map(|text| [(text, false), (text, true)]) {
        let (mut store, budget) = (Store::default(), Budget::default());
        let (start, done) = (read(&mut store, text), Barb::Output(store.chan("done")));
        for mut engine in engines(RunOptions::default().with_sharing(share)) {
            engine.load(&mut store, start, &budget).unwrap();
            engine.watch(Some(done));
            assert_eq!(engine.run(&mut store, 3 << 20, &budget), Ok(Halt::Barb), "{text}");
        }
    }
}

#[test]
fn saved_states_outlive_collections() {
    for mut engine in engines(RunOptions::default()) {
        let (mut store, budget) = (Store::default(), Budget::default());
        let start = read(&mut store, &Writer::new(Style::ByName, 0).tower(12));
        engine.load(&mut store, start, &budget).unwrap();
        let mut kept = Vec::new();
        for turn in 0..150 {
            engine.run(&mut store, 97, &budget).unwrap();
            let saved = engine.save();
            if turn % 3 == 0 {
                kept.push((saved, engine.read_back(&mut store, &budget)));
            }
        }
        for (saved, state) in kept {
            engine.restore(&store, &saved);
            assert_eq!(engine.read_back(&mut store, &budget), state);
            engine.run(&mut store, 50, &budget).unwrap();
        }
    }
}

#[test]
fn a_held_channel_moves_only_when_fired() {
    for mut engine in engines(RunOptions::default()) {
        let (mut store, budget) = (Store::default(), Budget::default());
        let start = read(&mut store, "a<> | a.(h<one<>> | h<two<>> | h(x).f(y).(x | y))");
        let (held, flag, payload) = (store.chan("h"), store.chan("f"), read(&mut store, "fed<>"));
        engine.hold(held);
        engine.load(&mut store, start, &budget).unwrap();
        assert_eq!(
            (engine.run(&mut store, 9, &budget), engine.messages(held)),
            (Ok(Halt::Stuck), 2)
        );
        assert_eq!(engine.feed(&mut store, flag, payload, &budget), Ok(false));
        let (fork, mut ends) = (engine.save(), Set::default());
        for way in 0..2 {
            engine.restore(&store, &fork);
            assert_eq!(engine.fire(&mut store, held, 2, &budget), Ok(false));
            assert_eq!(engine.fire(&mut store, held, way, &budget), Ok(true));
            assert_eq!(engine.feed(&mut store, flag, payload, &budget), Ok(true));
            ends.insert(engine.read_back(&mut store, &budget).unwrap());
        }
        let expected = ["one<> | fed<> | h<two<>>", "two<> | fed<> | h<one<>>"];
        assert_eq!(ends, expected.iter().map(|text| read(&mut store, text)).collect());
    }
}

#[test]
fn a_state_too_wide_to_take_apart_is_whole_at_a_limit() {
    let doublings = "d(x).(d<x> | e<x> | d(y).e(z).(d<y | z> | ".repeat(60);
    let text = format!("d<a<>> | {doublings}d(x).x{}", ")".repeat(120));
    let (mut store, budget) = (Store::default(), Budget::default());
    let (start, message) = (read(&mut store, &text), read(&mut store, "a<>"));
    let mut engine = Fast::new(&RunOptions::default(), Tuning::USUAL);
    engine.load(&mut store, start, &budget).unwrap();
    assert_eq!(engine.run(&mut store, 1000, &budget.with_ticks(20_000)), Err(Limit::Steps));
    assert_eq!(engine.read_back(&mut store, &budget), store.multiset([(message, 1 << 60)]));
    assert_eq!(engine.barbs(), [Barb::Output(store.chan("a"))]);
    let late = Budget::new(&Limits::default().with_time(std::time::Duration::ZERO));
    assert_eq!(engine.run(&mut store, 1000, &late), Err(Limit::Time));
}

#[test]
fn a_step_that_emits_much_counts_as_much_work() {
    let messages: String = (0..2000).map(|i| format!(" | m{i}<>")).collect();
    let (mut store, budget) = (Store::default(), Budget::default());
    let start = read(&mut store, &format!("def L = l(x).(x | l<x>{messages}); L | l<L>"));
    let mut engine = Fast::new(&RunOptions::default(), Tuning::USUAL);
    engine.load(&mut store, start, &budget).unwrap();
    assert_eq!(engine.run(&mut store, 1000, &budget.with_ticks(50_000)), Err(Limit::Steps));
    assert!(engine.executed() <= 25, "{}", engine.executed());
}

#[test]
fn a_crowd_of_copies_takes_no_more_room_as_it_runs() {
    let (mut store, budget) = (Store::default(), Budget::default());
    let omega = read(&mut store, OMEGA);
    let start = store.multiset([(omega, 10_000)]).unwrap();
    let mut engine = Fast::new(&RunOptions::default(), Tuning::USUAL);
    engine.load(&mut store, start, &budget).unwrap();
    let before = engine.stats().live_bytes;
    assert_eq!(engine.run(&mut store, 100_000, &budget), Ok(Halt::Fuel));
    assert!(engine.stats().live_bytes < before + 100);
    assert_eq!(engine.read_back(&mut store, &budget), Ok(start));
}

#[test]
fn the_top_of_a_deep_state_has_holes() {
    let (mut store, budget) = (Store::default(), Budget::default());
    let start = read(&mut store, "def L = l(x).p(y).(x | l<x> | p<n<y>>); L | l<L> | p<>");
    let mut engine = Fast::new(&RunOptions::default(), Tuning::USUAL);
    engine.load(&mut store, start, &budget).unwrap();
    engine.run(&mut store, 400_000, &budget).unwrap();
    let top = engine.read_top(&mut store, 10, &budget.with_ticks(1000)).unwrap();
    assert!(
        store.size(top) < 50
            && (0..store.chan_count()).any(|c| is_hole(&store, process::Chan::at(c)))
    );
    let whole = engine.read_back(&mut store, &budget).unwrap();
    assert!(store.size(whole) > 200_000);
}
