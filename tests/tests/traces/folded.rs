//! Runs too long to write out: in `run`, the table, JSON, saved traces and the report.

use kairos_tests::{Run, Sandbox, sandbox};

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
