//! Where two trees part, in words, and the relation of two that do not, with the user's names.

use super::{Difference, Finding, Report};
use crate::base::budget::Budget;
use crate::base::hash::{Map, Set};
use crate::base::human::plural;
use crate::base::limits::Limit;
use crate::machine::{self, Config, Flag, Label, Number};
use crate::term::{Calculus, Free, TermId, Terms};

/// Of a long path, so many places are told at its start and at its end.
const TOLD: usize = 3;

/// A step down a tree.
#[derive(Clone, Copy)]
enum Place {
    Under(Number),
    Argument(usize, Number),
    AppliedTo(Number),
    /// By value: the argument of a call, and the variable that it is then applied to.
    Passed(Number, Option<Number>),
    Returned(Number, Number),
}

/// Like "under λf0, in argument 2 of g, the left is an abstraction and the right diverges".
pub(crate) fn describe(report: &Report, difference: &Difference) -> String {
    let teller = Teller::new(report);
    let (places, call) = teller.places(&difference.path);
    let tell = |places: &[Place]| places.iter().map(|&place| teller.place(place)).collect();
    let parts: Vec<String> = match places.len() {
        0 => vec!["at the root".into()],
        all if all <= 2 * TOLD + 1 => tell(&places),
        all => {
            let gap = vec![format!("{} levels further down", all - 2 * TOLD)];
            [tell(&places[..TOLD]), gap, tell(&places[all - TOLD..])].concat()
        }
    };
    let [left, right] = difference.offers.each_ref().map(|offer| offer.first().copied());
    let shows_names = left.map(|label| label.flag) == right.map(|label| label.flag);
    let [left, right] = [left, right].map(|label| teller.offer(label, call, shows_names));
    format!("{}, the left {left} and the right {right}", parts.join(", "))
}

/// The pairs of a bisimulation, if one was found, with at most `width` characters of each side.
pub(crate) fn show_relation<'a>(
    report: &'a Report,
    width: usize,
    budget: &'a Budget,
) -> Option<impl ExactSizeIterator<Item = Result<[String; 2], Limit>>> {
    let Finding::Bisimilar { pairs, .. } = &report.finding else { return None };
    let (teller, machine) = (Teller::new(report), machine::new(report.trees));
    let show = move |mut config: Config| {
        let mut terms = Terms::default();
        for part in config.parts_mut() {
            *part = teller.import(&mut terms, *part, budget)?;
        }
        machine::show(&*machine, &terms, config, width, budget)
    };
    Some(pairs.iter().map(move |&[left, right]| Ok([show(left)?, show(right)?])))
}

struct Teller<'a> {
    report: &'a Report,
    /// What the user's terms have free.
    taken: Set<&'a str>,
}

impl<'a> Teller<'a> {
    fn new(report: &'a Report) -> Self {
        let free = report.numbering.variables().iter().chain(report.numbering.names());
        let taken = free.filter_map(|free| match *free {
            Free::Named(symbol) => Some(report.terms.text(symbol)),
            Free::Numbered(_) => None,
        });
        Teller { report, taken: taken.collect() }
    }

    /// The places on a path. By name it may end within a call, after some of its arguments.
    fn places(&self, path: &[Label]) -> (Vec<Place>, Option<(Number, usize)>) {
        let is_coarse = self.report.trees.calculus() == Calculus::Cbv;
        let mut unused = self.report.numbering.fresh().variable;
        let mut fresh = || {
            unused += 1;
            Number::Variable(unused - 1)
        };
        let (mut places, mut call) = (Vec::new(), None);
        for label in path {
            match (label.flag, label.number, call.take()) {
                (None, Some(head), _) => call = Some((head, 0)),
                (Some(Flag::Skip), _, Some((head, passed))) => call = Some((head, passed + 1)),
                (_, _, Some((head, passed))) => places.push(Place::Argument(passed + 1, head)),
                (Some(Flag::Val), Some(head), _) => {
                    places.push(Place::Passed(head, is_coarse.then(&mut fresh)));
                }
                (Some(Flag::Ctx), Some(head), _) => places.push(Place::Returned(head, fresh())),
                _ if is_coarse => places.push(Place::AppliedTo(fresh())),
                _ => places.push(Place::Under(fresh())),
            }
        }
        (places, call)
    }

    fn place(&self, place: Place) -> String {
        let name = |number| self.name(number);
        match place {
            Place::Under(variable) => format!("under λ{}", name(variable)),
            Place::Argument(index, head) => format!("in argument {index} of {}", name(head)),
            Place::AppliedTo(variable) => format!("applied to {}", name(variable)),
            Place::Passed(head, None) => format!("in the argument of {}", name(head)),
            Place::Passed(head, Some(variable)) => {
                format!("in the argument of {} applied to {}", name(head), name(variable))
            }
            Place::Returned(head, result) => {
                format!("after {} returns {}", name(head), name(result))
            }
        }
    }

    /// What a side does whose first label is this.
    fn offer(&self, label: Option<Label>, call: Option<(Number, usize)>, has_name: bool) -> String {
        let Some(Label { number, flag }) = label else { return "diverges".into() };
        let name = number.map(|number| self.name(number)).unwrap_or_default();
        let stack = if has_name { format!(" on the stack {name}") } else { String::new() };
        match (flag, call) {
            (Some(Flag::Done), Some((head, passed))) => {
                format!("gives {} {}{stack}", self.name(head), plural(passed, "argument"))
            }
            (_, Some((head, passed))) => {
                format!("gives {} at least {}", self.name(head), plural(passed + 1, "argument"))
            }
            (None, _) => format!("has the head variable {name}"),
            (Some(Flag::Done), _) => format!("is the variable {name}"),
            (Some(Flag::Val | Flag::Ctx), _) => format!("calls {name}"),
            _ if self.report.trees.calculus() == Calculus::Cbv => "is a value".into(),
            _ => format!("is an abstraction{stack}"),
        }
    }

    /// Copies a term or a stack of the report, with a name for each number in it.
    fn import(&self, terms: &mut Terms, part: TermId, budget: &Budget) -> Result<TermId, Limit> {
        let part = terms.import(&self.report.terms, part, budget)?;
        let mut numbers = Vec::new();
        terms.rename_free(part, budget, |free, is_name| {
            numbers.push((free, is_name));
            free
        })?;
        let named = |(free, is_name)| match free {
            Free::Numbered(n) => {
                let number = if is_name { Number::Name(n) } else { Number::Variable(n) };
                ((free, is_name), Free::Named(terms.symbol(&self.name(number))))
            }
            Free::Named(_) => ((free, is_name), free),
        };
        let names: Map<_, _> = numbers.into_iter().map(named).collect();
        terms.rename_free(part, budget, |free, is_name| names[&(free, is_name)])
    }

    /// The user's name for a variable or a name, or else the machine's.
    fn name(&self, number: Number) -> String {
        let (originals, letter) = match number {
            Number::Variable(_) => (self.report.numbering.variables(), 'f'),
            Number::Name(_) => (self.report.numbering.names(), 'a'),
        };
        if let Some(&Free::Named(symbol)) = originals.get(number.value() as usize) {
            return self.report.terms.text(symbol).into();
        }
        let mut name = format!("{letter}{}", number.value());
        while self.taken.contains(&*name) {
            name.push('\'');
        }
        name
    }
}
