//! Seeded random processes, for property tests.

use super::store::{ProcId, Store};
use fastrand::Rng;

/// A process of about `size` nodes on the channels `a`, `b`, …, whose loose indices are below `scope`.
pub(crate) fn process(
    store: &mut Store,
    rng: &mut Rng,
    size: u32,
    channels: u8,
    scope: u32,
) -> ProcId {
    if size <= 1 {
        let is_var = scope > 0 && rng.u8(..4) > 0;
        return if is_var { store.var(rng.u32(..scope)) } else { ProcId::NIL };
    }
    let chan = store.chan(&char::from(b'a' + rng.u8(..channels)).to_string());
    match rng.u8(..3) {
        0 => {
            let body = process(store, rng, size - 1, channels, scope + 1);
            store.input(chan, body)
        }
        1 => {
            let payload = process(store, rng, size - 1, channels, scope);
            store.output(chan, payload)
        }
        _ => {
            let left = rng.u32(1..size);
            let parts = [left, size - left].map(|size| process(store, rng, size, channels, scope));
            store.par(parts).unwrap()
        }
    }
}

/// A closed process with many inputs and outputs at the top, so that it is likely to move.
pub(crate) fn soup(
    store: &mut Store,
    rng: &mut Rng,
    width: u32,
    size: u32,
    channels: u8,
) -> ProcId {
    let mut parts = Vec::new();
    for _ in 0..width {
        let chan = store.chan(&char::from(b'a' + rng.u8(..channels)).to_string());
        let (size, is_input) = (rng.u32(1..=size), rng.bool());
        let inner = process(store, rng, size, channels, is_input.into());
        parts.push(if is_input { store.input(chan, inner) } else { store.output(chan, inner) });
    }
    store.par(parts).unwrap()
}
