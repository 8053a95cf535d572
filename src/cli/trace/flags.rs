//! Reading `--flags`.

use crate::Calculus;
use crate::analysis::trace::{Tracer, flags_of};
use crate::cli::failure::Failure;
use crate::machine::{MachineKind, Spec};
use crate::source::Source;

/// Spaces or commas part flags, and one may end in `?` as its barb does.
pub(super) fn split(text: &str) -> Vec<String> {
    let text = Source::new("", text).text;
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    words.map(|word| word.strip_suffix('?').unwrap_or(word).into()).collect()
}

/// The first machine that has the longest start of these flags.
pub(super) fn machine_for(calculus: Calculus, flags: &[String]) -> MachineKind {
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

/// A flag that the machine does not have is a slip, and no refusal.
pub(super) fn check_machine(spec: Spec, flags: &[String]) -> Result<(), Failure> {
    let known = flags_of(spec);
    let Some(flag) = flags.iter().find(|flag| !known.contains(&flag.as_str())) else {
        return Ok(());
    };
    let hint = match known[..] {
        [] => "only `--machine nf`, `app` and `ctx` have flags".into(),
        _ => format!("its flags are {}", known.join(", ")),
    };
    Err(Failure::usage(format!("--flags: the {spec} machine has no flag `{flag}`")).with_hint(hint))
}

pub(super) fn check_visible(tracer: &Tracer, flags: &[String]) -> Result<(), Failure> {
    let is_hidden = |flag: &&String| {
        tracer.store.find_chan(flag).is_some_and(|chan| tracer.hidden.binary_search(&chan).is_ok())
    };
    flags.iter().find(is_hidden).map_or(Ok(()), |flag| {
        Err(Failure::usage(format!("--flags: `{flag}` is hidden, so nothing can be sent on it")))
    })
}
