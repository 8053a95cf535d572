//! The Determinism and Faithfulness lemmas, checked on the reference semantics.
//!
//! Determinism: a process has one tau and no barb; or no tau and at most one barb, which is an input
//! on a flag or the end of an evaluation; or no barb and only taus on `ch`. The first tau of a choice
//! fixes its flag, a different one for each branch, and every order of the others ends in one process.
//!
//! Faithfulness: the encoding of a configuration offers exactly the machine's labels, and each step
//! leads to exactly the encoding of the next configuration.

use crate::analysis::flagged::Encoded;
use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use crate::machine::{Label, MachineKind};
use crate::process::{Barb, Chan, ProcId};

/// How a process fails a lemma.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) reason: String,
    /// The process at fault, and the one that it should have been or become.
    pub(crate) found: ProcId,
    pub(crate) wanted: Option<ProcId>,
}

pub(super) enum Stop {
    Fault(Fault),
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

pub(super) fn fault<T>(
    found: ProcId,
    wanted: Option<ProcId>,
    reason: impl Into<String>,
) -> Result<T, Stop> {
    Err(Stop::Fault(Fault { reason: reason.into(), found, wanted }))
}

/// The kinds of process that Determinism allows.
enum Kind {
    Silent(ProcId),
    Choosing(Vec<ProcId>),
    Awaiting(Chan),
    Finished,
    Inert,
}

pub(super) struct Lemmas<'a> {
    pub(super) system: &'a mut Encoded,
    pub(super) budget: &'a Budget,
    /// No rule takes more taus than this.
    pub(super) patience: u64,
}

impl Lemmas<'_> {
    /// Checks that `state` silently becomes `wanted`, with no encoding of a configuration in
    /// between, and gives the number of taus.
    pub(super) fn reach(&mut self, mut state: ProcId, wanted: ProcId) -> Result<u64, Stop> {
        for taus in 0..self.patience {
            if state == wanted {
                return Ok(taus);
            }
            let Encoded { store, terms, encoding, .. } = &mut *self.system;
            if taus > 0 && encoding.config(store, terms, state, self.budget)?.is_some() {
                return fault(
                    state,
                    Some(wanted),
                    "the process encodes another configuration than the next",
                );
            }
            let Kind::Silent(next) = self.kind(state)? else { break };
            state = next;
        }
        fault(
            state,
            Some(wanted),
            "the process does not reach the encoding of the next configuration",
        )
    }

    /// Checks that `state` silently comes to the end of an evaluation. Gives that, and the taus.
    pub(super) fn finish(&mut self, state: ProcId) -> Result<(ProcId, u64), Stop> {
        match self.settle(state)? {
            (state, Kind::Finished, taus) => Ok((state, taus)),
            (state, ..) => {
                fault(state, None, "the machine has a value, but the process does not end")
            }
        }
    }

    pub(super) fn is_over(&mut self, state: ProcId) -> Result<(), Stop> {
        match self.kind(state)? {
            Kind::Inert => Ok(()),
            _ => fault(state, None, "the machine has ended, but the process goes on"),
        }
    }

    /// Checks that `state` offers exactly these labels, which differ only in their last inputs.
    /// Gives the process after each, and the taus on the way to any one.
    pub(super) fn offer(
        &mut self,
        mut state: ProcId,
        labels: &[Label],
    ) -> Result<(Vec<ProcId>, u64), Stop> {
        let spec = self.system.encoding.spec();
        let inputs = labels[0].inputs(spec);
        let mut taus = 0;
        for input in inputs.clone().take(inputs.count() - 1) {
            state = self.offer_inputs(state, &[input], &mut taus)?[0];
        }
        let last: Vec<&str> = labels.iter().filter_map(|label| label.inputs(spec).last()).collect();
        Ok((self.offer_inputs(state, &last, &mut taus)?, taus))
    }

    fn offer_inputs(
        &mut self,
        state: ProcId,
        wanted: &[&str],
        taus: &mut u64,
    ) -> Result<Vec<ProcId>, Stop> {
        let (state, kind, silent) = self.settle(state)?;
        *taus += silent;
        let offers = match kind {
            Kind::Awaiting(flag) => vec![(flag, state)],
            Kind::Choosing(branches) => {
                *taus += branches.len() as u64;
                branches.into_iter().map(|branch| self.discard(branch)).collect::<Result<_, _>>()?
            }
            _ => Vec::new(),
        };
        let store = &mut self.system.store;
        let offered: Vec<&str> = offers.iter().map(|offer| store.chan_name(offer.0)).collect();
        let places = wanted.iter().map(|name| offered.iter().position(|other| other == name));
        let Some(places) =
            places.collect::<Option<Vec<_>>>().filter(|all| all.len() == offers.len())
        else {
            let (offered, wanted) = (listed(&offered), listed(wanted));
            return fault(
                state,
                None,
                format!("the process offers {offered}, but the machine {wanted}"),
            );
        };
        let mut after = Vec::new();
        for (flag, state) in places.into_iter().map(|place| offers[place]) {
            let receivers: Vec<_> = store.receivers(state).filter(|r| r.chan == flag).collect();
            let [receiver] = receivers[..] else {
                return fault(
                    state,
                    None,
                    "the process is not deterministic: two inputs await one flag",
                );
            };
            after.push(store.after_input(state, receiver, ProcId::NIL, self.budget)?);
        }
        Ok(after)
    }

    /// Takes the taus that are no part of a choice.
    fn settle(&mut self, mut state: ProcId) -> Result<(ProcId, Kind, u64), Stop> {
        for taus in 0..self.patience {
            match self.kind(state)? {
                Kind::Silent(next) => state = next,
                kind => return Ok((state, kind, taus)),
            }
        }
        fault(state, None, "the process goes on silently, where the machine does not")
    }

    /// Discards the losers of a choice in every order. Gives the flag, and the process that awaits it.
    fn discard(&mut self, branch: ProcId) -> Result<(Chan, ProcId), Stop> {
        let (mut pending, mut seen, mut ends) = (vec![branch], Set::default(), Vec::new());
        while let Some(state) = pending.pop() {
            match self.kind(state)? {
                Kind::Choosing(next) => {
                    pending.extend(next.into_iter().filter(|&next| seen.insert(next)))
                }
                Kind::Awaiting(flag) => ends.push((flag, state)),
                _ => return fault(state, None, "a branch of a choice awaits no flag"),
            }
        }
        match ends[..] {
            [end] => Ok(end),
            _ => fault(branch, None, "the orders of discarding do not end in one process"),
        }
    }

    fn kind(&mut self, state: ProcId) -> Result<Kind, Stop> {
        let Encoded { store, encoding, .. } = &mut *self.system;
        let (taus, barbs) =
            (store.taus(state, self.budget)?, store.barbs(state, encoding.hidden()));
        let is_choice = taus.iter().all(|tau| store.chan_name(tau.0) == "ch");
        let is_eval = encoding.spec().kind() == MachineKind::Eval;
        Ok(match (&taus[..], &barbs[..]) {
            ([], []) => Kind::Inert,
            ([], &[Barb::Input(flag)]) => Kind::Awaiting(flag),
            ([], [Barb::Output(_)]) if is_eval => Kind::Finished,
            (_, []) if is_choice => Kind::Choosing(taus.iter().map(|tau| tau.1).collect()),
            (&[(_, next)], []) => Kind::Silent(next),
            _ => {
                let channels: Vec<&str> = taus.iter().map(|tau| store.chan_name(tau.0)).collect();
                let barbs: Vec<String> = barbs.iter().map(|barb| barb.text(store)).collect();
                let (channels, barbs) = (listed(&channels), listed(&barbs));
                let reason = format!(
                    "the process is not deterministic: it has taus on {channels} and shows {barbs}"
                );
                return fault(state, None, reason);
            }
        })
    }
}

fn listed(names: &[impl AsRef<str>]) -> String {
    let quoted: Vec<String> = names.iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if quoted.is_empty() { "nothing".into() } else { quoted.join(", ") }
}
