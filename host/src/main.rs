//! The `nashveil` binary.

fn main() -> std::process::ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    (nashveil::cli::run(&arguments) as u8).into()
}
