//! Barbed equivalence. Each search is also tested alone, so that neither covers for the other.

use super::oracle::Referee;
use crate::analysis::bisim::barbed::Contest;
use crate::analysis::bisim::{Finding, Grounds, compare};
use crate::base::budget::Budget;
use crate::process::{self, Chan, Node, ProcId, Store, random};
use crate::source::Style;
use crate::{BisimOptions, Limit, Limits, Process, Verdict};
use fastrand::Rng;

const TICKS: u64 = 30_000;

/// Two processes on `a`, `b` and `c` that are much alike, with `c` and perhaps `b` hidden.
struct Case {
    store: Store,
    rng: Rng,
    sides: [ProcId; 2],
    hidden: Vec<Chan>,
    is_weak: bool,
}

impl Case {
    fn new(seed: u64) -> Case {
        let (mut store, mut rng) = (Store::default(), Rng::with_seed(seed));
        let channels = ["a", "b", "c"].map(|name| store.chan(name));
        let (hidden, width) = (channels[rng.usize(1..3)..].to_vec(), rng.u32(1..5));
        let base = random::soup(&mut store, &mut rng, width, 4, 3);
        let mut case = Case { store, sides: [base; 2], hidden, is_weak: rng.u8(..3) > 0, rng };
        for _ in 0..case.rng.u8(1..4) {
            let side = case.rng.usize(..2);
            case.sides[side] = case.changed(case.sides[side], 0);
        }
        case
    }

    /// Changes one place, in a way that an observer often cannot see.
    fn changed(&mut self, process: ProcId, scope: u32) -> ProcId {
        let parts: Vec<_> = self.store.parts(process).collect();
        let part = self.rng.choice(parts).map_or(ProcId::NIL, |part| part.0);
        let chan = self.hidden[self.rng.usize(..self.hidden.len())];
        let new = match (self.rng.u8(..8), self.store.node(part)) {
            (0..3, Node::In(chan, body)) => {
                let body = self.changed(body, scope + 1);
                self.store.input(chan, body)
            }
            (0..3, Node::Out(chan, payload)) => {
                let payload = self.changed(payload, scope);
                self.store.output(chan, payload)
            }
            (3 | 4, _) => {
                let run = self.store.var(0);
                let relay = [self.store.output(chan, part), self.store.input(chan, run)];
                self.store.par(relay).unwrap()
            }
            (5, _) => {
                let payload = random::process(&mut self.store, &mut self.rng, 2, 3, scope);
                let message = self.store.output(chan, payload);
                self.store.par([part, message]).unwrap()
            }
            (6, _) => {
                let body = random::process(&mut self.store, &mut self.rng, 2, 3, scope + 1);
                let receiver = self.store.input(chan, body);
                self.store.par([part, receiver]).unwrap()
            }
            _ => random::process(&mut self.store, &mut self.rng, 3, 3, scope),
        };
        self.store.exchange(process, &[part], new).unwrap()
    }

    fn compare(&mut self) -> Finding {
        let Case { store, sides, hidden, is_weak, .. } = self;
        compare(store, *sides, hidden, *is_weak, Some(TICKS), &Budget::default()).unwrap()
    }

    /// Whether the search for a proof succeeds, with no simplification and no rival.
    fn is_proved(&mut self) -> bool {
        let budget = Budget::default();
        let Case { store, sides, hidden, is_weak, .. } = self;
        let mut contest = Contest::new(store, *sides, hidden, *is_weak, &budget).unwrap();
        contest.board.start(&budget, TICKS);
        matches!(contest.prove(*sides), Ok(Some(_)))
    }

    fn referee(&mut self) -> Referee<'_> {
        let Case { store, hidden, is_weak, .. } = self;
        Referee { store, hidden, is_weak: *is_weak, most_states: 60 }
    }

    /// A few inputs and outputs on the visible channels, which also signal on `s` and `t`.
    fn observer(&mut self) -> ProcId {
        const PARTS: [&str; 12] = [
            "@(x).x",
            "@(x).(x | x)",
            "@(x).(x | s<>)",
            "@(x).(s<> | s.x)",
            "@(x).@<x>",
            "@.t<>",
            "@<>",
            "@<s<>>",
            "@<s<> | s.t<>>",
            "@<a<t<>>>",
            "@<a(x).x>",
            "s.0",
        ];
        let visible = &["a", "b"][..3 - self.hidden.len()];
        let parts = (0..self.rng.u8(1..5)).map(|_| {
            let part = PARTS[self.rng.usize(..PARTS.len())];
            part.replace('@', visible[self.rng.usize(..visible.len())])
        });
        let chosen = Process::parse(&parts.collect::<Vec<_>>().join(" | ")).unwrap();
        let chosen = self.store.import(&chosen.store, chosen.root, &Budget::default()).unwrap();
        let width = self.rng.u32(..2);
        let wild = random::soup(&mut self.store, &mut self.rng, width, 4, visible.len() as u8);
        self.store.par([chosen, wild]).unwrap()
    }

    fn text(&self, process: ProcId) -> String {
        process::print(&self.store, process, Style::Shared, &Budget::default()).unwrap()
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [left, right] = self.sides.map(|side| self.text(side));
        let hidden: Vec<_> = self.hidden.iter().map(|&chan| self.store.chan_name(chan)).collect();
        let weak = if self.is_weak { " --weak" } else { "" };
        write!(f, "bisim -e '{left}' -e '{right}' --hide {}{weak}", hidden.join(","))
    }
}

#[test]
fn equivalent_processes_survive_random_observers() {
    let (mut relations, mut observed) = (0, 0);
    for seed in 0..1000 {
        let mut case = Case::new(seed);
        let (finding, is_proved) = (case.compare(), case.is_proved());
        assert!(!(is_proved && matches!(finding, Finding::Play(_) | Finding::Move(_))), "{case}");
        if !is_proved && !matches!(finding, Finding::Equivalent(_)) {
            continue;
        }
        if let Finding::Equivalent(Grounds::Relation { pairs: 1.. }) = finding {
            relations += 1;
        }
        for _ in 0..12 {
            let (observer, sides) = (case.observer(), case.sides);
            let agree = case.referee().agree_beside(sides, observer);
            assert_ne!(agree, Some(false), "{case} beside {}", case.text(observer));
            observed += usize::from(agree.is_some());
        }
    }
    assert!(relations > 30 && observed > 3000, "{relations} {observed}");
}

#[test]
fn each_strategy_wins_against_every_reply() {
    let (mut confirmed, mut unknown) = (0, 0);
    for seed in 0..1000 {
        let mut case = Case::new(seed);
        match case.compare() {
            Finding::Play(strategy) => {
                let sides = case.sides;
                let wins = case.referee().confirms(&strategy, sides);
                assert_ne!(wins, Some(false), "{case}");
                assert_ne!(case.referee().confirms(&strategy, [sides[0]; 2]), Some(true), "{case}");
                confirmed += usize::from(wins.is_some());
            }
            Finding::Unknown(_) => unknown += 1,
            Finding::Equivalent(_) | Finding::Move(_) => {}
        }
    }
    assert!(confirmed > 200 && unknown < 90, "{confirmed} {unknown}");
}

/// The strong and the weak verdict, with `c` and `d` hidden. Any strategy is checked.
fn verdicts(left: &str, right: &str) -> [Verdict; 2] {
    let [left, right] = [left, right].map(|p| Process::parse(&format!("hide c, d; {p}")).unwrap());
    [false, true].map(|is_weak| {
        let options = BisimOptions::default().with_weak(is_weak);
        let limits = Limits::default().with_steps(200_000);
        let mut result = left.compare(&right, &options, &limits);
        assert_eq!(right.compare(&left, &options, &limits).verdict(), result.verdict());
        if let Finding::Play(strategy) = &result.finding {
            let Process { store, root, hidden } = &mut result.left;
            let sides =
                [*root, store.import(&right.store, right.root, &Budget::default()).unwrap()];
            let mut referee = Referee { store, hidden, is_weak, most_states: 200 };
            assert_ne!(referee.confirms(strategy, sides), Some(false));
        }
        result.verdict()
    })
}

#[test]
fn known_pairs_get_their_verdicts() {
    use Verdict::{Different, Equivalent};
    const OMEGA: &str = "c(x).(x | c<x>) | c<c(x).(x | c<x>)>";
    const SPAWNER: &str = "c(x).(x | c<x> | a<>) | c<c(x).(x | c<x> | a<>)>";
    for (left, right, wanted) in [
        ("c<> | c.a<>", "a<>", [Different, Equivalent]),
        ("c<> | c.a<>", "d<a<>> | d(x).x", [Equivalent; 2]),
        ("a(x).(c<x> | c(y).y)", "a(x).x", [Different, Equivalent]),
        ("a(x).(c<x> | c(y).(y | y))", "a(x).x", [Different; 2]),
        (OMEGA, "0", [Different, Equivalent]),
        (SPAWNER, "0", [Different; 2]),
        // An input is a barb, so even a forwarder shows.
        ("a(x).a<x>", "0", [Different; 2]),
        // The same traces, but the choice is made at another time.
        ("c<a.e<>> | c<a.f<>> | c(x).x", "a.(c<e<>> | c<f<>> | c(x).x)", [Different; 2]),
        // An observer can run what it receives: at once, twice, or after something else.
        ("a<c<>> | c.b<>", "a<> | c.b<>", [Different; 2]),
        ("a<c<>> | c.c.b<>", "a<c<>> | c.c.0", [Different; 2]),
        ("a<c<>> | c.0 | e.c.b<>", "a<c<>> | c.0 | e.c.0", [Different; 2]),
        // The code that it runs can take a message that looked private.
        ("a<c.0> | e.(c<> | c.b<>)", "a<c.0> | e.b<>", [Different; 2]),
        ("a<c(x).x> | c<b<>>", "a<c(x).x> | c<>", [Different; 2]),
        // A hidden name that leaves does no harm if nothing can meet it.
        ("a<c<>>", "a<>", [Equivalent; 2]),
        ("c<a<c.0>> | c(x).x", "a<c.0>", [Different, Equivalent]),
    ] {
        assert_eq!(verdicts(left, right), wanted, "{left} against {right}");
    }
}

#[test]
fn each_limit_ends_the_search_and_is_named() {
    // Each side counts the inputs on `a`, in its own way and without end.
    let counter = |wrapped: &str| {
        let text =
            format!("hide c, d; def L = a.c(x).d(n).(x | c<x> | d<{wrapped}>); L | c<L> | d<>");
        Process::parse(&text).unwrap()
    };
    let (left, right) = (counter("e<n>"), counter("e.n"));
    let (endless, interrupted) = (Limits::default().with_steps(u64::MAX), Limits::default());
    interrupted.monitor.interrupt();
    for (limits, limit) in [
        (Limits::default().with_steps(10_000), Limit::Steps),
        (endless.clone().with_time(std::time::Duration::from_millis(20)), Limit::Time),
        (endless.with_memory(1), Limit::Memory),
        (interrupted, Limit::Interrupt),
    ] {
        let result = left.compare(&right, &BisimOptions::default().with_weak(true), &limits);
        assert_eq!((result.verdict(), result.limit()), (Verdict::Unknown, Some(limit)));
        assert_eq!(result.witness(), Ok(None));
    }
}
