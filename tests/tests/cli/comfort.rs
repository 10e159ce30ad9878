//! The warnings that need a prover, beyond what `tests/cases/honest` can state: their runs, and the cache.

use kairos_tests::{BACKENDS, Run, sandbox};
use serde_json::Value;

use crate::codes;

const SMT: &[&str] = &["--backend", "smt"];

const TRAIN: &str = "\
node train(brake: bool, speed: u8) returns (count: u8, total: int)
contracts
  requires stops: G (brake => X (speed == 0));
  requires coasts: X G (pre(speed) - speed <= 5);
  ensures: G (count > 9 => brake);
states Run(init);
transitions Run: to Run { count := if count == 9 then 0 else count + 1 end; total := total + 1; }
end
function never(n: u8): u8 requires: n > 255; = n;
";

fn node<'a>(document: &'a Value, name: &str) -> &'a Value {
    document["nodes"].as_array().unwrap().iter().find(|node| node["name"] == name).unwrap()
}

fn is_cached(run: &Run, name: &str) -> bool {
    node(&run.json(), name)["cached"] == true
}

#[test]
fn a_cached_proof_has_the_same_warnings_at_their_new_lines() {
    for backend in BACKENDS {
        let sandbox = sandbox!();
        let first = sandbox.verify(TRAIN, backend).exits(0);
        assert_eq!(codes(&first), ["says_nothing", "dead_end", "says_nothing", "int_overflow"]);
        let again = sandbox.verify(&format!("\n{TRAIN}"), backend).exits(0);
        assert!(is_cached(&again, "train"));
        let mut expected = first.json()["diagnostics"].clone();
        for said in expected.as_array_mut().unwrap() {
            said["line"] = (said["line"].as_u64().unwrap() + 1).into();
        }
        assert_eq!(again.json()["diagnostics"], expected);
    }
}

#[test]
fn the_warnings_follow_an_edit_that_leaves_the_proof_cached() {
    let source = "
        node child(key: bool) returns (on: bool) states S(init); transitions S: to S { on := key; } end
        node parent(key: bool, n: u32) returns (lamp: bool, unread: int) instances c = child(key);
        contracts ensures: G (c.on => lamp);
        states S(init); transitions S: to S { lamp := c.on; if n as int * n as int < 0 then lamp := c.on; end; } end";
    let quiet = source.replace("n as int * n as int", "n as int + n as int");
    let sandbox = sandbox!();
    assert_eq!(codes(&sandbox.verify(&quiet, SMT).exits(0)), [""; 0]);
    for (edited, code) in [(quiet.replace("on := key", "on := false"), "says_nothing"), (source.into(), "int_overflow")]
    {
        let run = sandbox.verify(&edited, SMT).exits(0);
        assert!(is_cached(&run, "parent") && codes(&run) == [code], "{run}");
    }
}

/// `K` shows only in the second iteration of a loop, or only in the initial value of a large array.
#[test]
fn the_warnings_follow_an_edit_to_a_loop_or_a_large_array_of_a_child() {
    let parent = "node parent() returns (lamp: bool) instances c = child(); contracts ensures: G (c.level > 5 => lamp);
        states S(init); transitions S: to S { lamp := true; } end";
    let children = [
        "locals i: u8; states S(init); transitions S: to S {
            i, level := 0, 0; while i < 2 invariant: level <= K; variant: 2 - i; do i, level := i + 1, i * K; end; }",
        "locals table: [u8; 300] = [K; 300]; states S(init); transitions S: to S { level := table[7]; }",
    ];
    for child in children {
        let sandbox = sandbox!();
        let source = |k: u8| format!("const K: u8 = {k}; {parent} node child() returns (level: u8) {child} end");
        assert_eq!(codes(&sandbox.verify(&source(3), SMT).exits(0)), ["says_nothing"]);
        let run = sandbox.verify(&source(9), SMT).exits(0);
        assert!(is_cached(&run, "parent") && codes(&run).is_empty(), "{run}");
    }
}

#[test]
fn a_dead_end_shows_its_run_everywhere() {
    let sandbox = sandbox!();
    let document = sandbox.verify(TRAIN, SMT).exits(0).json();
    let dead_end = &node(&document, "train")["dead_ends"][0];
    assert!(dead_end["line"] == 3 && dead_end["ticks"] == 1, "{dead_end}");
    let inputs = &dead_end["trace"][0]["inputs"];
    assert!(inputs["brake"] == true && inputs["speed"].as_u64().unwrap() > 5, "{dead_end}");

    let arguments = ["report", "node.kairos", "--output", "page.html", "--emit-traces", "traces"];
    let run = sandbox.run(&[&arguments, SMT].concat()).exits(0);
    run.says("no inputs keep `stops` and `coasts` on tick 1").says("tick  |  brake   speed");
    let page = sandbox.read("page.html");
    let mut warnings = page.split("<article class=\"remark\">").filter_map(|rest| rest.split("</article>").next());
    assert!(warnings.any(|warning| warning.contains("<code>dead_end</code>") && warning.contains("<svg")));
    sandbox.run(&["run", "node.kairos", "--inputs", "traces/train-dead_end-1.csv"]).exits(0);
}

#[test]
fn a_function_counts_against_the_same_node_whichever_are_chosen() {
    let node = |name: &str, value: &str| {
        format!("node {name}(x: u8) returns (y: u8) states S(init); transitions S: to S {{ y := {value}; }} end\n")
    };
    let sandbox = sandbox!();
    for last in ["risky(x)", "x"] {
        let source = "function risky(n: u8): u8 = n + 1;\n".to_owned() + &node("good", "x") + &node("last", last);
        sandbox.verify(&source, SMT).exits(1);
        sandbox.verify(&source, &[SMT, &["--node", "good"]].concat()).exits(0);
        sandbox.verify(&source, &[SMT, &["--node", "last"]].concat()).exits(1);
    }
    let source = "function risky(n: u8): u8 = n + 1;\n".to_owned() + &node("bad", "risky(x)") + &node("good", "x");
    sandbox.verify(&source, &[SMT, &["--node", "good"]].concat()).exits(0);
}

#[test]
fn a_product_that_was_not_built_has_no_figures() {
    let clauses: String = (0..12).map(|at| format!("requires: G (a[{at}] => X a[{at}]);")).collect();
    let source = format!(
        "node wide(a: [bool; 12]) returns () contracts {clauses} states S(init); transitions S: to S {{ }} end"
    );
    let sandbox = sandbox!();
    let stats = sandbox.verify(&source, SMT).exits(0).json()["nodes"][0]["stats"].clone();
    assert!(stats.get("product_states") == Some(&Value::Null) && stats["summaries"].is_null(), "{stats}");
    sandbox.run(&[&["report", "node.kairos", "--output", "page.html"], SMT].concat()).exits(0);
    assert!(sandbox.read("page.html").contains("The product was too large to build"));
}
