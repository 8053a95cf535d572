//! What a state can do: its communications, and what the environment can take from it or give it.

use crate::Process;
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::cli::report::Printer;
use crate::process::{Prefix, ProcId, Redex, Store};
use crate::source::Style;

/// Each process in the list of moves is shortened to this many characters.
const WIDTH: Style = Style::Short(44);

#[derive(Clone, Copy)]
pub(super) enum Move {
    Tau(Redex),
    /// The environment takes this message.
    Receive(Prefix),
    /// The environment gives this receiver a process.
    Send(Prefix),
}

/// The moves that the environment takes part in.
pub(super) fn visible(Process { store, root, hidden }: &Process) -> impl Iterator<Item = Move> {
    let is_seen = |prefix: &Prefix| hidden.binary_search(&prefix.chan).is_err();
    let messages = store.messages(*root).filter(is_seen).map(Move::Receive);
    messages.chain(store.receivers(*root).filter(is_seen).map(Move::Send))
}

/// Every move, in the order of their numbers. There may be too many to collect.
pub(super) fn all(process: &Process) -> impl Iterator<Item = Move> {
    process.store.redexes(process.root).map(Move::Tau).chain(visible(process))
}

impl Move {
    /// The state after it. Only [`Move::Send`] uses the payload.
    pub(super) fn apply(
        self,
        Process { store, root, .. }: &mut Process,
        payload: ProcId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        match self {
            Move::Tau(redex) => store.after_tau(*root, redex, budget),
            Move::Receive(message) => store.after_output(*root, message),
            Move::Send(receiver) => store.after_input(*root, receiver, payload, budget),
        }
    }

    pub(super) fn text(
        self,
        store: &mut Store,
        printer: &mut Printer,
        budget: &Budget,
    ) -> Result<String, Limit> {
        let (Move::Tau(Redex { message: first, .. }) | Move::Receive(first) | Move::Send(first)) =
            self;
        let chan = store.chan_name(first.chan).to_owned();
        let mut text = |prefix: Prefix| printer.print(store, prefix.node, WIDTH, budget);
        Ok(match self {
            Move::Tau(redex) => {
                format!("τ on {chan}: {} to {}", text(first)?, text(redex.receiver)?)
            }
            Move::Receive(_) => format!("you receive {}", text(first)?),
            Move::Send(_) => format!("you send on {chan} to {}", text(first)?),
        })
    }
}
