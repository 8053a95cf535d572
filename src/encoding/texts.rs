//! The texts that make up each encoding.
//!
//! They read from the top down, as figures do, and a later text replaces an earlier one's
//! definitions. The reader allows neither, so they are put in order here.

use crate::machine::{MachineKind, Spec};
use crate::term::Calculus;
use std::collections::BTreeSet;

macro_rules! texts {
    ($($name:literal),*) => { &[$(include_str!(concat!("hoc/", $name, ".hoc"))),*] };
}

fn parts(spec: Spec) -> &'static [&'static str] {
    use Calculus::{Cbn, Cbv, CbvFine, Mu};
    use MachineKind::{App, Ctx, Eval, Nf};
    match (spec.kind(), spec.calculus()) {
        (Eval, Cbn | Mu) => texts!["kam"],
        (Eval, Cbv | CbvFine) => texts!["ck"],
        (Nf, Cbn) => texts!["kam", "nf-cbn"],
        (Nf, Mu) => texts!["kam", "nf-cbn", "nf-mu"],
        (Nf, Cbv) => texts!["ck", "nf-cbv"],
        (Nf, CbvFine) => texts!["ck", "nf-cbv", "nf-cbv-fine"],
        (App, Cbn) => texts!["env-cbn", "generator", "app"],
        (Ctx, Cbn) => texts!["env-cbn", "generator", "ctx"],
        (App, Cbv | CbvFine) => texts!["env-cbv", "generator", "app", "app-cbv"],
        (Ctx, Cbv | CbvFine) => texts!["env-cbv", "generator", "ctx"],
        (App, Mu) => texts!["env-cbn", "env-mu", "generator", "generator-mu", "app", "app-mu"],
        (Ctx, Mu) => texts!["env-cbn", "env-mu", "generator", "generator-mu", "ctx", "ctx-mu"],
    }
}

/// One text that the reader accepts: the `hide`s, and then each definition after those it uses.
pub(super) fn assemble(spec: Spec, amendment: &str) -> String {
    let lines = parts(spec).iter().copied().chain([amendment]).flat_map(str::lines);
    let code = lines.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
    let mut text = String::new();
    let mut unplaced = Vec::<(&str, &str)>::new();
    for statement in code.split_inclusive(';') {
        let mut words = words(statement);
        if let (Some("def"), Some(name)) = (words.next(), words.next()) {
            unplaced.retain(|earlier| earlier.0 != name);
            unplaced.push((name, statement));
        } else {
            text.push_str(statement);
        }
    }
    while !unplaced.is_empty() {
        place(0, &mut unplaced, &mut text);
    }
    text
}

/// The channels that the texts hide.
pub(super) fn hidden(spec: Spec) -> BTreeSet<&'static str> {
    let lists = parts(spec).iter().flat_map(|text| text.split("\nhide ").skip(1));
    lists.flat_map(|list| words(list.split_once(';').map_or(list, |split| split.0))).collect()
}

fn place(index: usize, unplaced: &mut Vec<(&str, &str)>, text: &mut String) {
    let (_, statement) = unplaced.remove(index);
    for word in words(statement).filter(|word| word.starts_with(char::is_uppercase)) {
        if let Some(used) = unplaced.iter().position(|other| other.0 == word) {
            place(used, unplaced, text);
        }
    }
    text.push_str(statement);
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}
