//! Böhm's technique: arguments that bring a difference of two trees by name to the top.
//!
//! A variable that is called on the way there becomes a function that picks the argument which the
//! path enters. If it is called more than once, it packs its arguments into a tuple instead, and a
//! later argument picks. The results are guesses, which the search tests.

use super::game::Difference;
use super::pool::{IDENTITY, OMEGA, combinator};
use super::search::apply;
use crate::analysis::flagged::{Flagged, Progress};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::machine::{Flag, Fresh, Label, Number};
use crate::term::{TermId, Terms};

/// Tuples are also tried this much wider than they must be, in case two lengths agree by chance.
const SLACK: u32 = 3;

#[derive(Default)]
pub(super) struct Guesses {
    pub(super) lists: Vec<Vec<TermId>>,
    /// Where an abstraction faces a variable, which it may be an η-expansion of: arguments that
    /// make abstractions of both, whose trees can then be compared further.
    pub(super) detour: Option<Vec<TermId>>,
}

/// A variable at the head, with its number of arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Call {
    head: u32,
    arity: u32,
}

enum Move {
    /// Goes under the binder of the next variable.
    Bind,
    /// Enters the argument with this index.
    Enter(Call, u32),
}

/// The way to a difference, and the calls that stand there.
struct Route {
    moves: Vec<Move>,
    last: Vec<Call>,
}

pub(super) fn guess(
    system: &mut impl Flagged,
    sides: [TermId; 2],
    difference: &Difference,
    budget: &Budget,
) -> Result<Guesses, Limit> {
    let mut calls_of = |side: usize| {
        let head = difference.offers[side].first().filter(|label| label.flag.is_none());
        calls(system, sides[side], difference.path.iter().chain(head), budget)
    };
    let route = Route::new(&difference.path, [calls_of(0)?, calls_of(1)?]);
    let terms = system.terms();
    let (omega, mut guesses) = (combinator(terms, OMEGA, budget)?, Guesses::default());
    for call in &route.last {
        guesses.lists.push(route.arguments(terms, &route.widths(0), Some(call.head), budget)?);
    }
    for slack in [0, SLACK] {
        let widths = route.widths(slack);
        let list = route.arguments(terms, &widths, None, budget)?;
        // A tuple has a value until it is full and gets one more argument, which it runs.
        let missing = route.last.iter().map(|call| (widths[&call.head] - call.arity) as usize);
        for more in missing.flat_map(|missing| [missing, missing + 1]).chain([0]) {
            guesses.lists.push([&list[..], &vec![omega; more]].concat());
        }
        if route.last.len() == 1 {
            guesses.detour.get_or_insert(list);
        }
    }
    guesses.lists.sort_unstable();
    guesses.lists.dedup();
    Ok(guesses)
}

/// The calls that a term makes along labels that it is known to take.
fn calls<'a, F: Flagged>(
    system: &mut F,
    term: TermId,
    labels: impl Iterator<Item = &'a Label>,
    budget: &Budget,
) -> Result<Vec<Call>, Limit> {
    let (mut state, mut calls) = (Some(system.start(term, Fresh::default(), budget)?), Vec::new());
    let mut follow = |state: Option<F::State>, label: Label| match state
        .map(|state| system.advance(state, u64::MAX, budget))
    {
        Some(Progress::Flags(all)) => {
            Ok(all.into_iter().find(|branch| branch.0 == label).and_then(|branch| branch.1))
        }
        Some(Progress::Stopped(limit, _)) => Err(limit),
        _ => Ok(None),
    };
    for &label in labels {
        state = follow(state, label)?;
        if let Some(Number::Variable(head)) = label.number {
            let (mut rest, mut arity) = (follow(state.clone(), Flag::Skip.into())?, 0);
            while rest.is_some() {
                (rest, arity) = (follow(rest, Flag::Skip.into())?, arity + 1);
            }
            calls.push(Call { head, arity });
        }
    }
    Ok(calls)
}

impl Route {
    /// It ends early if two calls on the path differ in their numbers of arguments.
    fn new(path: &[Label], calls: [Vec<Call>; 2]) -> Self {
        let (mut moves, mut passed, mut skipped) = (Vec::new(), 0, 0);
        for label in path {
            match (label.flag, calls.each_ref().map(|calls| calls.get(passed))) {
                (Some(Flag::Lambda), _) => moves.push(Move::Bind),
                (Some(Flag::Skip), _) => skipped += 1,
                (Some(Flag::Enter), [Some(&left), Some(&right)]) if left == right => {
                    moves.push(Move::Enter(left, skipped));
                    (passed, skipped) = (passed + 1, 0);
                }
                (Some(_), _) => break,
                (None, _) => {}
            }
        }
        Route { moves, last: calls.iter().filter_map(|calls| calls.get(passed).copied()).collect() }
    }

    /// The width of the tuple of each variable that needs one.
    fn widths(&self, slack: u32) -> Map<u32, u32> {
        let (mut once, mut widths) = (Map::default(), Map::default());
        let entered = self.moves.iter().filter_map(|step| match step {
            Move::Enter(call, _) => Some((call, false)),
            Move::Bind => None,
        });
        for (call, is_last) in entered.chain(self.last.iter().map(|call| (call, true))) {
            let earlier = once.get(&call.head).copied();
            let widest = call.arity.max(earlier.unwrap_or(0));
            once.insert(call.head, widest);
            if is_last || earlier.is_some() {
                widths.insert(call.head, widest + slack);
            }
        }
        if let [left, right] = self.last[..]
            && left.head != right.head
            && widths[&left.head] - left.arity == widths[&right.head] - right.arity
        {
            widths.insert(right.head, widths[&right.head] + 1);
        }
        widths
    }

    /// The arguments that follow the route, with Ω for the variable that is `doomed`.
    fn arguments(
        &self,
        terms: &mut Terms,
        widths: &Map<u32, u32>,
        doomed: Option<u32>,
        budget: &Budget,
    ) -> Result<Vec<TermId>, Limit> {
        let (identity, omega) =
            (combinator(terms, IDENTITY, budget)?, combinator(terms, OMEGA, budget)?);
        // For each variable, where its argument is in the list.
        let (mut list, mut places) = (Vec::new(), Vec::new());
        for step in &self.moves {
            let variable = places.len() as u32;
            let head = if let Move::Enter(call, _) = step { call.head } else { variable };
            let width = widths.get(&head).copied();
            budget.spend(1 + width.unwrap_or(0) as usize)?;
            match (step, width) {
                (Move::Bind, _) => {
                    places.push(list.len());
                    let harmless = width.map_or(identity, |width| tupler(terms, width));
                    list.push(if doomed == Some(variable) { omega } else { harmless });
                }
                (&Move::Enter(call, index), Some(width)) => {
                    list.extend(std::iter::repeat_n(identity, (width - call.arity) as usize));
                    list.push(selector(terms, width, index));
                }
                (&Move::Enter(call, index), None) => {
                    list[places[head as usize]] = selector(terms, call.arity, index);
                }
            }
        }
        Ok(list)
    }
}

/// `\x1 … xn z. z x1 … xn`
fn tupler(terms: &mut Terms, width: u32) -> TermId {
    let parts: Vec<_> = (1..=width).rev().map(|index| terms.var(index)).collect();
    let picker = terms.var(0);
    let body = apply(terms, picker, &parts);
    (0..=width).fold(body, |body, _| terms.lam(body))
}

/// Takes `width` arguments, and runs the one with this index.
fn selector(terms: &mut Terms, width: u32, index: u32) -> TermId {
    let body = terms.var(width - 1 - index);
    (0..width).fold(body, |body, _| terms.lam(body))
}
