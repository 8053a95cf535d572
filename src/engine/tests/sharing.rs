//! Leaps against the reference: they must change no count and no barb.

use super::*;
use num_bigint::BigUint;

fn sharing() -> RunOptions {
    RunOptions::default().with_sharing(true)
}

/// Gives the number of runs that leapt.
fn check_leaps(store: &mut Store, start: ProcId, seed: u64) -> u32 {
    let (levels, budget, mut leapt) = (levels(store, start, 700), Budget::default(), 0);
    for (which, mut engine) in engines(sharing()).into_iter().enumerate() {
        let mut rng = Rng::with_seed(seed + which as u64);
        engine.load(store, start, &budget).unwrap();
        engine.stop_at(Some(700.into()));
        let mut halt = Ok(Halt::Fuel);
        while halt == Ok(Halt::Fuel) {
            halt = engine.run(store, rng.u64(1..400), &budget);
            let Some(level) = levels.get(engine.steps().saturating_u64() as usize) else { break };
            let (barbs, state) = (engine.barbs(), engine.read_back(store, &budget).unwrap());
            let context = format!("seed {seed}, engine {which}, step {}", engine.steps());
            assert_eq!(barbs, store.barbs(state, &[]), "{context}");
            assert!(level.iter().any(|&state| store.barbs(state, &[]) == barbs), "{context}");
            let has_leapt = engine.steps() != engine.executed().into();
            let can_stop = level.iter().any(|&state| store.redexes(state).next().is_none());
            assert!(can_stop || halt != Ok(Halt::Stuck), "{context}");
            assert!(level.contains(&state) || engine.is_sharing(), "{context}");
            leapt += u32::from(has_leapt && halt != Ok(Halt::Fuel));
        }
    }
    leapt
}

#[test]
fn leaps_keep_the_counts_and_barbs_of_machines_and_near_misses() {
    let mut leapt = [0; 3];
    for seed in 0..400 {
        let kind = [0, 1, 2, 2, 2][seed as usize % 5];
        let style = [Style::ByName, Style::ByValue, Style::NearMiss][kind];
        let mut store = Store::default();
        let start = read(&mut store, &Writer::new(style, seed).random(14));
        leapt[kind] += check_leaps(&mut store, start, seed);
    }
    assert!(leapt[0] > 200 && leapt[1] == 0 && leapt[2] > 200, "{leapt:?}");
}

#[test]
fn leaps_keep_the_counts_and_barbs_of_random_soups() {
    for seed in 0..150 {
        let (mut store, mut rng) = (Store::default(), Rng::with_seed(seed));
        let start = random::soup(&mut store, &mut rng, 3, 25, 3);
        check_leaps(&mut store, start, seed);
    }
}

#[test]
fn a_tower_is_counted_exactly_at_any_height() {
    for height in [0, 5, 29, 30, 64, 65, 200] {
        let (mut store, budget) = (Store::default(), Budget::default());
        let start = read(&mut store, &Writer::new(Style::ByName, 0).tower(height));
        let end = read(&mut store, "end<> | top(x).x");
        let usual = Fast::new(&sharing(), Tuning::USUAL);
        let collecting = Fast::new(&sharing(), Tuning::EAGER);
        for mut engine in [usual, collecting] {
            engine.load(&mut store, start, &budget).unwrap();
            while engine.run(&mut store, 256, &budget) == Ok(Halt::Fuel) {
                assert!(engine.executed() < 20_000, "height {height}");
            }
            assert_eq!(engine.steps().0, (BigUint::from(6u8) << height) + 1u8);
            assert_eq!(engine.read_back(&mut store, &budget), Ok(end));
        }
    }
}

#[test]
fn a_nest_of_live_thunks_is_marked_however_deep() {
    let (mut store, budget, writer) =
        (Store::default(), Budget::default(), Writer::new(Style::ByName, 0));
    let start = read(&mut store, &writer.tower_of_product(200, 150));
    let mut engine = Fast::new(&sharing(), Tuning::USUAL);
    engine.load(&mut store, start, &budget).unwrap();
    assert_eq!(engine.run(&mut store, 1 << 20, &budget), Ok(Halt::Stuck));
    assert!(engine.steps().0.bits() > 30_000);
}

#[test]
fn only_the_last_leap_passes_a_limit() {
    let (mut store, budget) = (Store::default(), Budget::default());
    let start = read(&mut store, &Writer::new(Style::ByName, 0).tower(100));
    let mut engine = Fast::new(&sharing(), Tuning::USUAL);
    engine.load(&mut store, start, &budget).unwrap();
    let limit = BigUint::from(10u8).pow(25);
    engine.stop_at(Some(crate::base::steps::Steps(limit.clone())));
    assert_eq!(engine.run(&mut store, u64::MAX, &budget), Err(Limit::Steps));
    assert!((limit.clone()..limit * 2u8).contains(&engine.steps().0));
}

#[test]
fn a_channel_is_linear_only_if_no_input_can_copy_or_keep_its_payload() {
    let cases = [
        ("a(p).a<b<> | a<p>>", true),
        ("a(p).b<p> | b(q).q", true),
        ("a(p).b<p> | b(q).(q | q)", false),
        ("b(q).(q | q) | a(p).a<b<p>>", false),
        ("a(p).a<p> | a(p).(a<p> | b<p>)", false),
        ("a(p).a<p> | a(p).b(y).p", false),
        ("a(p).a<p> | z<a(p).a<b(y).(y | p)>>", false),
        ("a(p).a<p> | b(x).b(y).b(z).a(p).(a<p> | b(w).(x | y | z | w))", true),
        ("a(p).a<p> | b(x).b(y).b(z).a(p).b(w).(x | y | z | p)", false),
    ];
    for (text, is_linear) in cases {
        for mut engine in engines(sharing()) {
            let mut store = Store::default();
            let start = read(&mut store, text);
            engine.load(&mut store, start, &Budget::default()).unwrap();
            assert_eq!(engine.is_sharing(), is_linear, "{text}");
        }
    }
}

#[test]
fn marks_and_counts_die_with_their_closures() {
    // Each round enters a new thunk that never runs its payload.
    let round =
        "s(p).(p | top(x).s(q).(s(r).(r | top(y).y) | s<top<s(t).(x | s<top<x> | s<t>>)> | s<q>>))";
    let (mut store, budget) = (Store::default(), Budget::default());
    let start = read(&mut store, &format!("{round} | s<top<{round}> | s<end<>>>"));
    let mut engine =
        Fast::new(&sharing(), Tuning { nursery: 1 << 10, old_slack: 1 << 8, ..Tuning::USUAL });
    engine.load(&mut store, start, &budget).unwrap();
    assert_eq!(engine.run(&mut store, 200_000, &budget), Ok(Halt::Fuel));
    assert!(engine.is_sharing() && engine.stats().live_bytes < 20_000, "{:?}", engine.stats());
}
