//! A configuration on one line, in the paper's notation.

use super::{Cell, Closure, Config, Frame, Fresh, List, Machine, MachineKind, Waiting};
use crate::base::budget::Budget;
use crate::base::human::shortened;
use crate::base::limits::Limit;
use crate::source::Style;
use crate::term::{self, TermId, TermNode, Terms};

/// A configuration in at most `width` characters, like `ev(\x. x, f0 :: [], 1)`. A variable that
/// is to be looked up in an environment shows as `↑0`.
pub(crate) fn show(
    machine: &dyn Machine,
    terms: &Terms,
    config: Config,
    width: usize,
    budget: &Budget,
) -> Result<String, Limit> {
    let shower = Shower { machine, terms };
    let (mut line, mut length) = (String::new(), 0);
    let mut agenda = vec![Piece::Config(config)];
    while let Some(piece) = agenda.pop().filter(|_| length <= width) {
        budget.tick()?;
        let text = match piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Count(count) => count.to_string(),
            Piece::Term(term) => {
                term::print(terms, term, Style::Short(width.saturating_add(1)), budget)?
            }
            _ => {
                agenda.extend(shower.parts(piece).into_iter().rev());
                continue;
            }
        };
        length += text.chars().count();
        line.push_str(&text);
    }
    Ok(shortened(&line, width))
}

#[derive(Clone, Copy)]
enum Piece {
    Text(&'static str),
    Count(u32),
    Term(TermId),
    /// A term in brackets, unless it is a variable.
    Atom(TermId),
    Stack(TermId),
    List(List),
    Closure(Closure),
    Config(Config),
}

struct Shower<'a> {
    machine: &'a dyn Machine,
    terms: &'a Terms,
}

impl Shower<'_> {
    fn parts(&self, piece: Piece) -> Vec<Piece> {
        use Piece::{Atom, Count, List, Stack, Term, Text};
        let (spec, cons) = (self.machine.spec(), Text(" :: "));
        match piece {
            Atom(term) => match self.terms.node(term) {
                TermNode::Var(_) | TermNode::Free(_) => vec![Term(term)],
                _ => tuple("", vec![Term(term)]),
            },
            Stack(stack) => match self.terms.frame(stack) {
                Frame::Arg(term, rest) if spec.is_by_value() => {
                    vec![Text("arg "), Atom(term), cons, Stack(rest)]
                }
                Frame::Arg(term, rest) => vec![Atom(term), cons, Stack(rest)],
                Frame::Fun(value, rest) => vec![Text("fun "), Atom(value), cons, Stack(rest)],
                Frame::Bottom if spec.has_mu() => vec![Term(stack)],
                Frame::Bottom => vec![Text("[]")],
            },
            List(list) => match self.machine.cell(list) {
                Cell::Nil => vec![Text("[]")],
                Cell::Name(name) => vec![Text("a"), Count(name)],
                Cell::Closure(closure, rest) => vec![Piece::Closure(closure), cons, List(rest)],
                Cell::Fun(value, rest) => {
                    vec![Text("fun "), Piece::Closure(value), cons, List(rest)]
                }
                Cell::Stack(stack, rest) => {
                    vec![Text("("), List(stack), Text(")"), cons, List(rest)]
                }
                Cell::Term(term, rest) => vec![Atom(term), cons, List(rest)],
            },
            Piece::Closure(closure) => tuple("", self.fields(closure)),
            Piece::Config(config) => self.config(config),
            Text(_) | Count(_) | Term(_) => vec![piece],
        }
    }

    fn config(&self, config: Config) -> Vec<Piece> {
        use Piece::{Closure, Count, List, Stack, Term};
        let (name, first, rest) = match config {
            Config::Ev { term, stack, fresh } => {
                ("ev", vec![Term(term), Stack(stack)], self.counters(fresh))
            }
            Config::Co { stack, fresh } => ("cont", vec![Stack(stack)], self.counters(fresh)),
            Config::Ret { stack, value, fresh } => {
                ("cont", vec![Stack(stack), Term(value)], self.counters(fresh))
            }
            Config::Run { closure, frees, stack } => {
                ("ev", self.fields(closure), [self.frees(frees), vec![List(stack)]].concat())
            }
            Config::Give { stack, value } => ("cont", vec![List(stack), Closure(value)], vec![]),
            Config::BoundName { index, rest, closure, frees } => {
                ("bn", vec![Count(index), List(rest), Closure(closure)], self.frees(frees))
            }
            Config::FreeName { index, rest, waiting, .. } => {
                ("fn", vec![Count(index), List(rest)], self.waiting(Some(waiting)))
            }
            Config::Index { index, pending, waiting } => {
                ("ind", vec![Count(index), List(pending)], self.waiting(waiting))
            }
            Config::Term { term, pending, waiting } => {
                ("tm", self.counted(term, pending), self.waiting(waiting))
            }
            Config::Name { index, term, pending, waiting } => (
                "indmu",
                [vec![Count(index)], self.counted(term, pending)].concat(),
                self.waiting(waiting),
            ),
            Config::Rev { passed, frees, closure, stack } => {
                ("rev", vec![List(passed), List(frees), Closure(closure), List(stack)], vec![])
            }
        };
        tuple(name, [first, rest].concat())
    }

    /// The last piece is left out in the calculi that have no `μ`.
    fn with_mu(&self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        pieces.truncate(pieces.len() - usize::from(!self.machine.spec().has_mu()));
        pieces
    }

    fn counters(&self, Fresh { variable, name }: Fresh) -> Vec<Piece> {
        match self.machine.spec().kind() {
            MachineKind::Nf => self.with_mu(vec![Piece::Count(variable), Piece::Count(name)]),
            _ => Vec::new(),
        }
    }

    fn fields(&self, Closure { term, env, stacks }: Closure) -> Vec<Piece> {
        self.with_mu(vec![Piece::Term(term), Piece::List(env), Piece::List(stacks)])
    }

    fn frees(&self, frees: List) -> Vec<Piece> {
        match self.machine.spec().kind() {
            MachineKind::App => self.with_mu(vec![Piece::List(frees)]),
            _ => Vec::new(),
        }
    }

    fn counted(&self, term: TermId, pending: List) -> Vec<Piece> {
        let [lambdas, mus] =
            [self.terms.loose(term), self.terms.loose_names(term)].map(Piece::Count);
        [self.with_mu(vec![Piece::Term(term), lambdas, mus]), vec![Piece::List(pending)]].concat()
    }

    fn waiting(&self, waiting: Option<Waiting>) -> Vec<Piece> {
        let pieces =
            |w: Waiting| self.with_mu(vec![Piece::Closure(w.closure), Piece::Count(w.name)]);
        waiting.map_or_else(Vec::new, pieces)
    }
}

fn tuple(name: &'static str, fields: Vec<Piece>) -> Vec<Piece> {
    let separated = fields.into_iter().flat_map(|field| [Piece::Text(", "), field]).skip(1);
    [Piece::Text(name), Piece::Text("(")]
        .into_iter()
        .chain(separated)
        .chain([Piece::Text(")")])
        .collect()
}
