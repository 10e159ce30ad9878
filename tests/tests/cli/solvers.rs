//! The ways in which real releases of z3 and cvc5 differ from what their manuals lead one to expect.

use std::fs;

use kairos_tests::{BACKENDS, Run, sandbox};

use crate::mocks::{ROLES, mock, script, verify};
use crate::{LATCH, broken_latch};

#[test]
fn a_release_of_z3_that_proves_what_is_false_is_refused() {
    for version in ["4.8.13", "5.0.0"] {
        let sandbox = sandbox!();
        script(&sandbox, "z3", &format!("echo 'Z3 version {version} - 64 bit'"));
        for (_, flags) in [ROLES[0], ROLES[3]] {
            Run::of(&mut verify(&sandbox, LATCH, flags))
                .exits(4)
                .says(&format!("z3 {version} can prove what is false"));
        }
        Run::of(&mut verify(&sandbox, LATCH, ROLES[1].1)).exits(0);
    }
}

/// z3 refuses a parameter that it does not know, so the real one vouches for the spelling.
#[test]
fn z3_never_solves_equations_under_a_disjunction() {
    let sandbox = sandbox!();
    mock(&sandbox, "z3", "case \"$*\" in *solve_eqs.context_solve=false*) exec \"$REAL\" \"$@\" ;; esac");
    Run::of(&mut verify(&sandbox, LATCH, ROLES[3].1)).exits(0);
}

#[test]
fn z3_does_not_take_a_temporary_file_for_a_parameter() {
    let sandbox = sandbox!();
    fs::create_dir(sandbox.path("job=1")).unwrap();
    Run::of(verify(&sandbox, LATCH, ROLES[3].1).env("TMPDIR", sandbox.path("job=1"))).exits(0);
}

#[test]
fn cvc5_gets_each_command_on_one_line() {
    let sandbox = sandbox!();
    mock(&sandbox, "cvc5", "tee -a \"$MOCKS/heard\" | \"$REAL\" \"$@\"");
    let source = "node twice(x: u8) returns (y: u8) contracts ensures: G (y >= x / 2);
        states S(init); transitions S: to S { y := x / 2 + x / 2; } end";
    Run::of(&mut verify(&sandbox, source, ROLES[1].1)).exits(0);
    let heard = sandbox.read("bin/heard");
    let is_whole = |line: &str| line.matches('(').count() == line.matches(')').count();
    assert!(heard.contains("(let") && heard.lines().filter(|line| line.contains("(let")).all(is_whole), "{heard}");
}

#[test]
fn both_solvers_read_an_emitted_script_as_its_header_says() {
    let sandbox = sandbox!();
    for (source, answer) in [(LATCH.to_owned(), "unsat\n"), (broken_latch(), "sat\n")] {
        sandbox.write("node.kairos", source);
        let emitted = sandbox.run(&["emit", "smt2", "node.kairos", "--no-infer"]).exits(0);
        sandbox.write("node.smt2", emitted.says("cvc5 needs `--incremental`").stdout);
        for (name, flags) in [("z3", &[][..]), ("cvc5", &["--incremental", "--strict-parsing"])] {
            assert_eq!(Run::of(sandbox.program(name).args(flags).arg("node.smt2")).exits(0).stdout, answer);
        }
    }
}

#[test]
fn a_variable_may_have_a_name_that_a_solver_reserves() {
    let source = "node words(update: u8, is: u8, include: u8, select: u8, exp: u8) returns (tuple: u8)
        contracts ensures: G (tuple <= update + is + include + select + exp);
        states S(init); transitions S: to S { tuple := is; } end";
    for backend in BACKENDS {
        for prover in ["z3", "cvc5"] {
            sandbox!().verify(source, &[backend, &["--prover", prover]].concat()).exits(0);
        }
    }
}

#[test]
fn arrays_that_cvc5_does_not_support_leave_a_check_undecided() {
    let sandbox = sandbox!();
    let refusal = "(error \"Array theory solver does not yet support write-chains\")";
    mock(&sandbox, "cvc5", &format!("\"$REAL\" \"$@\" | sed -u 's/^unsat$/{refusal}/'"));
    let run = Run::of(verify(&sandbox, LATCH, ROLES[1].1).args(["--timeout", "3"])).exits(3).says("cvc5 gave up");
    assert_eq!(run.check("ensures", 1)["cause"], "prover");
}
