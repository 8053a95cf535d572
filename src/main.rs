//! The `hocore` command.

fn main() {}
