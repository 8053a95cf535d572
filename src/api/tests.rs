//! What only a user of the library sees.

use crate::*;

fn process(text: &str) -> Process {
    text.parse().unwrap()
}

fn witness(left: &str, right: &str) -> Option<Distinction> {
    let options = BisimOptions::default();
    process(left).compare(&process(right), &options, &Limits::default()).witness().unwrap()
}

#[test]
fn values_options_and_errors_cross_threads() {
    fn crosses<T: Send + Sync + std::fmt::Debug + 'static>() {}
    crosses::<(Process, Term, Steps, Limits, Monitor, StateGraph)>();
    crosses::<(Comparison, Bisimilarity, Verification, StreamSummary, Witness, Distinction)>();
    crosses::<(RunOptions, EvalOptions, CompareOptions, BisimOptions, VerifyOptions)>();
    crosses::<(ReadOptions, ExploreOptions, StreamOptions, DrawOptions)>();
    crosses::<(ReadError, MachineError, StreamError, BarbError, ParseStepsError, Limit)>();
}

#[test]
fn a_move_owns_its_processes() {
    let (payload, result) = (process("b<>").into(), process("0").into());
    let sends =
        Distinction::Move { side: Side::Left, barb: "a!".into(), payload, result, replies: 0 };
    assert_eq!(witness("a<b<>>", "0"), Some(sends));
    assert_eq!(witness("a<> | b<>", "b<> | a<>"), None);
}

#[test]
fn a_play_ends_in_states_of_which_one_has_the_barb() {
    let found = witness("hide c; c<> | c.a<>", "hide c; c<> | c.0");
    let Some(Distinction::Play { rounds, side, barb: Some(barb) }) = found else {
        panic!("{found:?}")
    };
    let PlayRound { left, right, .. } = rounds.last().unwrap();
    assert_eq!(side, Side::Left);
    assert!(left.barbs().contains(&barb) && !right.barbs().contains(&barb));
    assert_eq!(left.hidden(), ["c"]);
}

#[test]
fn only_equivalent_terms_have_a_relation() {
    let compare = |other: &str| {
        let [left, right] = [r"\x. x", other].map(|text| Term::parse(text).unwrap());
        left.compare(&right, &CompareOptions::default(), &Limits::default()).unwrap()
    };
    let same = compare(r"\x. (\y. y) x");
    assert!(!same.relation().unwrap().unwrap().is_empty());
    assert_eq!((same.omitted_pairs(), same.witness()), (0, Ok(None)));
    assert_eq!(compare(r"\x. x x").relation(), Ok(None));
}

#[test]
fn a_stream_counts_the_steps_that_it_leaps_over() {
    let program = Term::parse(r"\input. 9 (\b. b b (\t f. f)) (\t f. t) input input").unwrap();
    let [plain, shared] = [false, true].map(|share| {
        let run = RunOptions::default().with_sharing(share);
        let options = StreamOptions::default().with_run_options(run);
        program.stream(&b"a"[..], Vec::new(), &options, &Limits::default()).unwrap()
    });
    assert_eq!([plain.steps(), shared.steps()], [plain.executed(); 2].map(Steps::from));
    assert!(shared.is_sharing() && !plain.is_sharing() && shared.executed() < plain.executed());
}

#[test]
fn a_file_is_read_as_it_was_saved_and_cited_by_name() {
    let utf16: Vec<u8> = "\u{feff}a⟨⟩".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Process::read("p.hoc", &utf16), Ok(process("a<>")));
    assert!(Process::read("p.hoc", b"a<x>").unwrap_err().to_string().starts_with("p.hoc:1:3: "));
}
