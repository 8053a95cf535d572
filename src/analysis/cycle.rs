//! Proofs, by the reference semantics, that a state is in a short loop with no way out.
//!
//! This needs only the top of the state, and sees when different steps end alike. Longer loops are
//! left to [`crate::engine::Engine::find_period`], which steps some hundred times faster.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::engine;
use crate::process::{ProcId, Redex, Store};

/// The longest loop that the reference looks for.
const SHORT: u64 = 64;

/// The period, if the state comes back soon and none on the way has two successors. Holes stand for
/// any process, so the period of a state that has them may not be the least.
pub(super) fn short_period(
    store: &mut Store,
    start: ProcId,
    budget: &Budget,
) -> Result<Option<u64>, Limit> {
    let mut state = start;
    for period in 1..=SHORT {
        let Some(next) = only_successor(store, state, budget)? else { break };
        if next == start {
            return Ok(Some(period));
        }
        state = next;
    }
    Ok(None)
}

fn only_successor(
    store: &mut Store,
    state: ProcId,
    budget: &Budget,
) -> Result<Option<ProcId>, Limit> {
    budget.spend(store.parts(state).count())?;
    if store.messages(state).any(|message| engine::is_hole(store, message.chan)) {
        return Ok(None);
    }
    let mut redexes = store.redexes(state);
    let Some(first) = redexes.next() else { return Ok(None) };
    // Two steps end alike if what one makes and the other uses up is the same as the other way round.
    // That compares them in time that does not grow with the state.
    let crossed = |store: &mut Store, maker: Redex, user: Redex| {
        let made = store.instantiate(maker.receiver.inner, maker.message.inner, budget)?;
        budget.spend(store.parts(made).count())?;
        store.par([made, user.message.node, user.receiver.node])
    };
    for other in redexes {
        if crossed(store, first, other)? != crossed(store, other, first)? {
            return Ok(None);
        }
    }
    store.after_tau(state, first, budget).map(Some)
}

#[cfg(test)]
mod tests {
    use crate::{Backend, Limit, Limits, Outcome, Process, RunOptions, Runner};

    fn outcome(text: &str, options: RunOptions, steps: u64) -> Outcome {
        let process: Process = text.parse().unwrap();
        let limits = Limits::default().with_steps(steps);
        Runner::new(process).with_options(options).with_limits(limits).run()
    }

    /// A loop of `period` steps, beside `rest`.
    fn round(period: usize, rest: &str) -> String {
        let (work, ends) = ("a<> | a.(".repeat(period - 1), ")".repeat(period - 1));
        format!("def L = l(x).({work}x | l<x>{ends}); L | l<L> | {rest}")
    }

    #[test]
    fn the_period_is_the_least_on_every_engine() {
        let usual = RunOptions::default();
        let others = [usual.with_backend(Backend::Portable), usual.with_sharing(true)];
        for options in others.into_iter().chain([usual, usual.with_backend(Backend::Reference)]) {
            for period in [1, 2, 7, 64, 65, 210] {
                let found = outcome(&round(period, "idle<>"), options, 1 << 28);
                assert_eq!(found, Outcome::Cycle { period: period as u64 });
            }
        }
    }

    #[test]
    fn steps_that_end_alike_are_one_successor() {
        let two = "a(x).(x | a<x>) | a<a(x).(x | a<x>)> | b(x).(x | b<x>) | b<b(x).(x | b<x>)>";
        assert_eq!(outcome(two, RunOptions::default(), 1 << 20), Outcome::Cycle { period: 1 });
        let doubled = outcome(&round(100, "L"), RunOptions::default(), 1 << 28);
        assert_eq!(doubled, Outcome::Cycle { period: 100 });
    }

    #[test]
    fn a_loop_with_a_second_successor_is_no_cycle() {
        let omega = "w(x).(x | w<x>) | w<w(x).(x | w<x>)>";
        for text in [round(2, omega), round(70, omega)] {
            assert_eq!(
                outcome(&text, RunOptions::default(), 1 << 21),
                Outcome::Limit(Limit::Steps)
            );
        }
    }

    #[test]
    fn equal_payloads_that_change_places_do_not_double_the_period() {
        // Each is made apart, and is too deep for the top of the state to hold it.
        let made = |chan| {
            format!(
                "{chan}<> | {}0{}",
                format!("{chan}(y).({chan}<n<y>> | ").repeat(200),
                ")".repeat(200)
            )
        };
        let swap = "def S = p(y).q(z).s(x).(p<z> | q<y> | x | s<x>);";
        let start =
            made("p").replace("| 0)", &format!("| {})", made("q").replace("| 0)", "| S | s<S>)")));
        assert_eq!(
            outcome(&format!("{swap} {start}"), RunOptions::default(), 1 << 28),
            Outcome::Cycle { period: 3 }
        );
    }
}
