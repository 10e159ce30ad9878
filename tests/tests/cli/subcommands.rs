//! The subcommands around `verify`, as far as the command line decides what they do.

use std::process::Stdio;

use kairos_tests::{Run, Sandbox, sandbox};

use crate::{LATCH, broken_latch, names};

fn with_latch() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.write("latch.kairos", LATCH);
    sandbox.write("relay.kairos", broken_latch().replace("latch", "relay"));
    sandbox
}

#[test]
fn list_names_each_node_once() {
    let run = with_latch().run(&["list", "latch.kairos", "relay.kairos", "./latch.kairos"]).exits(0);
    assert_eq!(
        run.stdout,
        "latch  latch.kairos:1:6  1 state, 1 guarantee\nrelay  relay.kairos:1:6  1 state, 1 guarantee\n"
    );
}

#[test]
fn each_kind_is_emitted() {
    let sandbox = with_latch();
    let kinds = [
        ("whyml", "module"),
        ("smt2", "(check-sat"),
        ("hoa", "HOA: v1"),
        ("lustre", "tel"),
        ("dot", "digraph"),
        ("mermaid", "Idle"),
    ];
    for (kind, sign) in kinds {
        sandbox.run(&["emit", kind, "latch.kairos"]).exits(0).says(sign);
    }
    sandbox.run(&["emit", "hoa", "latch.kairos", "--of", "product"]).exits(2).says("only for pictures");
}

#[test]
fn a_stored_core_stands_for_its_source() {
    let sandbox = with_latch();
    let core = sandbox.run(&["emit", "core", "latch.kairos", "relay.kairos"]).exits(0).stdout;
    sandbox.write("core.json", &core);
    assert_eq!(sandbox.run(&["emit", "core", "core.json"]).exits(0).stdout, core);
    assert_eq!(
        names(&sandbox.run(&["verify", "core.json", "--backend=smt", "--format=json"]).exits(1)),
        ["latch", "relay"]
    );

    sandbox.write("relay.kairos", "// Something else.");
    let run = sandbox.run(&["verify", "core.json", "--backend=smt"]).exits(1).says("`relay.kairos` has changed");
    assert!(run.stdout.contains("relay.kairos:3:") && !run.stdout.contains("Something else"), "{run}");

    sandbox.write("core.json", core.replace("\"initial\":0", "\"initial\":7"));
    sandbox.run(&["verify", "core.json"]).exits(2).says("damaged");
}

#[test]
fn a_saved_counterexample_breaks_the_contract_under_run() {
    let sandbox = with_latch();
    sandbox.run(&["verify", "relay.kairos", "--backend=smt", "--emit-traces", "found"]).exits(1);
    let inputs = ["--inputs", "found/relay-ensures-1.csv"];
    sandbox.run(&[&["run", "relay.kairos"], &inputs[..]].concat()).exits(1).says("relay.kairos:3:");
    sandbox.run(&[&["run", "latch.kairos"], &inputs[..]].concat()).exits(0).says("nothing broke");
    sandbox.run(&[&["run", "latch.kairos", "relay.kairos"], &inputs[..]].concat()).exits(2).says("--node");
}

#[test]
fn a_function_that_no_proof_covers_is_pointed_out() {
    let sandbox = with_latch();
    sandbox.write("alone.kairos", "function less(n: int): int ensures: result > n; = n - 1;");
    sandbox.run(&["verify", "--backend=smt", "latch.kairos", "alone.kairos"]).says("this function is not verified");
}

#[test]
fn doctor_tries_each_prover() {
    let run = sandbox!().run(&["doctor"]).exits(0).says("uses `--backend why3 --prover z3`");
    run.says("Usable --backend smt --prover z3").says("Usable --backend smt --prover cvc5");
}

#[test]
fn help_and_completions_are_there() {
    let sandbox = sandbox!();
    sandbox.run(&["kairos", "--version"]).exits(0).says("cargo-kairos 0.");
    sandbox.run(&["kairos", "verify", "--help"]).exits(0).says("Examples:").says("Exit codes:");
    sandbox.run(&["kairos"]).exits(2).says("Usage: cargo kairos");
    sandbox.write("completion", sandbox.run(&["completions", "bash"]).exits(0).stdout);
    let complete = "source completion; COMP_WORDS=(cargo-kairos verify --emit-te); COMP_CWORD=2; \
                    $(complete -p cargo-kairos | grep -o '_cargo[^ ]*') cargo-kairos --emit-te verify; echo ${COMPREPLY[@]}";
    assert_eq!(Run::of(sandbox.program("bash").args(["-c", complete])).stdout, "--emit-tests\n");
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let sandbox = with_latch();
    let calls: [(&[&str], i32); 4] = [
        (&["verify", "relay.kairos", "--backend=smt"], 1),
        (&["emit", "core", "latch.kairos"], 0),
        (&["completions", "zsh"], 0),
        (&["list", "missing.kairos"], 2),
    ];
    for (arguments, code) in calls {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        assert_eq!(sandbox.command(arguments).stdout(closed()).stderr(closed()).status().unwrap().code(), Some(code));
    }
}
