//! Finding the way to a flag. A choice commits before it shows the flag that it will take.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::machine::{Flag, MachineKind, Number, Spec};
use crate::process::{Barb, Chan, ProcId, Redex, Store};
use crate::term::Calculus;

/// A branch is followed for so many taus. Discarding the others takes one for each.
const LONGEST_CHOICE: usize = 256;

pub(super) enum Choice {
    /// After this communication, the flag will be awaited.
    Towards(Redex),
    /// Every branch comes to rest without awaiting the flag. These are what they await, sorted.
    Offers(Vec<String>),
    /// No branch awaits the flag at once, but some go on.
    Open,
}

/// Every flag that a machine's encoding can wait for.
pub(crate) fn flags_of(spec: Spec) -> Vec<&'static str> {
    let mut flags: Vec<_> = spec.flags().into_iter().map(Flag::name).collect();
    if spec.kind() == MachineKind::Nf {
        flags.extend(Number::Variable(0).channels(spec));
        flags.extend(Number::Name(0).channels(spec).into_iter().filter(|_| spec.has_mu()));
    }
    flags
}

/// The first machine that has the longest start of these flags.
pub(crate) fn machine_for(calculus: Calculus, flags: &[String]) -> MachineKind {
    let missing = |&kind: &MachineKind| {
        let known = flags_of(Spec::new(calculus, kind));
        let missing = flags.iter().skip_while(|flag| known.contains(&flag.as_str())).count();
        // The `app` machine starts with `arg`, and `eval` has no flag at all.
        let cannot_start = match kind {
            MachineKind::Eval => !flags.is_empty(),
            MachineKind::App => flags.first().is_some_and(|flag| flag != "arg"),
            _ => false,
        };
        (cannot_start, missing)
    };
    MachineKind::ALL.into_iter().min_by_key(missing).unwrap_or_default()
}

/// Examines a state whose only communications, if any, are those of choices.
pub(super) fn choose(
    store: &mut Store,
    state: ProcId,
    hidden: &[Chan],
    flag: Option<Chan>,
    budget: &Budget,
) -> Result<Choice, Limit> {
    let (mut offers, mut is_open) = (awaited(store, state, hidden), false);
    for redex in store.redexes(state) {
        let end = settle(store, state, redex, budget)?;
        let branch = awaited(store, end, hidden);
        if flag.is_some_and(|flag| branch.contains(&flag)) {
            return Ok(Choice::Towards(redex));
        }
        is_open |= store.redexes(end).next().is_some();
        offers.extend(branch);
        offers.sort_unstable();
        offers.dedup();
    }
    let mut names: Vec<String> = offers.iter().map(|&chan| store.chan_name(chan).into()).collect();
    names.sort();
    Ok(if is_open { Choice::Open } else { Choice::Offers(names) })
}

/// Takes `first`, and then what else is possible on its channel.
fn settle(
    store: &mut Store,
    state: ProcId,
    first: Redex,
    budget: &Budget,
) -> Result<ProcId, Limit> {
    let mut state = store.after_tau(state, first, budget)?;
    for _ in 0..LONGEST_CHOICE {
        let on_channel = |redex: &Redex| redex.message.chan == first.message.chan;
        let Some(redex) = store.redexes(state).find(on_channel) else { break };
        state = store.after_tau(state, redex, budget)?;
    }
    Ok(state)
}

fn awaited(store: &Store, state: ProcId, hidden: &[Chan]) -> Vec<Chan> {
    let inputs = store.barbs(state, hidden).into_iter().filter(|b| matches!(b, Barb::Input(_)));
    inputs.map(Barb::chan).collect()
}
