//! The public face: types that own their stores.

pub(crate) mod bisim;
pub(crate) mod divergence;
pub(crate) mod draw;
pub(crate) mod encode;
pub(crate) mod equiv;
pub(crate) mod evaluate;
pub(crate) mod explore;
pub(crate) mod process;
pub(crate) mod runner;
pub(crate) mod stream;
pub(crate) mod term;
pub(crate) mod verify;

pub use bisim::*;
pub use draw::*;
pub use encode::*;
pub use equiv::*;
pub use evaluate::*;
pub use explore::*;
pub use process::*;
pub use runner::*;
pub use stream::*;
pub use term::*;
pub use verify::*;
