//! Tests of the `hocore` command, as a user runs it. `support` starts it.

#![cfg(feature = "cli")]

mod support;

mod bisim;
mod docs;
mod draw;
mod equiv;
mod eval;
mod examples;
mod explore;
mod input;
mod limits;
mod machines;
mod repl;
mod run;
mod share;
mod stream;
mod stress;
mod trace;
