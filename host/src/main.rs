//! The `nashveil` binary.

fn main() -> std::process::ExitCode {
    nashveil::cli::main()
}
