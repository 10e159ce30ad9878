//! The JSON document and the exit codes, which scripts rely on.

use kairos_tests::{BACKENDS, sandbox};
use serde_json::{Value, json};

use crate::{LATCH, broken_latch, names};

const SMT: &[&str] = BACKENDS[1];

/// Asserts that `actual` has at least the fields of `expected`.
#[track_caller]
fn has(actual: &Value, expected: &Value) {
    match (actual, expected) {
        (Value::Object(fields), Value::Object(expected)) => {
            for (key, value) in expected {
                assert!(fields.contains_key(key), "no `{key}` in {actual}");
                has(&fields[key], value);
            }
        }
        (Value::Array(items), Value::Array(expected)) if items.len() == expected.len() => {
            for (item, expected) in items.iter().zip(expected) {
                has(item, expected);
            }
        }
        _ => assert_eq!(actual, expected),
    }
}

#[test]
fn a_refutation_has_the_documented_shape() {
    for flags in BACKENDS {
        let document = sandbox!().verify(&broken_latch(), flags).exits(1).json();
        let check = json!({
            "kind": "ensures", "index": 1, "name": "follows", "file": "node.kairos", "line": 3, "verdict": "refuted",
            "trace": [{ "inputs": { "set": true }, "outputs": { "on": false }, "state": "Idle" }],
        });
        let node =
            json!({ "name": "latch", "file": "node.kairos", "line": 1, "verdict": "refuted", "checks": [check] });
        has(&document, &json!({ "schema": 1, "verdict": "refuted", "backend": flags[1], "nodes": [node] }));
        for figure in ["product_states", "summaries", "goals", "seconds"] {
            assert!(document["nodes"][0]["stats"][figure].as_f64() > Some(0.0), "{figure} in {document}");
        }
    }
}

#[test]
fn values_are_exact_and_a_faulting_tick_has_no_outputs() {
    let source = "type Gear = Park | Low;
        node wide(big: u64, small: i64, gears: [Gear; 2]) returns (sum: u64)
          states On(init);
          transitions On: to On when big == 18446744073709551615 and small < -9223372036854775807
            and gears[0] == Low and gears[1] == Park { sum := big + 1; }
        end";
    let inputs = json!({ "big": u64::MAX, "small": i64::MIN, "gears": ["Low", "Park"] });
    let check = sandbox!().verify(source, SMT).exits(1).check("safety", 1);
    has(&check, &json!({ "name": null, "line": 5, "trace": [{ "inputs": inputs, "outputs": null }] }));
    assert!(check["message"].as_str().unwrap().contains("overflows u64"), "{check}");
}

#[test]
fn a_trace_shows_the_instances() {
    let parent = "node lamp(key: bool) returns (lit: bool) instances memory = latch(key);
        contracts ensures: G not lit; states On(init); transitions On: to On { lit := memory.on; } end";
    let run = sandbox!().verify(&format!("{LATCH}{parent}"), &[SMT, &["--node", "lamp"]].concat()).exits(1);
    assert_eq!(names(&run), ["latch", "lamp"]);
    has(&run.check("ensures", 1), &json!({ "trace": [{ "instances": { "memory.on": true } }] }));
}

#[test]
fn an_undecided_check_shows_the_failing_step() {
    let run = sandbox!().verify(crate::human::TWINS, &[SMT, &["--no-infer", "--timeout", "3"]].concat()).exits(3);
    assert_eq!(run.json()["verdict"], "undecided");
    let check = run.check("ensures", 1);
    has(
        &check,
        &json!({ "verdict": "undecided", "cause": "induction", "step": { "state": "Run", "transition": { "index": 1, "target": "Run" } } }),
    );
    assert!(check["reason"].is_string() && check["step"]["before"]["left"].is_string(), "{check}");
}

#[test]
fn vacuity_names_its_clauses() {
    let source = LATCH.replace("contracts", "contracts requires: G set;\n requires never: G not set;");
    let document = sandbox!().verify(&source, SMT).exits(1).json();
    let clauses = json!([{ "index": 1, "line": 2 }, { "index": 2, "name": "never", "line": 3 }]);
    has(
        &document,
        &json!({ "verdict": "vacuous", "nodes": [{ "verdict": "vacuous", "vacuity": { "clauses": clauses } }] }),
    );
}

#[test]
fn every_mistake_is_one_document_with_exit_code_2() {
    let sandbox = sandbox!();
    sandbox.write("good.kairos", LATCH);
    sandbox.write("empty.kairos", "const N: int = 1;");
    sandbox.write("binary.kairos", [0xff, 0, 0xfe, 1, 2]);
    sandbox.write("core.json", "{\"format\": 1, \"unit\": {");
    let calls: [&[&str]; 11] = [
        &["missing.kairos"],
        &["good.kairos", "binary.kairos"],
        &["empty.kairos"],
        &["core.json"],
        &["tmp"],
        &["good.kairos", "--node", "other"],
        &["good.kairos", "--backend", "coq"],
        &["good.kairos", "--timeout", "NaN"],
        &["good.kairos", "--jobs", "0"],
        &["good.kairos", "--unheard-of"],
        &[],
    ];
    for call in calls {
        let run = sandbox.run(&[&["verify"], call, &["--format=json"]].concat()).exits(2);
        has(&run.json(), &json!({ "schema": 1, "verdict": "error", "nodes": [] }));
        assert!(run.json()["diagnostics"][0]["level"] == "error" && run.stderr.is_empty(), "{run}");
    }
    let error = json!({ "level": "error", "file": "node.kairos", "line": 6, "column": 14 });
    has(&sandbox.verify(&LATCH.replace("to Idle", "to Idel"), &[]).exits(2).json(), &json!({ "diagnostics": [error] }));
}
