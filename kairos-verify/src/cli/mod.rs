//! The command line.

/// Runs `cargo kairos` with the arguments of this process.
pub fn main() -> std::process::ExitCode {
    todo!()
}
