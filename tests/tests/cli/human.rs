//! What a person reads. `INSTA_UPDATE=always` writes the snapshots again.

use kairos_tests::{Run, sandbox};

use crate::{LATCH, broken_latch};

/// True, but not inductive without an invariant.
pub const TWINS: &str = "\
node twins(go: bool) returns (gap: int)
  locals left, right: int;
  contracts
    ensures: G (gap == 0);
  states Start(init), Run;
  transitions
    Start: to Run { skip; }
    Run: to Run when go { left := left + 1; right := right + 1; gap := left - right; }
end
";

/// Everything up to the time and the versions, which the last line ends with.
fn shown(source: &str, flags: &[&str], code: i32) -> String {
    let sandbox = sandbox!();
    sandbox.write("node.kairos", source);
    let run = sandbox.run(&[&["verify", "node.kairos", "--backend", "smt"], flags].concat()).exits(code);
    run.stderr + run.stdout.rsplit_once("; ").map_or("", |(text, _)| text)
}

#[test]
fn proved() {
    insta::assert_snapshot!(shown(LATCH, &[], 0));
}

#[test]
fn a_long_steady_run_is_folded() {
    let source = "\
node heater(cold: bool) returns (on: bool)
  locals ticks: int;
  contracts
    ensures rests: G not on;
  states Waiting(init), Heating;
  transitions
    Waiting:
      to Heating when ticks == 20 and not cold { on := true; }
      to Waiting when cold { ticks := ticks + 1; }
end
";
    insta::assert_snapshot!(shown(source, &[], 1));
}

#[test]
fn a_fault_with_many_inputs_runs_to_the_right() {
    let names: Vec<String> = (0..6).map(|at| format!("a_rather_long_name_{at}")).collect();
    let source = format!(
        "node meter(\n{}: bool) returns (total: u8)\n  states On(init);\n  transitions On: to On when\n{}\n    {{ total := total + 100; }}\nend\n",
        names.join(": bool,\n"),
        names.join(" and\n")
    );
    insta::assert_snapshot!(shown(&source, &[], 1));
}

#[test]
fn a_broken_call_shows_both_sides() {
    let parent = "\
node lamp(key: bool) returns (lit: bool)
  instances memory = latch(key);
  states On(init);
  transitions On: to On { lit := memory.on; }
end
";
    insta::assert_snapshot!(shown(&(LATCH.replace("contracts", "contracts requires: set;") + parent), &[], 1));
}

#[test]
fn vacuous() {
    let source = LATCH.replace("contracts", "contracts\n    requires: G set;\n    requires: X X not set;");
    insta::assert_snapshot!(shown(&source, &["--quiet"], 1));
}

#[test]
fn mistakes_in_the_source() {
    insta::assert_snapshot!(shown(&LATCH.replace("to Idle", "to Idel").replace("=> on", "=> é"), &[], 2));
}

/// The values are the solver's choice, so this has no snapshot.
#[test]
fn undecided_shows_the_step_and_inference_mends_it() {
    let text = shown(TWINS, &["--no-infer", "--timeout", "3"], 3);
    for part in
        ["undecided: guarantee 1 of `twins`", "the proof fails on this transition", "from `Run` to `Run`", "left = "]
    {
        assert!(text.contains(part), "{part:?} in {text}");
    }
    let text = shown(TWINS, &["--show-invariants"], 0);
    let pasted = &text[text.find("  invariants\n").unwrap()..text.find("verdict:").unwrap()];
    shown(&TWINS.replace("  transitions", &format!("{pasted}  transitions")), &["--no-infer"], 0);
}

/// A proof that inference has found goes through without it, from what the report says.
#[test]
fn the_depth_of_induction_can_be_stated() {
    let pipeline = include_str!("../../cases/decide/pipeline_of_products.kairos");
    assert!(shown(pipeline, &[], 0).contains("meter: 1 check, by induction over 4 ticks"));
    shown(pipeline, &["--no-infer", "--induction", "4"], 0);
    shown(pipeline, &["--no-infer", "--induction", "3", "--depth", "4", "--timeout", "5"], 3);
}

#[test]
fn weighted_sums_and_wrapping_distances_can_be_pasted() {
    let cases = [
        (include_str!("../../cases/infer/weighted_law_across_states.kairos"), "3 * cell"),
        (include_str!("../../cases/infer/wrapping_stamp.kairos"), ".wrapping_sub("),
        (include_str!("../../cases/infer/wrapping_head_and_tail.kairos"), "head"),
    ];
    for (source, part) in cases {
        let text = shown(source, &["--show-invariants"], 0);
        let pasted = &text[text.find("  invariants\n").unwrap()..text.find("verdict:").unwrap()];
        assert!(pasted.contains(part), "{part:?} in {pasted}");
        shown(&source.replace("\ntransitions", &format!("\n{pasted}transitions")), &["--no-infer"], 0);
    }
}

#[test]
fn colour_follows_the_flag_and_the_environment() {
    let sandbox = sandbox!();
    sandbox.write("node.kairos", broken_latch());
    let coloured = |flags: &[&str], variables: &[&str]| {
        let mut command = sandbox.command(&[&["verify", "node.kairos", "--backend", "smt"], flags].concat());
        Run::of(command.envs(variables.iter().map(|name| (name, "1")))).exits(1).stdout.contains('\x1b')
    };
    assert!(!coloured(&[], &[]));
    assert!(coloured(&[], &["CLICOLOR_FORCE"]));
    assert!(!coloured(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(coloured(&["--color", "always"], &["NO_COLOR"]));
    assert!(!coloured(&["--color", "never"], &["CLICOLOR_FORCE"]));
}
