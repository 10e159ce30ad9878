//! `--deny-warnings`.

use kairos_tests::sandbox;

use crate::crates::{bare_crate, marker, marker_of, package};
use crate::{LATCH, broken_latch, codes, verify};

/// `node` with a state that no run gets to.
fn with_a_warning(node: &str) -> String {
    node.replace("Idle(init)", "Idle(init), Lost")
}

#[test]
fn a_denied_warning_turns_only_0_into_5() {
    let sandbox = sandbox!();
    let denying = ["--backend", "smt", "--deny-warnings"];
    sandbox.verify(LATCH, &denying).exits(0);
    sandbox.verify(&with_a_warning(&broken_latch()), &denying).exits(1);
    sandbox.verify(&with_a_warning(LATCH), &["--backend", "smt"]).exits(0);
    let run = sandbox.verify(&with_a_warning(LATCH), &denying).exits(5);
    assert!(run.json()["verdict"] == "proved" && codes(&run) == ["unreachable"], "{run}");
    for command in [&["verify"][..], &["report", "--output", "page.html"]] {
        let run = sandbox.run(&[command, &denying, &["--quiet", "node.kairos"]].concat());
        run.exits(5).says("warning[unreachable]").says("this run drew 1 warning");
    }
}

#[test]
fn a_warning_from_before_the_work_counts_also_for_run() {
    let sandbox = sandbox!();
    sandbox.write("node.kairos", LATCH);
    sandbox.write("core.json", sandbox.run(&["emit", "core", "node.kairos"]).exits(0).stdout);
    sandbox.write("inputs.csv", "set\ntrue\n");
    let commands: [&[&str]; 3] = [
        &["verify", "--backend", "smt"],
        &["verify", "--backend", "smt", "--format", "json"],
        &["run", "--inputs", "inputs.csv"],
    ];
    let run = |command: &[&str]| sandbox.run(&[command, &["core.json", "--quiet", "--deny-warnings"]].concat());
    commands.iter().for_each(|command| _ = run(command).exits(0));
    sandbox.write("node.kairos", broken_latch());
    commands.iter().for_each(|command| _ = run(command).exits(5).says("has changed since the core"));
}

#[test]
fn the_key_denies_unless_a_flag_or_the_package_allows() {
    let key = "[workspace.metadata.kairos]\ndeny-warnings = true\n";
    let library = marker(&with_a_warning(LATCH));
    let bare = bare_crate(key, &library);
    verify(&bare, &[]).exits(5);
    verify(&bare, &["--allow-warnings"]).exits(0);
    package(&bare, ".", "bare", &format!("{key}[package.metadata.kairos]\ndeny-warnings = false\n"), &library);
    verify(&bare, &[]).exits(0);
}

#[test]
fn a_warning_about_the_manifests_counts() {
    let sandbox = sandbox!();
    sandbox.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"a\", \"b\"]\n");
    package(&sandbox, "a", "a", "", &marker_of("a"));
    package(&sandbox, "b", "b", "[package.metadata.kairos]\nrelease = true\n", &marker_of("b"));
    assert_eq!(codes(&verify(&sandbox, &["--deny-warnings"]).exits(5)), ["ignored_setting"]);
}
