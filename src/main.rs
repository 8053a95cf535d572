//! The `hocore` command.

fn main() -> std::process::ExitCode {
    hocore::cli::main()
}
