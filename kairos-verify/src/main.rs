//! `cargo kairos`.

fn main() -> std::process::ExitCode {
    kairos_verify::main()
}
