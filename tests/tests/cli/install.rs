//! `cargo install` gives a `cargo kairos` that verifies a new crate.

use std::fs;
use std::path::Path;

use kairos_tests::{Run, Sandbox, sandbox};

use crate::crates::{PUBLISHED, git, kept, package, user_crate};
use crate::{LATCH, broken_latch, invocation};

/// Cargo, with the installed command on PATH, and without the time that debug information takes.
fn cargo(sandbox: &Sandbox) -> std::process::Command {
    let mut cargo = sandbox.program(env!("CARGO"));
    let home = std::env::var_os("CARGO_HOME").map(|home| Path::new(&home).join("bin"));
    // Cargo looks in its own `bin` first, unless that is on PATH.
    let rest = std::env::split_paths(&std::env::var_os("PATH").unwrap()).chain(home).collect();
    cargo.env("PATH", std::env::join_paths([vec![sandbox.path("root/bin")], rest].concat()).unwrap());
    cargo.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0").env("CARGO_NET_OFFLINE", "false");
    cargo
}

fn install_and_verify(user: &Sandbox, from: &[&str]) {
    let mut install = cargo(user);
    install.args(["install", "--debug", "--root", "root", "--target-dir"]).arg(kept("install")).args(from);
    Run::of(&mut install).exits(0);
    assert!(user.path("root/bin/cargo-kairos").is_file());
    Run::of(cargo(user).args(["kairos", "verify"])).exits(0).says("Proved latch");
    user.write("src/lib.rs", invocation(&broken_latch()));
    Run::of(cargo(user).args(["kairos", "verify"])).exits(1).says("Refuted latch");
}

#[test]
fn from_a_git_url() {
    install_and_verify(&user_crate(&invocation(LATCH)), &["--git", &PUBLISHED.url, "kairos-verify"]);
}

#[test]
fn from_the_packages() {
    let (user, unpacked) = (sandbox!(), kept("packages"));
    Run::of(git().args(["clone", "--quiet", &PUBLISHED.url]).arg(user.path("clone"))).exits(0);
    Run::of(cargo(&user).current_dir(user.path("clone")).args(["package", "--workspace", "--no-verify"])).exits(0);

    let _ = fs::remove_dir_all(&unpacked);
    let mut config = format!("build.target-dir = {:?}\n[patch.crates-io]\n", kept("install"));
    for name in ["kairos-lang", "kairos-node-macros", "kairos-runtime", "kairos-verify"] {
        let (archive, folder) = (user.path(&format!("clone/target/package/{name}-0.1.0.crate")), unpacked.join(name));
        fs::create_dir_all(&folder).unwrap();
        Run::of(user.program("tar").current_dir(&folder).args(["--strip-components=1", "-xmzf"]).arg(archive)).exits(0);
        assert!(["LICENSE-MIT", "LICENSE-APACHE"].iter().all(|licence| folder.join(licence).is_file()), "{name}");
        config += &format!("{name}.path = {folder:?}\n");
    }
    // Keeps the unpacked crates out of the workspace that the target folder may lie in.
    fs::write(unpacked.join("Cargo.toml"), "[workspace]\nresolver = \"3\"\nmembers = [\"kairos-*\"]\n").unwrap();
    user.write(".cargo/config.toml", config);
    package(&user, ".", "user", "[dependencies]\nkairos-runtime = \"0.1\"\n", &invocation(LATCH));
    let command = unpacked.join("kairos-verify");
    install_and_verify(&user, &["--config", ".cargo/config.toml", "--path", command.to_str().unwrap()]);
}
