//! `cargo kairos`, used as people and scripts use it.

mod allow;
mod arrays;
mod builds;
mod cache;
mod cases;
mod collection;
mod comfort;
mod configuration;
mod crates;
mod emitted_tests;
mod faults;
mod freshness;
mod hard_goals;
mod human;
mod install;
mod json;
mod mocks;
mod paths;
mod readme;
mod selection;
mod solvers;
mod subcommands;
mod timers;
mod undecided;
mod warnings;

/// Proved.
const LATCH: &str = "\
node latch(set: bool) returns (on: bool)
  contracts
    ensures follows: G (set => on);
  states Idle(init);
  transitions
    Idle: to Idle when set { on := true; }
end
";

/// [`LATCH`] with a mistake that tick 0 shows.
fn broken_latch() -> String {
    LATCH.replace("on := true", "on := false")
}

/// `node` as a macro invocation on lines of its own.
fn invocation(node: &str) -> String {
    format!("kairos_runtime::kairos_node! {{\n{node}}}\n")
}

/// `verify` with JSON, by the quicker backend.
fn verify(sandbox: &kairos_tests::Sandbox, flags: &[&str]) -> kairos_tests::Run {
    sandbox.run(&[&["kairos", "verify", "--format", "json", "--backend", "smt"], flags].concat())
}

/// The codes of the warnings in a JSON document.
fn codes(run: &kairos_tests::Run) -> Vec<String> {
    let document = run.json();
    document["diagnostics"].as_array().unwrap().iter().filter_map(|said| Some(said["code"].as_str()?.into())).collect()
}

/// The names of the nodes in a JSON document.
fn names(run: &kairos_tests::Run) -> Vec<String> {
    run.json()["nodes"].as_array().unwrap().iter().map(|node| node["name"].as_str().unwrap().to_owned()).collect()
}
