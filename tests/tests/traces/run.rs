//! `run`, from the command line.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use kairos_tests::{Run, Sandbox, sandbox};
use serde_json::{Value, json};

const TANK: &str = "type Level = Low | High;
node tank(flow: i8, open[Level]: bool) returns (volume: i8, level: Level, seen: [bool; 2])
locals spare: bool = true;
contracts
  requires gentle: G (flow <= 50);
  ensures bounded: G (volume <= 100);
  ensures: G (volume >= 0);
states Empty(init), Wet;
invariants in Wet: volume != 13;
transitions
  Empty: to Wet when flow != 0 { volume := flow; }
  Wet: to Wet { volume := volume + flow; level := High; seen := [open[Low], open[High]]; }
end";

fn tank() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.write("tank.kairos", TANK);
    sandbox
}

fn run_flows(flows: &[i32], flags: &[&str]) -> Run {
    let sandbox = tank();
    let rows: String = flows.iter().map(|flow| format!("{flow},1,0\n")).collect();
    sandbox.write("log.csv", format!("flow,open[Low],open[High]\n{rows}"));
    sandbox.run(&[&["run", "tank.kairos", "--inputs", "log.csv"], flags].concat())
}

#[test]
fn it_prints_the_outputs_and_the_state() {
    let run = run_flows(&[0, 5, -2], &[]).exits(0).says("ran 3 ticks: nothing broke");
    let expected = "tick,volume,level,seen[0],seen[1],state\n\
                    0,0,Low,false,false,Empty\n1,5,Low,false,false,Wet\n2,3,High,true,false,Wet\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn json_lines_can_show_every_variable() {
    let run = run_flows(&[5, -2], &["--format", "jsonl", "--all-variables"]).exits(0);
    let last: Value = serde_json::from_str(run.stdout.lines().nth(1).unwrap()).unwrap();
    let expected = json!({
        "tick": 1,
        "inputs": { "flow": -2, "open": [true, false] },
        "outputs": { "volume": 3, "level": "High", "seen": [true, false] },
        "internals": { "spare": true },
        "state": "Wet",
    });
    assert_eq!(last, expected);
}

#[test]
fn a_dump_has_every_value_at_first_and_then_the_changes() {
    let dump = run_flows(&[5, -2, -2], &["--format", "vcd"]).exits(0).stdout;
    for declaration in ["string 1 A state", "integer 8 B flow", "wire 1 C open(Low)", "string 1 F level"] {
        assert!(dump.contains(&format!("$var {declaration} $end\n")), "{dump}");
    }
    let changes = "#0\n$dumpvars\nsWet A\nb101 B\n1C\n0D\nb101 E\nsLow F\n0G\n0H\n$end\n\
                   #1\nb11111110 B\nb11 E\nsHigh F\n1G\n#2\nb1 E\n#3\n";
    assert_eq!(dump.split_once("$enddefinitions $end\n").unwrap().1, changes);
}

#[test]
fn each_promise_is_named_once_at_its_source() {
    let run = run_flows(&[13, 0, 50, 50, 1, -120], &[])
        .exits(1)
        .says("error: invariant 1 breaks on tick 0 (row 2 of the trace)")
        .says("error: guarantee `bounded` breaks on tick 3 (row 5 of the trace)")
        .says("tank.kairos:6:")
        .says("volume = 113")
        .says("error: guarantee 2 breaks on tick 5")
        .says("ran 6 ticks: 3 failures");
    assert_eq!((run.stderr.matches("error:").count(), run.stdout.lines().count()), (3, 7));
}

#[test]
fn nothing_is_owed_from_the_tick_that_breaks_an_assumption() {
    run_flows(&[50, 51], &[])
        .exits(1)
        .says("error: assumption `gentle` breaks on tick 1")
        .says("note: guarantee `bounded` breaks on tick 1 (row 3 of the trace), but is not owed")
        .says("1 failure");
}

#[test]
fn a_fault_ends_the_run() {
    let run = run_flows(&[50, 50, 49, 0], &[])
        .exits(1)
        .says("error: `volume + flow` overflows i8 on tick 2")
        .says("flow = 49")
        .says("stopped after 2 ticks");
    assert_eq!(run.stdout.lines().count(), 3);
}

#[test]
fn an_instance_is_blamed_only_if_it_was_given_its_assumptions() {
    let sandbox = sandbox!();
    let panel =
        "node panel(a: i8, b: i8) returns (y: bool) instances p = tank(a, [true, true]); q = tank(b, [true, true]);
                 states S(init); transitions S: to S { } end";
    let copy = "node tank(flow: i8, open: [bool; 2]) returns (volume: i8) contracts requires gentle: G flow <= 50;
                ensures small: G volume < 9; states S(init); transitions S: to S { volume := flow; } end";
    sandbox.write("panel.kairos", format!("{copy}\n{panel}"));
    sandbox.write("log.csv", "a,b\n0,0\n60,9\n");
    sandbox
        .run(&["run", "panel.kairos", "--inputs", "log.csv"])
        .exits(1)
        .says("error: assumption `gentle` of the instance `p` breaks on tick 1")
        .says("note: guarantee `small` of the instance `p` breaks")
        .says("error: guarantee `small` of the instance `q` breaks");
}

#[test]
fn a_bad_trace_is_a_mistake_and_keeps_the_ticks_before_it() {
    let run =
        run_flows(&[1, 200], &[]).exits(2).says("log.csv: row 3, column 1 (`flow`): `200` is out of range for i8");
    assert_eq!(run.stdout.lines().count(), 2);
    for unreadable in ["gone.csv", "tmp"] {
        tank().run(&["run", "tank.kairos", "--inputs", unreadable]).exits(2).says("cannot read the trace");
    }
}

#[test]
fn it_answers_a_live_stream_tick_by_tick_and_ends_when_nobody_listens() {
    let sandbox = tank();
    let mut command = sandbox.command(&["run", "tank.kairos", "--inputs", "-", "--format", "jsonl"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut send = || input.write_all(b"{\"flow\":0,\"open\":[0,0]}\r\n");
    let mut lines = BufReader::new(output).lines();
    for tick in 0..3 {
        send().unwrap();
        assert_eq!(serde_json::from_str::<Value>(&lines.next().unwrap().unwrap()).unwrap()["tick"], tick);
    }
    drop(lines);
    assert!((0..1_000_000).any(|_| send().is_err()), "it went on reading");
    Run::from(child.wait_with_output().unwrap()).exits(0).says("stopped after");
}

#[test]
fn uneven_time_is_a_warning_that_can_be_allowed_or_denied() {
    let sandbox = tank();
    sandbox.write("log.csv", "Time [s],flow,open[Low],open[High]\n0.000,1,0,0\n0.001,0,0,0\n9.500,1,0,0\n");
    let run = |flags: &[&str]| sandbox.run(&[&["run", "tank.kairos", "--inputs", "log.csv"], flags].concat());
    run(&[]).exits(0).says("uneven_time").says("log.csv: row 4, column 1 (`Time [s]`): time is uneven");
    run(&["--deny-warnings"]).exits(5);
    sandbox.write("tank.kairos", TANK.replace("node tank", "#[kairos(allow(uneven_time))] node tank"));
    run(&["--deny-warnings"]).exits(0);
}
