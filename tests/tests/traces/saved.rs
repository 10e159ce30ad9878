//! Counterexamples that `verify` saves are traces that `run` replays.

use kairos_tests::sandbox;

#[test]
fn a_saved_counterexample_breaks_the_same_check_on_its_last_tick() {
    let sandbox = sandbox!();
    let source = "type Key = Up | Down;
        node lift(state: Key, tick: [i8; 2]) returns (floor: u8 = 253, moves: u8)
        contracts requires: G (tick[0] == -3); ensures: G moves < 2;
        states S(init); transitions S: to S when state == Down { floor, moves := floor + 1, moves + 1; } end";
    let flags = ["--backend", "smt", "--emit-traces", "saved/here", "--trace-format", "csv,jsonl,vcd"];
    sandbox.verify(source, &flags).exits(1);
    for extension in ["csv", "jsonl"] {
        let replay =
            |check| sandbox.run(&["run", "node.kairos", "--inputs", &format!("saved/here/lift-{check}.{extension}")]);
        replay("ensures-1").exits(1).says("guarantee 1 breaks on tick 1").says("ran 2 ticks: 1 failure");
        replay("safety-1").exits(1).says("`floor + 1` overflows u8 on tick 2");
    }
    assert!(
        sandbox.read("saved/here/lift-safety-1.csv").starts_with("tick_,state,tick[0],tick[1],floor,moves,state_\n")
    );
    assert!(sandbox.read("saved/here/lift-safety-1.vcd").ends_with("bx E\nbx F\n#3\n"), "a fault leaves no outputs");
}

#[test]
fn a_folder_that_cannot_be_written_is_a_mistake() {
    let sandbox = sandbox!();
    sandbox.write("taken", "a file");
    let source = "node n(x: bool) returns (y: bool) contracts ensures: y; states S(init); transitions S: to S { } end";
    sandbox.verify(source, &["--backend", "smt", "--emit-traces", "taken"]).exits(2).says("cannot write");
    assert_eq!(sandbox.read("taken"), "a file");
}
