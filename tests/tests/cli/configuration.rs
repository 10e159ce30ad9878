//! Defaults from `[package.metadata.kairos]` and `[workspace.metadata.kairos]`.

use kairos_tests::sandbox;

use crate::crates::{bare_crate, marker_of, package};
use crate::{LATCH, names};

#[test]
fn flags_win_over_the_package_and_the_package_over_the_workspace() {
    let sandbox = sandbox!();
    let defaults = "[workspace.metadata.kairos]\nbackend = \"smt\"\nformat = \"json\"\n";
    sandbox.write("Cargo.toml", format!("[workspace]\nresolver = \"3\"\nmembers = [\"a\", \"b\"]\n{defaults}"));
    package(&sandbox, "a", "a", "", &marker_of("a"));
    package(&sandbox, "b", "b", "[package.metadata.kairos]\nbackend = \"why3\"\n", &marker_of("b"));
    let backends = |flags: &[&str]| {
        let document = sandbox.run(&[&["verify"], flags].concat()).exits(0).json();
        [0, 1].map(|at| document["nodes"][at]["backend"].clone())
    };
    assert_eq!(backends(&[]), ["smt", "why3"]);
    assert_eq!(backends(&["--backend", "smt"]), ["smt", "smt"]);
    sandbox.run(&["verify", "-p", "a", "--format", "human"]).exits(0).says("verdict: proved");
}

#[test]
fn switches_lists_and_numbers_are_understood_also_for_files() {
    let keys =
        "backend = \"smt\"\nprover = \"cvc5\"\nno-cache = true\ntimeout = 20.5\ndepth = 3\nfeatures = [\"on\"]\n";
    let tables = format!("[features]\non = []\n[package.metadata.kairos]\n{keys}");
    let bare = bare_crate(&tables, &format!("#[cfg(feature = \"on\")] {}", marker_of("gated")));
    assert_eq!(names(&bare.run(&["verify", "--format", "json"]).exits(0)), ["gated"]);
    assert!(bare.verify(LATCH, &[]).exits(0).json()["tools"]["cvc5"].is_string());
    assert!(!bare.path("target/kairos").exists());
    bare.verify(LATCH, &["--cache"]).exits(0);
    assert!(bare.path("target/kairos/cache").exists());
}

#[test]
fn a_bad_key_or_value_is_an_error_at_its_line() {
    let mistakes = [
        ("timout = 5", "`timeout`"),
        ("timeout = -1", "above 0"),
        ("backend = \"coq\"", "possible values: auto, why3, smt"),
        ("no-infer = \"yes\"", "`true` or `false`"),
        ("jobs = [1]", "one value"),
        ("features = [1]", "list of strings"),
    ];
    for (entry, mend) in mistakes {
        let bare = bare_crate(&format!("[package.metadata.kairos]\n{entry}\n"), &marker_of("latch"));
        let document = bare.run(&["verify", "--format", "json"]).exits(2).says(mend).json();
        let error = &document["diagnostics"][0];
        assert!(error["file"] == "Cargo.toml" && error["line"] == 6, "{error}");
    }
}
