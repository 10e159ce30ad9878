//! `--emit-tests`: the tests compile, fail on the real generated code, and pass once it is mended.

use kairos_tests::{Run, Sandbox, sandbox};

use crate::crates::{cargo, user_crate};
use crate::{LATCH, broken_latch, invocation};

/// Each mistake is written `/*WRONG|RIGHT*/`.
const NODES: &str = include_str!("mistakes.kairos");

/// With the left or the right side of each mistake.
fn version(side: usize) -> String {
    let mut parts = NODES.split("/*");
    let start = parts.next().unwrap().to_owned();
    parts
        .map(|part| part.split_once("*/").unwrap())
        .fold(start, |text, (sides, rest)| text + sides.split('|').nth(side).unwrap() + rest)
}

fn emit(user: &Sandbox, file: &str) -> Run {
    user.run(&["verify", "--backend", "smt", "--emit-tests", file])
}

fn results(run: &Run, result: &str) -> Vec<String> {
    let names =
        run.stdout.lines().filter_map(|line| line.strip_prefix("test ")?.strip_suffix(result)?.strip_suffix(" ... "));
    let mut names: Vec<String> = names.map(str::to_owned).collect();
    names.sort();
    names
}

#[test]
fn each_kind_of_check_fails_until_it_is_mended() {
    let user = user_crate("#![no_std]\npub mod control;\n");
    user.write(
        "src/control.rs",
        "mod inner { kairos_runtime::kairos_node! { import \"nodes.kairos\"; } }\npub use inner::*;\n",
    );
    user.write("src/nodes.kairos", version(0));
    emit(&user, "tests/found.rs").exits(1).says("Wrote 9 tests");
    let expected = [
        "adder::safety_1",
        "alarm::ensures_1_sounds",
        "counter::ensures_1",
        "feeder::call_1",
        "feeder::ensures_1",
        "gears::ensures_1",
        "gears::invariant_1",
        "haunted::invariant_1",
        "r#loop::ensures_1",
    ];
    let failing = cargo(&user, &["test", "--test", "found"]).exits(101);
    assert_eq!(results(&failing, "FAILED"), expected, "{failing}");
    assert!(!failing.stderr.contains("warning"), "{failing}");
    failing.says("tick 3 breaks `G (smoke => within(3, siren))`").says("which a test cannot see");

    // A node that is wrong in another way does not get past them.
    user.write("src/nodes.kairos", version(1).replace("total := total + 1", "total := total + 3"));
    assert_eq!(results(&cargo(&user, &["test", "--test", "found"]), "FAILED"), ["counter::ensures_1"]);

    user.write("src/nodes.kairos", version(1));
    assert_eq!(results(&cargo(&user, &["test", "--test", "found"]).exits(0), "ok"), expected);
    let before = user.read("tests/found.rs");
    emit(&user, "tests/found.rs").exits(0).says("left as it is");
    assert_eq!(user.read("tests/found.rs"), before);
}

#[test]
fn a_private_node_is_tested_from_inside_its_crate() {
    let library =
        format!("#![no_std]\n#![deny(warnings)]\n#[allow(unused)]\nmod hidden {{\n{}}}\n", invocation(&broken_latch()));
    let user = user_crate(&library);
    emit(&user, "tests/found.rs").exits(1).says("the tests cannot name `latch`");
    emit(&user, "src/found.rs").exits(1).says("#[cfg(test)] mod");
    user.write("src/lib.rs", library + "#[cfg(test)]\nmod found;\n");
    assert_eq!(results(&cargo(&user, &["test", "--lib"]), "FAILED"), ["found::latch::ensures_1_follows"]);
}

#[test]
fn the_node_of_a_file_is_imported() {
    let user = user_crate("");
    user.verify(&broken_latch(), &["--backend", "smt", "--emit-tests", "tests/found.rs"]).exits(1);
    assert_eq!(results(&cargo(&user, &["test", "--test", "found"]), "FAILED"), ["latch::ensures_1_follows"]);
    user.write("node.kairos", LATCH);
    cargo(&user, &["test", "--test", "found"]).exits(0).says("1 passed");
}

#[test]
fn a_long_run_is_a_loop_and_is_ignored_if_it_would_take_too_long() {
    let source = "node meter(on: bool) returns (used: i64)
        contracts ensures soon: X G (pre(used) < 100_000); ensures late: G (used < 1_000_000_000_000);
        states Run(init); transitions Run: to Run when on { used := used.saturating_add(1); } end";
    let user = user_crate("");
    user.verify(source, &["--backend", "smt", "--emit-tests", "tests/found.rs"]).exits(1);
    assert!(user.read("tests/found.rs").lines().count() < 300);
    let failing = cargo(&user, &["test", "--test", "found"]).exits(101);
    assert_eq!(results(&failing, "FAILED"), ["meter::ensures_1_soon"]);
    failing.says("tick 100000 breaks").says("ensures_2_late ... ignored, 1000000000000 ticks take too long");
    user.write("node.kairos", source.replace("when on", "when on and used < 99_999"));
    cargo(&user, &["test", "--test", "found"]).exits(0).says("1 passed");
}

#[test]
fn a_long_deadline_is_counted() {
    let alarm = |delay: u8| {
        format!(
            "node alarm(smoke: bool) returns (siren: bool) locals t: u8;
             contracts ensures: G (smoke => within(40, siren or not smoke)); states Run(init);
             transitions Run: to Run {{ siren := t >= {delay}; t := if smoke then t.saturating_add(1) else 0 end; }} end"
        )
    };
    let user = user_crate("");
    user.verify(&alarm(41), &["--backend", "smt", "--emit-tests", "tests/found.rs"]).exits(1);
    let failing = cargo(&user, &["test", "--test", "found"]).exits(101).says("breaks `G (smoke => within(40,");
    assert!(!failing.stderr.contains("warning"), "{failing}");
    user.write("node.kairos", alarm(40));
    cargo(&user, &["test", "--test", "found"]).exits(0).says("1 passed");
}

#[test]
fn only_our_own_unedited_file_is_overwritten() {
    let sandbox = sandbox!();
    let emit = || sandbox.verify(&broken_latch(), &["--backend", "smt", "--emit-tests", "found.rs"]);
    emit().exits(1);
    Run::of(sandbox.program("rustfmt").args(["--edition", "2024", "found.rs"])).exits(0);
    emit().exits(1);
    for text in [sandbox.read("found.rs") + "fn mine() {}\n", "fn mine() {}\n".to_owned(), String::new()] {
        sandbox.write("found.rs", &text);
        emit().exits(2).says("name another file");
        assert_eq!(sandbox.read("found.rs"), text);
    }
}
