//! What `verify` sees of a crate that uses the real macro, as its source changes.

use std::fs;

use kairos_tests::Run;

use crate::crates::{bare_crate, cargo, marker_of, user_crate, write_back_dated};
use crate::{LATCH, broken_latch, invocation, names, verify};

#[test]
fn a_crate_builds_steps_and_verifies() {
    let user = user_crate(&format!("#![no_std]\n{}", invocation(LATCH)));
    user.write(
        "src/main.rs",
        "fn main() { println!(\"{:?}\", user::Latch::new().step(user::LatchInputs { set: true })); }",
    );
    cargo(&user, &["run"]).exits(0).says("LatchOutputs { on: true }");
    let run = user.run(&["kairos", "verify", "--format", "json", "--all-targets"]).exits(0);
    assert_eq!(names(&run), ["latch"]);
    let node = &run.json()["nodes"][0];
    assert!(node["file"] == "src/lib.rs" && node["line"] == 3 && node["backend"] == "why3", "{run}");
    assert_eq!(run.check("ensures", 1)["line"], 5);

    // From another folder, paths still lead to the source.
    user.write("src/lib.rs", invocation(&broken_latch()));
    let mut below = user.command(&["report", "--backend", "smt", "--output", "page.html"]);
    Run::of(below.current_dir(user.path("src"))).exits(1).says("--> src/lib.rs:4:").says("ensures follows");
    assert!(user.read("src/page.html").contains("lib.rs"));
}

#[test]
fn editing_renaming_deleting_and_configuring_out_are_seen() {
    let user = user_crate(&invocation(LATCH));
    verify(&user, &[]).exits(0);
    user.write("src/lib.rs", invocation(&broken_latch()));
    verify(&user, &[]).exits(1);
    user.write("src/lib.rs", invocation(&LATCH.replace("latch", "relay")));
    assert_eq!(names(&verify(&user, &[]).exits(0)), ["relay"]);
    user.write("src/lib.rs", format!("#[cfg(feature = \"extra\")]\n{}", invocation(LATCH)));
    verify(&user, &[]).exits(2).says("found no node");
    assert_eq!(names(&verify(&user, &["--features", "extra"]).exits(0)), ["latch"]);
    user.write("src/lib.rs", "");
    verify(&user, &["--features", "extra"]).exits(2).says("found no node");
}

#[test]
fn back_dated_edits_are_seen() {
    let user = user_crate(&format!("mod later;\n{}", invocation("import \"the latch.kairos\";")));
    user.write("src/later.rs", "");
    user.write("src/the latch.kairos", LATCH);
    verify(&user, &[]).exits(0);
    write_back_dated(&user, "src/the latch.kairos", &broken_latch());
    verify(&user, &[]).exits(1).says("other builds may be stale");
    write_back_dated(&user, "src/the latch.kairos", LATCH);
    verify(&user, &[]).exits(0);

    // This file held no node, so no core has its fingerprint.
    write_back_dated(&user, "src/later.rs", &invocation(&broken_latch()));
    verify(&user, &[]).exits(1).says("other builds may be stale");
    assert_eq!(verify(&user, &[]).exits(1).json()["diagnostics"], serde_json::json!([]));
}

#[test]
fn a_folder_swapped_for_an_older_one_is_seen() {
    let user = user_crate(&invocation(LATCH));
    user.write("older/lib.rs", invocation(&broken_latch()));
    verify(&user, &[]).exits(0);
    fs::remove_dir_all(user.path("src")).unwrap();
    fs::rename(user.path("older"), user.path("src")).unwrap();
    verify(&user, &[]).exits(1).says("other builds may be stale");
}

#[test]
fn a_failed_check_is_an_error_at_its_line() {
    let user = user_crate(&invocation(LATCH));
    verify(&user, &[]).exits(0);
    let mistakes =
        [(invocation(&LATCH.replace("to Idle", "to Idel")), 7), (invocation(LATCH) + "const N: u8 = true;", 10)];
    for (source, line) in mistakes {
        user.write("src/lib.rs", source);
        let document = verify(&user, &[]).exits(2).says("`cargo check` failed").json();
        let first = &document["diagnostics"][0];
        assert!(document["verdict"] == "error" && first["file"] == "src/lib.rs" && first["line"] == line, "{document}");
    }
    user.run(&["verify"]).exits(2).says("const N: u8 = true;");
}

#[test]
fn a_missing_or_damaged_dependency_file_is_an_error() {
    let bare = bare_crate("", &marker_of("latch"));
    verify(&bare, &[]).exits(0);
    let mut files = fs::read_dir(bare.path("target/debug/deps")).unwrap().map(|entry| entry.unwrap().path());
    let dep_info = files.find(|path| path.extension().is_some_and(|extension| extension == "d")).unwrap();
    fs::write(&dep_info, "").unwrap();
    verify(&bare, &[]).exits(2).says("cargo clean -p bare");
    fs::remove_file(&dep_info).unwrap();
    verify(&bare, &[]).exits(2).says("cargo clean -p bare");
    cargo(&bare, &["clean", "-p", "bare"]).exits(0);
    verify(&bare, &[]).exits(0);
}

#[test]
fn a_core_of_another_format_says_which_side_to_upgrade() {
    for (format, advice) in [(999, "upgrade cargo-kairos"), (0, "upgrade the crate's kairos-runtime")] {
        let other =
            marker_of("other").replace(&format!("KAIROS{}_", kairos_lang::core::FORMAT), &format!("KAIROS{format}_"));
        let bare = bare_crate("", &(marker_of("latch") + &other));
        verify(&bare, &[]).exits(2).says(advice);
        bare.write("core.json", format!("{{\"format\": {format}, \"unit\": 0}}"));
        verify(&bare, &["core.json"]).exits(2).says(advice);
    }
}
