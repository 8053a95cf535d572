//! Telling which encoding a process is in, and which of its definitions a part is a call of.

use super::{Encoding, texts};
use crate::machine::{MachineKind, Spec};
use crate::process::{Chan, ProcId, Store};
use crate::term::Calculus;

impl Encoding {
    /// The machine with the most hidden channels, of those whose channels are all `hidden`. Of the
    /// two that Krivine's machine encodes it is λμ's, which reads more.
    pub(crate) fn recognise(store: &Store, hidden: &[Chan]) -> Option<Spec> {
        let is_hidden = |name: &&str| store.find_chan(name).is_some_and(|c| hidden.contains(&c));
        if !is_hidden(&"c") {
            return None;
        }
        // The two machines with environments hide the same channels, but differ in their flags.
        let tester = store.find_chan("arg").map_or(MachineKind::Ctx, |_| MachineKind::App);
        let kinds = [MachineKind::Eval, MachineKind::Nf, tester];
        let specs = Calculus::ALL.into_iter().flat_map(|of| kinds.map(|kind| Spec::new(of, kind)));
        let fitting = specs.filter_map(|spec| {
            let names = texts::hidden(spec);
            names.iter().all(is_hidden).then_some((names.len(), spec))
        });
        fitting.max_by_key(|&(count, spec)| (count, spec.has_mu())).map(|(_, spec)| spec)
    }

    /// The closed arguments for which the definition `name`, if there is one, gives `process`.
    /// Each of its parameters must occur once.
    pub(crate) fn arguments(
        &self,
        store: &mut Store,
        name: &str,
        process: ProcId,
    ) -> Option<Vec<ProcId>> {
        let template = self.templates.find(name)?;
        let arguments = template.matches(store, process)?.arguments[..template.arity].to_vec();
        arguments.iter().all(|&argument| store.loose(argument) == 0).then_some(arguments)
    }
}
