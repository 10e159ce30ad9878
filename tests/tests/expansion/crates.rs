//! The macro as Cargo, Clippy and rustdoc see it, in crates outside the repository.

use std::path::Path;

use kairos_tests::{Run, Sandbox, repository, sandbox};

fn new_crate(name: &str, edition: &str) -> Sandbox {
    let (sandbox, runtime) = (sandbox!(), repository().join("kairos-runtime"));
    let manifest = format!(
        "package = {{ name = {name:?}, edition = {edition:?} }}
         dependencies.kairos-runtime.path = {runtime:?}"
    );
    sandbox.write("Cargo.toml", manifest);
    sandbox
}

fn target_folder() -> std::path::PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("crates")
}

fn cargo(sandbox: &Sandbox, arguments: &[&str]) -> Run {
    let mut cargo = sandbox.program(env!("CARGO"));
    Run::of(cargo.args(arguments).env("CARGO_TARGET_DIR", target_folder()).env("RUSTDOCFLAGS", "-D warnings"))
}

fn strict_crate(name: &str, edition: &str) -> Sandbox {
    let sandbox = new_crate(name, edition);
    sandbox.write("src/node.rs", include_str!("nodes/shadowed.rs"));
    sandbox.write(
        "src/lib.rs",
        "//! A crate that forgives nothing.
         #![no_std]
         #![forbid(unsafe_code)]
         #![deny(warnings, missing_docs, unused_qualifications, unused_results, trivial_numeric_casts)]
         #![deny(clippy::pedantic, clippy::nursery)]
         #![deny(clippy::arithmetic_side_effects, clippy::indexing_slicing, clippy::panic, clippy::unwrap_used)]
         pub mod node;
         mod unused {
             kairos_runtime::kairos_node! { node Odd_Name(Level: u8) returns () states idle(init); transitions end }
             kairos_runtime::kairos_node! { type raw_count = u8; type Unread = [raw_count; 2]; }
             kairos_runtime::kairos_node! {
                 function next(n: u8): u8 = n;
                 node warned(p: bool) contracts ensures: p; states Only(init); transitions end
             }
         }",
    );
    sandbox
}

#[test]
fn the_expansion_passes_strict_lints_in_each_edition() {
    for edition in ["2021", "2024"] {
        cargo(&strict_crate("strict", edition), &["clippy"]).exits(0);
    }
}

#[test]
fn rustdoc_shows_the_states_and_the_contract_and_runs_none_of_it() {
    let sandbox = strict_crate("documented", "2024");
    cargo(&sandbox, &["doc", "--no-deps"]).exits(0);
    let page = std::fs::read_to_string(target_folder().join("doc/documented/node/struct.Shadowed.html")).unwrap();
    for text in [
        r#"href="enum.Lane.html""#,
        "<code>Idle</code> (initial), <code>Busy</code>",
        "// A comment with [brackets], &lt;tags&gt;",
        "ensures bounded: G (levels[Near] &lt;= 200);",
        "The proof ends there",
    ] {
        assert!(page.contains(text), "no {text:?} in {page}");
    }
    cargo(&sandbox, &["test", "--doc"]).exits(0).says("running 0 tests");
}

#[test]
fn editing_an_imported_file_rebuilds_the_crate_and_nothing_else_does() {
    let sandbox = new_crate("importer", "2024");
    sandbox.write(
        "src/main.rs",
        r#"kairos_runtime::kairos_node! { import "nodes/gain.kairos"; }
           fn main() { println!("y = {}", Gain::new().step(GainInputs { x: 7 }).y); }"#,
    );
    sandbox.write(
        "src/nodes/gain.kairos",
        r#"import "../../factor.kairos";
           node gain(x: u8) returns (y: u8) states On(init); transitions On: to On { y := FACTOR * x; } end"#,
    );
    sandbox.write("factor.kairos", "const FACTOR: u8 = 2;");
    cargo(&sandbox, &["run"]).exits(0).says("y = 14");
    cargo(&sandbox, &["run", "--verbose"]).exits(0).says("Fresh importer");
    sandbox.write("factor.kairos", "const FACTOR: u8 = 3;");
    cargo(&sandbox, &["run"]).exits(0).says("y = 21");
}

#[test]
fn one_endless_line_and_too_many_tokens_are_refused_where_they_pass_the_limit() {
    let sandbox = new_crate("endless", "2024");
    for (term, count, place, message) in [
        ("+x", 100_000, "src/lib.rs:2:31623", "lines are so long"),
        ("+x\n", 600_000, "src/lib.rs:500002:1", "1000000 tokens"),
    ] {
        sandbox.write("src/lib.rs", format!("kairos_runtime::kairos_node! {{\n{}}}", term.repeat(count)));
        cargo(&sandbox, &["check", "--message-format=short"]).exits(101).says(place).says(message);
    }
}
