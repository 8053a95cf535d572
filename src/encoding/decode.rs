//! From processes back to terms, stacks and configurations.

use super::Encoding;
use super::layout::Numeral;
use super::scope::{Scope, Sort};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::machine::{Config, Fresh, MachineKind, Spec};
use crate::process::{Node, ProcId, Store};
use crate::term::{Free, TermId, TermNode, Terms};

/// No silent rule of an `eval` or `nf` machine, nor what follows a flag, takes more taus.
const LONGEST_RULE: usize = 4;

/// What a process is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Term,
    /// By value, in the `eval` and `nf` encodings: a value that is not wrapped as a term.
    Value,
    /// In the `eval` and `nf` encodings. Read it with [`Terms::frame`].
    Stack,
    Number(Numeral),
    /// By name, the last state of an `eval` encoding.
    Result,
}

/// A definition, what its arguments are read as, and what to make of them.
type Reading = (&'static str, &'static [Role], fn(&mut Terms, &[TermId]) -> TermId);

const APP: Reading = ("App", &[Role::Term, Role::Term], |terms, of| terms.app(of[0], of[1]));
const LAM: Reading = ("Lam", &[Role::Term], |terms, of| terms.lam(of[0]));
const RESULT: Reading = ("Result", LAM.1, LAM.2);
const MU: Reading =
    ("Mu", &[Role::Stack, Role::Term], |terms, of| terms.add(TermNode::Mu(of[0], of[1])));
const VAL: Reading = ("Val", &[Role::Value], |_, of| of[0]);
const MT: Reading = ("Mt", &[], |terms, _| terms.top());
const CONS: Reading =
    ("Cons", &[Role::Term, Role::Stack], |terms, of| terms.push_arg(of[0], of[1]));
const ARG: Reading = ("Arg", CONS.1, CONS.2);
const FUN: Reading = ("Fun", &[Role::Value, Role::Stack], |terms, of| terms.push_fun(of[0], of[1]));

impl Role {
    /// The definitions to try, and the numeral that is read if none fits. An application comes
    /// before a `μ`, of which it is a special case.
    fn readings(self, spec: Spec) -> (&'static [Reading], Option<Numeral>) {
        let is_nf = spec.kind() == MachineKind::Nf;
        let terms: &[Reading] = if spec.has_mu() { &[APP, LAM, MU] } else { &[APP, LAM] };
        match (self, spec.has_environments(), spec.is_by_value()) {
            (Role::Term, true, _) => (terms, Some(Numeral::Index)),
            (Role::Stack, true, _) => (&[], spec.has_mu().then_some(Numeral::BoundName)),
            (Role::Term, false, false) => (terms, is_nf.then_some(Numeral::Variable)),
            (Role::Term, false, true) => (&[APP, VAL], None),
            (Role::Value, false, true) => (&[LAM], is_nf.then_some(Numeral::Variable)),
            (Role::Stack, false, true) => (&[MT, ARG, FUN], None),
            (Role::Stack, ..) if is_nf && spec.has_mu() => (&[CONS], Some(Numeral::Name)),
            (Role::Stack, ..) => (&[MT, CONS], None),
            (Role::Result, false, false) if !is_nf => (&[RESULT], None),
            _ => (&[], None),
        }
    }

    fn sort(self) -> Sort {
        match self {
            Role::Stack | Role::Number(Numeral::Name | Numeral::BoundName) => Sort::Name,
            _ => Sort::Variable,
        }
    }
}

impl Encoding {
    /// What `process` encodes in a role, if anything, with the names of its binders. Stored stacks
    /// stay (see [`Terms::plug`]).
    ///
    /// The process may be open: its loose index `i` is the result's loose variable `i`, or loose
    /// name `i`. With environments, the result's loose indices are those that it looks up.
    pub(crate) fn decode(
        &mut self,
        store: &mut Store,
        terms: &mut Terms,
        process: ProcId,
        role: Role,
        budget: &Budget,
    ) -> Result<Option<TermId>, Limit> {
        let Encoding { spec, templates, scopes, decoded, is_hole, .. } = self;
        let top = Scope::default();
        walk_with(decoded, (role, process, top), budget, |(role, process, scope), done| {
            let is_name = role.sort() == Sort::Name;
            match store.node(process) {
                Node::Var(_) if spec.has_environments() => return Ok(None),
                Node::Var(_) if matches!(role, Role::Number(_) | Role::Result) => return Ok(None),
                Node::Var(_) if role == Role::Term && spec.is_by_value() => return Ok(None),
                Node::Var(index) => {
                    let node = if is_name { TermNode::Name } else { TermNode::Var };
                    return Ok(scopes
                        .term_index(scope, role.sort(), index)
                        .map(|i| terms.add(node(i))));
                }
                Node::Out(chan, ProcId::NIL) if is_hole(store, chan) => {
                    let node = if is_name { TermNode::FreeName } else { TermNode::Free };
                    let hole = Free::Named(terms.symbol(store.chan_name(chan)));
                    return Ok(Some(terms.add(node(hole))));
                }
                _ => {}
            }
            if let Role::Number(numeral) = role {
                let [zero, successor] = numeral.definitions().map(|name| templates.get(name));
                if zero.matches(store, process).is_some() {
                    return Ok(Some(zero_of(terms, numeral)));
                }
                let Some(found) = successor.matches(store, process) else { return Ok(None) };
                return Ok(done
                    .get((role, found.arguments[0], top))?
                    .map(|n| successor_of(terms, n)));
            }
            let (readings, numeral) = role.readings(*spec);
            for &(name, roles, build) in readings {
                let template = templates.get(name);
                let Some(found) = template.matches(store, process) else { continue };
                let place = |(i, (&role, argument))| match store.loose(argument) {
                    0 => (role, argument, top),
                    _ => (role, argument, template.scope_of(i, scope, scopes)),
                };
                let parts = done.all(roles.iter().zip(found.arguments).enumerate().map(place))?;
                let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() else {
                    return Ok(None);
                };
                let term = build(terms, &parts);
                if let Some(name) = found.binder.and_then(|input| store.binder_name(input)) {
                    terms.name_binder(term, name);
                }
                return Ok(Some(term));
            }
            numeral.map_or(Ok(None), |numeral| done.get((Role::Number(numeral), process, top)))
        })
    }

    /// The value in the last state of an `eval` encoding, as a plain term.
    pub(crate) fn value(
        &mut self,
        store: &mut Store,
        terms: &mut Terms,
        state: ProcId,
        budget: &Budget,
    ) -> Result<Option<TermId>, Limit> {
        let value = match self.config(store, terms, state, budget)? {
            Some(Config::Ret { stack, value, .. }) => (stack == terms.top()).then_some(value),
            _ => self.decode(store, terms, state, Role::Result, budget)?,
        };
        value.map(|value| terms.plug(value, budget)).transpose()
    }

    /// The configuration of an `eval` or `nf` machine that a closed state is exactly the encoding of.
    pub(crate) fn config(
        &mut self,
        store: &mut Store,
        terms: &mut Terms,
        state: ProcId,
        budget: &Budget,
    ) -> Result<Option<Config>, Limit> {
        if self.spec.has_environments() {
            return Ok(None);
        }
        let mut read =
            |name, roles: &[Role]| self.read_config(store, terms, state, name, roles, budget);
        if let Some((of, fresh)) = read("Ev", &[Role::Term, Role::Stack])? {
            return Ok(Some(Config::Ev { term: of[0], stack: of[1], fresh }));
        }
        Ok(if self.spec.is_by_value() {
            let found =
                self.read_config(store, terms, state, "Co", &[Role::Value, Role::Stack], budget)?;
            found.map(|(of, fresh)| Config::Ret { value: of[0], stack: of[1], fresh })
        } else if self.spec.kind() == MachineKind::Nf {
            let found = self.read_config(store, terms, state, "Co", &[Role::Stack], budget)?;
            found.map(|(of, fresh)| Config::Co { stack: of[0], fresh })
        } else {
            None
        })
    }

    /// The first configuration whose encoding the state is or silently becomes: for a state in the
    /// middle of a silent rule or just after a label, the one that the rule leads to.
    pub(crate) fn next_config(
        &mut self,
        store: &mut Store,
        terms: &mut Terms,
        mut state: ProcId,
        budget: &Budget,
    ) -> Result<Option<Config>, Limit> {
        for _ in 0..=LONGEST_RULE {
            if let Some(config) = self.config(store, terms, state, budget)? {
                return Ok(Some(config));
            }
            let [(_, next)] = store.taus(state, budget)?[..] else { break };
            state = next;
        }
        Ok(None)
    }

    /// The arguments of a configuration's definition: some in `roles`, and then its counters.
    fn read_config(
        &mut self,
        store: &mut Store,
        terms: &mut Terms,
        state: ProcId,
        name: &str,
        roles: &[Role],
        budget: &Budget,
    ) -> Result<Option<(Vec<TermId>, Fresh)>, Limit> {
        let template = self.templates.get(name);
        let Some(found) = template.matches(store, state) else { return Ok(None) };
        let counters = [Numeral::Variable, Numeral::Name].map(Role::Number);
        let mut parts = Vec::new();
        for (&role, argument) in
            roles.iter().chain(&counters).zip(found.arguments).take(template.arity)
        {
            let Some(part) = self.decode(store, terms, argument, role, budget)? else {
                return Ok(None);
            };
            parts.push(part);
        }
        let counter = |i| parts.get(roles.len() + i).and_then(|&n| terms.number(n)).unwrap_or(0);
        let fresh = Fresh { variable: counter(0), name: counter(1) };
        Ok(Some((parts, fresh)))
    }
}

fn zero_of(terms: &mut Terms, numeral: Numeral) -> TermId {
    terms.add(match numeral {
        Numeral::Variable => TermNode::Free(Free::Numbered(0)),
        Numeral::Name => TermNode::FreeName(Free::Numbered(0)),
        Numeral::BoundName => TermNode::Name(0),
        _ => TermNode::Var(0),
    })
}

fn successor_of(terms: &mut Terms, number: TermId) -> TermId {
    let node = terms.node(number);
    let mut next = |free| match free {
        Free::Numbered(n) => Free::Numbered(n + 1),
        // The successor of a hole is as unknown as the hole, and not the same.
        Free::Named(_) => Free::Named(terms.symbol(&format!("…+{}", number.index()))),
    };
    let node = match node {
        TermNode::Free(free) => TermNode::Free(next(free)),
        TermNode::FreeName(free) => TermNode::FreeName(next(free)),
        TermNode::Var(index) => TermNode::Var(index + 1),
        TermNode::Name(index) => TermNode::Name(index + 1),
        other => other,
    };
    terms.add(node)
}
