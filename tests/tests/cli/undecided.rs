//! What `undecided` says: which obstacle it was, once, and with nothing lost that was easy.

use kairos_tests::{BACKENDS, Run, sandbox};

use crate::human::TWINS;
use crate::mocks::{ROLES, mock, verify};

/// True, but no solver knows why: no cube is the sum of two positive ones.
const CUBES: &str = "node cubes(a: u32, b: u32, c: u32) returns (top: u32)
    contracts
        ensures easy: G (top >= a);
        ensures hard: G (a == 0 or b == 0 or a * a * a + b * b * b != c * c * c);
        ensures also_easy: G (top >= b);
    states Run(init);
    transitions Run: to Run { top := a.max(b); }
    end";

#[test]
fn easy_checks_are_proved_beside_one_that_uses_up_the_time() {
    for backend in BACKENDS {
        let run = sandbox!().verify(CUBES, &[backend, &["--timeout", "8"]].concat()).exits(3);
        assert_eq!(
            [1, 2, 3].map(|index| run.check("ensures", index)["verdict"].clone()),
            ["proved", "undecided", "proved"]
        );
        let hard = run.check("ensures", 2);
        assert!((hard["cause"] == "timeout" || hard["cause"] == "prover") && hard["step"].is_null(), "{hard}");
        assert!(!hard["help"].as_str().unwrap().contains("add an invariant"), "{hard}");
    }
}

#[test]
fn one_timeout_is_one_message() {
    let sandbox = sandbox!();
    mock(&sandbox, "z3", "sleep 600");
    sandbox.write("node.kairos", CUBES.replace("    states", "        ensures: G (top < 5 => a < 5);\n    states"));
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(&["verify", "node.kairos", "--backend", "smt", "--timeout", "1"]);
    let run = Run::of(command.env("PATH", path)).exits(3).says("4 checks of `cubes`").says("and 1 more, on line 6");
    assert_eq!(run.stdout.matches("the time for a proof ran out").count(), 1, "{run}");
}

#[test]
fn a_solver_that_gives_up_is_not_taken_for_a_missing_invariant() {
    let sandbox = sandbox!();
    mock(&sandbox, "z3", "\"$REAL\" \"$@\" | sed -u 's/^unsat$/unknown/'");
    let run = Run::of(verify(&sandbox, crate::LATCH, ROLES[0].1).args(["--timeout", "3"])).exits(3).says("z3 gave up");
    assert_eq!(run.check("ensures", 1)["cause"], "prover");
}

#[test]
fn an_engine_that_crashes_is_named_and_the_others_go_on() {
    let sandbox = sandbox!();
    // cvc5 is the prover, so z3 serves only as the Horn engine.
    mock(&sandbox, "z3", "kill -SEGV $$");
    let flags = [ROLES[1].1, &["--no-infer", "--timeout", "5"]].concat();
    let run = Run::of(&mut verify(&sandbox, TWINS, &flags)).exits(3).says("Horn engine stopped, since z3 crashed");
    let check = run.check("ensures", 1);
    assert!(check["cause"] == "induction" && check["searched"].as_u64() > Some(0), "{check}");
}

#[test]
fn the_horn_engine_is_asked_again_without_the_options_that_can_crash_it() {
    let sandbox = sandbox!();
    let crash_on_options =
        "while IFS= read -r line; do case $line in *fp.xform*) kill -SEGV $$ ;; esac; printf '%s\\n' \"$line\"; done";
    mock(&sandbox, "z3", &format!("echo >> \"$MOCKS/starts\"\n{crash_on_options} | \"$REAL\" \"$@\""));
    let flags = [ROLES[1].1, &["--no-infer", "--timeout", "5"]].concat();
    let run = Run::of(&mut verify(&sandbox, TWINS, &flags)).exits(3);
    assert!(sandbox.read("bin/starts").len() >= 2 && !run.stdout.contains("crashed"), "{run}");
}

#[test]
fn the_depth_hides_no_counterexample() {
    let source = "node count(up: bool) returns (n: u8) contracts ensures: G (n < 9);
        states Run(init); transitions Run: to Run when up and n < 20 { n := n + 1; } end";
    let run = sandbox!().verify(source, &["--backend", "smt", "--depth", "2"]).exits(1);
    assert_eq!(run.check("ensures", 1)["ticks"], 9);
}
