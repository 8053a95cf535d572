//! What `--as` prints.

use crate::analysis::evaluate::data::Datum;
use crate::base::budget::Budget;
use crate::source::Style;
use crate::{Limit, term};
use std::fmt;

/// Lists that are nested deeper than this show as terms.
const DEEPEST_LIST: u32 = 32;

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
pub(super) enum Kind {
    Nat,
    Bool,
    List,
}

pub(super) enum Value {
    Nat(u64),
    Bool(bool),
    List(Vec<Value>),
    Term(String),
}

impl Kind {
    pub(super) fn description(self) -> &'static str {
        match self {
            Kind::Nat => "a Church or Scott numeral",
            Kind::Bool => r"a boolean, `\t f. t` or `\t f. f`",
            Kind::List => "a Church or Scott list, nor nested pairs that end in false",
        }
    }

    pub(super) fn decode(
        self,
        datum: Datum,
        style: Style,
        budget: &Budget,
    ) -> Result<Option<Value>, Limit> {
        Ok(match self {
            Kind::Nat => datum.nat().map(Value::Nat),
            Kind::Bool => datum.boolean().map(Value::Bool),
            Kind::List => {
                let items = datum.list().map(|items| alike(&items, DEEPEST_LIST, style, budget));
                items.transpose()?.map(Value::List)
            }
        })
    }
}

/// One term can be 0, false and the empty list, so the items are read as the first kind that fits
/// them all. The items of inner lists are read together too.
fn alike(items: &[Datum], depth: u32, style: Style, budget: &Budget) -> Result<Vec<Value>, Limit> {
    let readings: [fn(Datum) -> Option<Value>; 4] = [
        |item| item.church_nat().map(Value::Nat),
        |item| item.boolean().map(Value::Bool),
        |item| item.scott_nat(0).map(Value::Nat),
        |item| item.scott_nat(1).map(Value::Nat),
    ];
    for read in readings {
        budget.spend(items.len())?;
        if let Some(values) = items.iter().map(|&item| read(item)).collect() {
            return Ok(values);
        }
    }
    let lists = items.iter().map(|item| item.list().filter(|_| depth > 0));
    if let Some(lists) = lists.collect::<Option<Vec<_>>>() {
        let mut inner = alike(&lists.concat(), depth - 1, style, budget)?.into_iter();
        let refill = |list: &Vec<_>| Value::List(inner.by_ref().take(list.len()).collect());
        return Ok(lists.iter().map(refill).collect());
    }
    let print = |item: &Datum| term::print(item.terms, item.term, style, budget).map(Value::Term);
    items.iter().map(print).collect()
}

impl Value {
    pub(super) fn into_json(self) -> serde_json::Value {
        match self {
            Value::Nat(number) => number.into(),
            Value::Bool(truth) => truth.into(),
            Value::List(items) => items.into_iter().map(Value::into_json).collect(),
            Value::Term(text) => text.into(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Nat(number) => number.fmt(f),
            Value::Bool(truth) => truth.fmt(f),
            Value::Term(text) => text.fmt(f),
            Value::List(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str("]")
            }
        }
    }
}
