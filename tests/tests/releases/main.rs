//! What worked with a release still works. `tests/releases` holds what each one accepted and wrote.

mod documents;
mod release;

use kairos_tests::{Run, repository};

use self::release::Release;

#[test]
fn cases_and_their_cores_mean_what_they_did() {
    for release in Release::all() {
        let cases: Vec<_> = release.records.iter().filter(|record| !record.is_of_a_crate()).collect();
        assert!(cases.len() >= 130, "only {} cases were found", cases.len());
        let breaks: Vec<String> = cases.into_iter().flat_map(|record| release.breaks(record)).collect();
        assert!(breaks.is_empty(), "{}", breaks.join("\n"));
    }
}

#[test]
fn example_crates_and_their_cores_mean_what_they_did() {
    for release in Release::all() {
        let mut cargo = release.sandbox.program(env!("CARGO"));
        Run::of(cargo.args(["test", "--workspace"])).exits(0).says("tests/stories.rs");
        let crates: Vec<_> = release.records.iter().filter(|record| record.is_of_a_crate()).collect();
        assert!(crates.len() >= 6, "only {} crates were found", crates.len());
        let breaks: Vec<String> = crates.into_iter().flat_map(|record| release.breaks(record)).collect();
        assert!(breaks.is_empty(), "{}", breaks.join("\n"));
    }
}

#[test]
fn the_example_firmware_compiles_for_its_device_and_is_proved() {
    for release in Release::all() {
        let mut thumb = release.sandbox.program(repository().join("scripts/thumb"));
        thumb.args([env!("CARGO_BIN_EXE_kairos"), "verify", "--release", "--backend=smt", "--format=json"]);
        thumb.env("CARGO_TARGET_DIR", release::target_folder("thumb"));
        let document = Run::of(thumb.current_dir(release.sandbox.path("examples/firmware"))).exits(0).json();
        assert_eq!(document["build"]["target"], "thumbv7m-none-eabi");
    }
}

#[test]
fn a_change_of_verdict_or_of_output_is_noticed() {
    let release = Release::all().next().unwrap();
    let case = "cases/paper/delay.kairos";
    let record = release.records.iter().find(|record| record.subject == [case]).unwrap();
    let source = release.sandbox.read(case);
    release.sandbox.write(case, source.replace("late := kept", "late := kept + 1"));
    let breaks = release.breaks(record).join("\n");
    assert!(breaks.contains("verdict") && breaks.contains("`run`"), "{breaks}");
}
