//! Scripts that stand in for a prover, or in front of one.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use kairos_tests::{Run, Sandbox};

/// The program that misbehaves, and the flags that put it to work.
pub const ROLES: [(&str, &[&str]); 4] = [
    ("z3", &["--backend", "smt", "--prover", "z3"]),
    ("cvc5", &["--backend", "smt", "--prover", "cvc5"]),
    ("why3", &["--backend", "why3"]),
    ("z3", &["--backend", "why3"]),
];

fn real(name: &str) -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    std::env::split_paths(&path).map(|folder| folder.join(name)).find(|path| path.is_file()).expect("it is installed")
}

/// Puts a script called `name` into the folder `bin`. It can call the program that it stands for as `$REAL`.
pub fn script(sandbox: &Sandbox, name: &str, body: &str) {
    let (path, bin) = (std::env::var("PATH").unwrap(), sandbox.path("bin"));
    let text = format!("#!/bin/sh\nPATH={path:?} MOCKS={bin:?} REAL={:?}\n{body}\n", real(name));
    // Another thread's child could inherit a file that this process writes, which could then not be run.
    let draft = sandbox.write(&format!("bin/{name}.draft"), text);
    Run::of(Command::new("cp").arg(draft).arg(bin.join(name))).exits(0);
    fs::set_permissions(bin.join(name), Permissions::from_mode(0o755)).unwrap();
}

/// A prover that tells its version like the real one, and otherwise runs `body`.
pub fn mock(sandbox: &Sandbox, name: &str, body: &str) {
    script(sandbox, name, &format!("case \"$*\" in *-version*) exec \"$REAL\" \"$@\" ;; esac\n{body}"));
}

/// `verify`, with the mocks first on PATH.
pub fn verify(sandbox: &Sandbox, source: &str, flags: &[&str]) -> Command {
    sandbox.write("node.kairos", source);
    let mut command = sandbox.command(&[&["verify", "node.kairos", "--format", "json"], flags].concat());
    command.env("PATH", format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap()));
    command
}
