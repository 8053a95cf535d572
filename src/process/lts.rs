//! The reference semantics: the transitions of the paper's Figure 1, and barbs.
//!
//! Rule Par is built into the store, whose processes are multisets.

use super::store::{Chan, Node, ProcId, Store};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Barb {
    Output(Chan),
    Input(Chan),
}

impl Barb {
    pub(crate) fn chan(self) -> Chan {
        let (Barb::Output(chan) | Barb::Input(chan)) = self;
        chan
    }

    /// `a!` or `a?`.
    pub(crate) fn text(self, store: &Store) -> String {
        let mark = if matches!(self, Barb::Output(_)) { '!' } else { '?' };
        format!("{}{mark}", store.chan_name(self.chan()))
    }
}

/// An input or an output that stands at the top of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Prefix {
    pub(crate) node: ProcId,
    pub(crate) chan: Chan,
    /// The payload of an output, or the body of an input.
    pub(crate) inner: ProcId,
}

/// A possible communication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Redex {
    pub(crate) message: Prefix,
    pub(crate) receiver: Prefix,
}

impl Store {
    /// The distinct outputs at the top.
    pub(crate) fn messages(&self, process: ProcId) -> impl Iterator<Item = Prefix> {
        self.parts(process).filter_map(|(node, _)| match self.node(node) {
            Node::Out(chan, inner) => Some(Prefix { node, chan, inner }),
            _ => None,
        })
    }

    /// The distinct inputs at the top.
    pub(crate) fn receivers(&self, process: ProcId) -> impl Iterator<Item = Prefix> {
        self.parts(process).filter_map(|(node, _)| match self.node(node) {
            Node::In(chan, inner) => Some(Prefix { node, chan, inner }),
            _ => None,
        })
    }

    /// The distinct pairs that can communicate, found one at a time: there may be n² of them.
    pub(crate) fn redexes(&self, process: ProcId) -> impl Iterator<Item = Redex> + use<> {
        let mut receivers = Map::<Chan, Vec<Prefix>>::default();
        for receiver in self.receivers(process) {
            receivers.entry(receiver.chan).or_default().push(receiver);
        }
        let messages: Vec<Prefix> = self.messages(process).collect();
        let (mut m, mut r) = (0, 0);
        std::iter::from_fn(move || {
            loop {
                let message = *messages.get(m)?;
                if let Some(&receiver) = receivers.get(&message.chan).and_then(|all| all.get(r)) {
                    r += 1;
                    return Some(Redex { message, receiver });
                }
                (m, r) = (m + 1, 0);
            }
        })
    }

    /// Rule Out: what is left when `message` has gone.
    pub(crate) fn after_output(
        &mut self,
        process: ProcId,
        message: Prefix,
    ) -> Result<ProcId, Limit> {
        self.exchange(process, &[message.node], ProcId::NIL)
    }

    /// Rule Inp: the process after `receiver` has taken `payload`.
    pub(crate) fn after_input(
        &mut self,
        process: ProcId,
        receiver: Prefix,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let body = self.instantiate(receiver.inner, payload, budget)?;
        self.exchange(process, &[receiver.node], body)
    }

    /// Rule Tau: `a<R> | a(x).Q` becomes `Q{R/x}`.
    pub(crate) fn after_tau(
        &mut self,
        process: ProcId,
        Redex { message, receiver }: Redex,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        budget.spend(self.parts(process).count())?;
        let body = self.instantiate(receiver.inner, message.inner, budget)?;
        self.exchange(process, &[message.node, receiver.node], body)
    }

    /// Every Tau transition, with its channel; equal ones once.
    pub(crate) fn taus(
        &mut self,
        process: ProcId,
        budget: &Budget,
    ) -> Result<Vec<(Chan, ProcId)>, Limit> {
        let redexes = self.redexes(process);
        let step = |redex: Redex| Ok((redex.message.chan, self.after_tau(process, redex, budget)?));
        let mut taus = redexes.map(step).collect::<Result<Vec<_>, Limit>>()?;
        taus.sort_unstable();
        taus.dedup();
        Ok(taus)
    }

    /// The strong barbs that an observer sees, sorted. `hidden` is sorted.
    pub(crate) fn barbs(&self, process: ProcId, hidden: &[Chan]) -> Vec<Barb> {
        let outputs = self.messages(process).map(|message| Barb::Output(message.chan));
        let inputs = self.receivers(process).map(|receiver| Barb::Input(receiver.chan));
        let visible = |barb: &Barb| hidden.binary_search(&barb.chan()).is_err();
        let mut barbs: Vec<Barb> = outputs.chain(inputs).filter(visible).collect();
        barbs.sort_unstable();
        barbs.dedup();
        barbs
    }

    /// Barbs as users see them, in the order of their texts.
    pub(crate) fn barb_texts(&self, barbs: impl IntoIterator<Item = Barb>) -> Vec<String> {
        let mut texts: Vec<_> = barbs.into_iter().map(|barb| barb.text(self)).collect();
        texts.sort();
        texts
    }

    /// `process` with one copy less of each of `gone`, beside `new`.
    pub(crate) fn exchange(
        &mut self,
        process: ProcId,
        gone: &[ProcId],
        new: ProcId,
    ) -> Result<ProcId, Limit> {
        let kept = self.parts(process).map(|(part, n)| (part, n - u64::from(gone.contains(&part))));
        let all: Vec<_> = kept.chain([(new, 1)]).collect();
        self.multiset(all)
    }
}
