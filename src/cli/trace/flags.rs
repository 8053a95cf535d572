//! Reading `--flags`.

use crate::analysis::trace::{Tracer, flags_of};
use crate::cli::failure::Failure;
use crate::machine::Spec;
use crate::source::clean;

/// Spaces or commas part flags, and one may end in `?` as its barb does.
pub(super) fn split(text: &str) -> Vec<String> {
    let text = clean(text);
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    words.map(|word| word.strip_suffix('?').unwrap_or(word).into()).collect()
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
