//! Runs too long to write out: in `run`, the table, JSON, saved traces and the report.

use kairos_tests::{Run, Sandbox, sandbox};
use serde_json::{Value, json};

const UPTIME: &str = "node uptime(step: u8) returns (total: i32)
contracts ensures young: G (total != 1_000_000);
states Run(init); transitions Run: to Run { total := total + step as i32; } end";

fn run(sandbox: &Sandbox, trace: &str, flags: &[&str]) -> Run {
    sandbox.write("node.kairos", UPTIME);
    sandbox.write("trace", trace);
    sandbox.run(&[&["run", "node.kairos", "--inputs", "trace"], flags].concat())
}

#[test]
fn a_fold_is_cut_at_each_tick_that_breaks_something() {
    let run = run(&sandbox!(), "tick,repeat,period,step\n,9000000000,,1\n", &[])
        .exits(1)
        .says("guarantee `young` breaks on tick 999999 (row 2 of the trace)")
        .says("overflows i32 on tick 2147483647")
        .says("stopped after 2147483647 ticks: 2 failures");
    let expected = "tick,repeat,period,total,state\n999998,999999,1,999999,Run\n999999,,,1000000,Run\n\
                    2147483646,2146483647,1,2147483647,Run\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn folded_output_is_a_trace_again() {
    let sandbox = sandbox!();
    let trace =
        "{\"step\":1}\n{\"repeat\":500000000,\"period\":2,\"inputs\":{\"step\":4}}\n{\"step\":0}\n{\"step\":2}\n";
    let direct = run(&sandbox, trace, &[]).exits(0).says("ran 1000000002 ticks: nothing broke").stdout;
    let rows =
        "0,,,1,Run\n999999999,500000000,2,2000000001,Run\n1000000000,,,2000000001,Run\n1000000001,,,2000000003,Run\n";
    assert_eq!(direct, format!("tick,repeat,period,total,state\n{rows}"));
    for format in ["csv", "jsonl"] {
        let printed = run(&sandbox, trace, &["--all-variables", "--format", format]).exits(0).stdout;
        assert_eq!(run(&sandbox, &printed, &[]).exits(0).stdout, direct);
    }
}

#[test]
fn a_dump_shows_a_fold_as_unknown_but_for_steady_inputs() {
    let dump = run(&sandbox!(), "tick,repeat,period,step\n,,,1\n,100,,2\n", &["--format", "vcd"]).exits(0).stdout;
    let changes: Vec<&str> =
        dump.lines().skip_while(|&line| line != "#1").filter(|line| !line.starts_with('$')).collect();
    assert_eq!(changes, ["#1", "s? A", "b10 B", "bx C", "#100", "sRun A", "b11001001 C", "#101"]);
}

const METER: &str = "node meter(on: bool) returns (used: i32)
contracts requires: G on;
states Run(init); transitions Run: to Run when on { used := used + 1; } end";

#[test]
fn a_long_counterexample_is_folded_everywhere_and_runs_again() {
    let sandbox = sandbox!();
    let flags = ["--backend", "smt", "--emit-traces", "saved", "--trace-format", "csv,jsonl"];
    let printed = sandbox.verify(METER, &flags).exits(1).stdout;
    let report: Value = serde_json::from_str(&printed).unwrap();
    let check = &report["nodes"][0]["checks"][0];
    let expected = json!([
        { "inputs": { "on": true }, "outputs": { "used": 1 }, "state": "Run" },
        { "repeat": i32::MAX - 1, "inputs": { "on": true }, "outputs": { "used": i32::MAX }, "state": "Run" },
        { "inputs": { "on": true }, "outputs": null, "state": "Run" },
    ]);
    assert_eq!((&check["ticks"], &check["trace"]), (&json!(1_u32 << 31), &expected));

    sandbox.write("report.json", printed);
    for trace in ["report.json", "saved/meter-safety-1.csv", "saved/meter-safety-1.jsonl"] {
        sandbox.run(&["run", "node.kairos", "--inputs", trace]).exits(1).says("overflows i32 on tick 2147483647");
    }

    let table = sandbox.run(&["verify", "node.kairos", "--backend", "smt"]).exits(1);
    table.says("ticks 1 to 2147483645 repeat the inputs of tick 0");
    sandbox.run(&["report", "node.kairos", "--backend", "smt", "-o", "page.html"]).exits(1);
    let page = sandbox.read("page.html");
    assert!(page.contains("It fails on tick 2147483647") && page.contains("1\u{2013}2147483645"), "{page}");
}

#[test]
fn a_run_within_the_depth_or_a_thousand_ticks_is_written_out() {
    let entries = |start: i32, depth: &str| {
        let source = METER.replace("used: i32", &format!("used: i32 = {}", i32::MAX - start));
        let flags = ["--backend", "smt", "--depth", depth, "--timeout", "4"];
        let report: Value = serde_json::from_str(&sandbox!().verify(&source, &flags).exits(1).stdout).unwrap();
        report["nodes"][0]["checks"][0]["trace"].as_array().unwrap().len()
    };
    assert_eq!([entries(999, "8"), entries(1000, "8"), entries(1000, "1001")], [1000, 3, 1001]);
}

#[test]
fn a_table_shows_the_cells_of_a_large_array_that_change_or_are_read() {
    let source = "node log(byte: u8) returns (len: u8, buf: [u8; 16])
        contracts requires: G (byte == 7); ensures: G (len < 3 or buf[len + 1] > 0);
        states Run(init); transitions Run: to Run { buf[len] := byte; len := (len + 1) % 8; } end";
    let sandbox = sandbox!();
    sandbox.write("node.kairos", source);
    let run = sandbox.run(&["verify", "node.kairos", "--backend", "smt"]);
    run.exits(1).says("changes to buf  buf[4]").says("[2]=7           0");
}
