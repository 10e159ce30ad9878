//! The proof cache, and the folders that it lives in.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use kairos_tests::{BACKENDS, Run, Sandbox, sandbox};

use crate::crates::{bare_crate, marker_of};
use crate::{LATCH, broken_latch};

/// All files below `folder`.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

pub fn is_cached(run: Run) -> bool {
    run.exits(0).json()["nodes"][0]["cached"].as_bool().unwrap()
}

#[test]
fn a_proof_is_reused_until_something_changes() {
    let sandbox = sandbox!();
    for backend in BACKENDS {
        assert!(!is_cached(sandbox.verify(LATCH, backend)));
        assert!(is_cached(sandbox.verify(LATCH, backend)));
        assert!(!is_cached(sandbox.verify(LATCH, &[backend, &["--no-cache"]].concat())));
        sandbox.verify(&broken_latch(), backend).exits(1);
    }
    assert!(!is_cached(sandbox.verify(LATCH, &["--backend", "smt", "--prover", "cvc5"])));
}

/// Each edit breaks the node, but reaches its goals only a tick or more later.
#[test]
fn an_edit_that_no_goal_reads_is_not_missed() {
    let node = |sections: &str| format!("node n(x: bool) returns (y: int) contracts ensures: G y >= 0; {sections} end");
    let child = "node c() returns (o: int) locals z: int; states S(init); transitions S: to S { o, z := z, 1; } end";
    let counted = "locals i: int; states S(init);
        transitions S: to S { i, y := 0, 0; while i < 2 variant: 2 - i; do i, y := i + 1, y + 1; end; }";
    let rows = [
        (node("locals z: int; states S(init); transitions S: to S { y, z := z, 1; }"), "z, 1", "z, -1"),
        (
            node(
                "locals z: int; states A(init), B, C;
                 transitions A: to C when x { } to B { z := -1; } B: to B { } C: to C { y := z; }",
            ),
            "B: to B",
            "B: to C",
        ),
        (
            node("observers a: int = 0 -> pre(b); b: int = 0 -> 1; states S(init); transitions S: to S { }")
                .replace("G y", "G a"),
            "0 -> 1",
            "0 -> -1",
        ),
        (node("instances i = c(); states S(init); transitions S: to S { y := i.o; }") + " " + child, "z, 1", "z, -1"),
        // No annotation reads `y`, so only a proof that writes the loop out sees what it becomes.
        (node(counted), "y + 1", "y - 1"),
        (node(counted), "i, y := 0, 0", "i, y := 0, -3"),
    ];
    let sandbox = sandbox!();
    for (source, old, new) in rows {
        sandbox.verify(&source, BACKENDS[1]).exits(0);
        sandbox.verify(&source.replace(old, new), BACKENDS[1]).exits(1);
    }
}

/// Whole arrays that are only compared show the range of their cells nowhere in the obligations.
#[test]
fn a_variant_that_moves_to_another_enum_is_not_missed() {
    let node = "node n(a: [E; 33], b: [E; 33]) returns (same: bool) contracts ensures: G same;
        states S(init); transitions S: to S { same := a == b; } end";
    let sandbox = sandbox!();
    sandbox.verify(&format!("type E = | A; type F = B | C; {node}"), BACKENDS[1]).exits(0);
    sandbox.verify(&format!("type E = A | B; type F = | C; {node}"), BACKENDS[1]).exits(1);
}

#[test]
fn no_cache_writes_nothing() {
    let sandbox = sandbox!();
    for backend in BACKENDS {
        sandbox.verify(LATCH, &[backend, &["--no-cache"]].concat()).exits(0);
    }
    assert_eq!(files(&sandbox.path("")), [sandbox.path("node.kairos")]);
}

#[test]
fn damaged_entries_are_proved_again() {
    let damages: [fn(Vec<u8>) -> Vec<u8>; 3] =
        [|_| Vec::new(), |bytes| bytes[..bytes.len() - 1].to_vec(), |bytes| [&bytes, &b" "[..]].concat()];
    for backend in BACKENDS {
        let sandbox = sandbox!();
        sandbox.verify(LATCH, backend).exits(0);
        for damage in damages {
            for entry in files(&sandbox.path("tmp")) {
                fs::write(&entry, damage(fs::read(&entry).unwrap())).unwrap();
            }
            assert!(!is_cached(sandbox.verify(LATCH, backend)));
        }
        assert!(is_cached(sandbox.verify(LATCH, backend)));
    }
}

#[test]
fn a_folder_that_others_can_write_to_is_not_trusted() {
    let sandbox = sandbox!();
    sandbox.verify(LATCH, BACKENDS[1]).exits(0);
    for ours in fs::read_dir(sandbox.path("tmp")).unwrap() {
        fs::set_permissions(ours.unwrap().path(), Permissions::from_mode(0o777)).unwrap();
    }
    assert!(!is_cached(sandbox.verify(LATCH, BACKENDS[1])));
}

#[test]
fn a_target_folder_that_cannot_be_written_is_left_alone() {
    let read_only = |bare: &Sandbox| {
        fs::create_dir(bare.path("target")).unwrap();
        fs::set_permissions(bare.path("target"), Permissions::from_mode(0o555)).unwrap();
    };
    let no_folder = |bare: &Sandbox| drop(bare.write("target", ""));
    for (spoil, backend) in [read_only, no_folder].into_iter().zip(BACKENDS) {
        let bare = bare_crate("", &marker_of("latch"));
        spoil(&bare);
        let arguments = [&["report", "--format", "json"], backend].concat();
        assert!(!is_cached(bare.run(&arguments)));
        assert!(is_cached(bare.run(&arguments)));
        assert!(files(&bare.path("target")).is_empty());
        assert!(files(&bare.path("tmp")).iter().any(|file| file.ends_with("report.html")));
    }
}

#[test]
fn runs_at_once_agree_and_leave_a_whole_cache() {
    for backend in BACKENDS {
        let bare = bare_crate("", &(marker_of("one") + &marker_of("two")));
        let arguments = [&["verify", "--format", "json"], backend].concat();
        let start = |_| bare.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        for running in [0, 1, 2].map(start) {
            assert_eq!(crate::names(&Run::from(running.wait_with_output().unwrap()).exits(0)).len(), 2);
        }
        assert!(is_cached(bare.run(&arguments)));
    }
}
