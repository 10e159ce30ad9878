//! Provers that are missing or misbehave, and runs that are cut short.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use kairos_tests::{CONTRADICTION, Run, Sandbox, sandbox};

use crate::cache::{files, is_cached};
use crate::mocks::{ROLES, mock, script, verify};
use crate::{LATCH, broken_latch};

/// Notes its own process and a descendant, and answers nothing.
const HANG: &str = "sleep 600 &\necho $$ $! >> \"$MOCKS/started\"\nwait";

fn is_an_error_in_each_role(source: &str, body: impl Fn(&str) -> &'static str) {
    for (name, flags) in ROLES {
        let sandbox = sandbox!();
        mock(&sandbox, name, body(name));
        let run = Run::of(&mut verify(&sandbox, source, flags));
        assert_eq!(run.code, Some(4), "{name} with {flags:?}: {run}");
        let document = run.json();
        let message = document["diagnostics"][0]["message"].as_str().unwrap().to_lowercase();
        assert!(document["verdict"] == "error" && message.contains(name), "{name} with {flags:?}: {run}");
    }
}

#[test]
fn a_crash_is_an_error() {
    is_an_error_in_each_role(LATCH, |_| "kill -SEGV $$");
}

#[test]
fn silence_is_an_error() {
    is_an_error_in_each_role(LATCH, |_| "exit 0");
}

#[test]
fn rubbish_is_an_error() {
    is_an_error_in_each_role(LATCH, |_| r"printf 'lorem \377\376 ipsum\n{ ( \n'");
}

#[test]
fn an_error_before_an_answer_is_an_error() {
    is_an_error_in_each_role(&broken_latch(), |name| match name {
        "why3" => {
            "echo 'File \"x\", line 1: syntax error'; \"$REAL\" \"$@\" | sed 's/\"answer\": *\"[A-Za-z ]*\"/\"answer\": \"Valid\"/'"
        }
        _ => "echo '(error \"line 1: unknown sort\")'; for _ in 1 2 3 4 5 6 7 8; do echo unsat; done",
    });
}

#[test]
fn too_few_answers_are_an_error() {
    let two_nodes = LATCH.to_owned() + &broken_latch().replace("latch", "relay");
    is_an_error_in_each_role(&two_nodes, |name| match name {
        "why3" => "\"$REAL\" \"$@\" | head -n 3",
        _ => "if mkdir \"$MOCKS/answered\" 2> /dev/null; then echo unsat; fi",
    });
}

#[test]
fn a_proof_that_a_run_contradicts_counts_for_nothing() {
    let sandbox = sandbox!();
    mock(&sandbox, "z3", "sed -u 's/^(check-sat-using.*/(echo \"unsat\")/' | \"$REAL\" \"$@\"");
    let source = broken_latch().replace("  states", "    ensures: G (on => set);\n  states");
    let run = Run::of(&mut verify(&sandbox, &source, ROLES[0].1)).exits(1).says(CONTRADICTION);
    assert_eq!([1, 2].map(|index| run.check("ensures", index)["verdict"].clone()), ["refuted", "undecided"]);
    let honest = sandbox.verify(&source, ROLES[0].1).exits(1);
    assert!(!honest.stdout.contains(CONTRADICTION) && honest.check("ensures", 2)["verdict"] == "proved", "{honest}");
}

#[test]
fn a_missing_prover_says_how_to_get_it() {
    for (name, flags) in ROLES {
        let sandbox = sandbox!();
        for other in ["z3", "cvc5", "why3"].into_iter().filter(|&other| other != name) {
            script(&sandbox, other, "exec \"$REAL\" \"$@\"");
        }
        let flags = [&["--prover", "z3"], flags].concat();
        let run = Run::of(verify(&sandbox, LATCH, &flags).env("PATH", sandbox.path("bin")));
        run.exits(4).says(&format!("`{name}` is not installed")).says("install it");
    }
}

#[test]
fn without_why3_auto_uses_smt_and_says_so() {
    let sandbox = sandbox!();
    let alone = |arguments: &[&str]| Run::of(sandbox.command(arguments).env("PATH", sandbox.path("bin")));
    sandbox.write("node.kairos", LATCH);
    alone(&["doctor"]).exits(4).says("Missing z3").says("Missing why3");
    alone(&["emit", "smt2", "node.kairos"]).exits(0).says("(check-sat").says("no solver");
    script(&sandbox, "z3", "exec \"$REAL\" \"$@\"");
    let run = alone(&["verify", "node.kairos"]).exits(0).says("the `smt` backend is used");
    assert_eq!(run.stderr.lines().count(), 1, "{run}");
    assert_eq!(alone(&["verify", "node.kairos", "--format", "json"]).json()["backend"], "smt");
    alone(&["doctor"]).exits(0).says("uses `--backend smt --prover z3`");
    mock(&sandbox, "z3", "exit 1");
    alone(&["doctor"]).exits(4).says("Broken --backend smt --prover z3");
}

#[test]
fn a_program_that_cannot_tell_its_version_is_an_error() {
    for (body, complaint) in [("echo unsat", "no version"), ("exit 9", "exit code 9"), (HANG, "did not answer")] {
        let sandbox = sandbox!();
        script(&sandbox, "z3", body);
        Run::of(verify(&sandbox, LATCH, ROLES[0].1).args(["--timeout", "1"])).exits(4).says(complaint);
    }
}

/// Asserts that the hanging mock ran, and that nothing is left of the run but whole cache entries.
fn nothing_is_left(sandbox: &Sandbox, flags: &[&str]) {
    for process in sandbox.read("bin/started").split_whitespace() {
        assert_ne!(Run::of(Command::new("sh").args(["-c", "kill -0 $0", process])).code, Some(0), "{process} lives");
    }
    let is_entry = |file: &Path| file.parent().unwrap().ends_with("cache") && file.file_name().unwrap().len() == 64;
    let strays: Vec<PathBuf> = files(&sandbox.path("tmp")).into_iter().filter(|file| !is_entry(file)).collect();
    assert!(strays.is_empty() && fs::read_dir(sandbox.path("tmp")).unwrap().count() == 1, "{strays:?}");
    assert!(is_cached(sandbox.verify(LATCH, flags)));
}

#[test]
fn a_hang_is_undecided_and_leaves_nothing() {
    for (name, flags) in ROLES {
        let sandbox = sandbox!();
        sandbox.verify(LATCH, flags).exits(0);
        mock(&sandbox, name, HANG);
        let timeout = if name == "z3" && flags.contains(&"why3") { "6" } else { "2" };
        let run = Run::of(verify(&sandbox, LATCH, flags).args(["--timeout", timeout])).exits(3);
        assert_eq!(run.check("ensures", 1)["verdict"], "undecided");
        nothing_is_left(&sandbox, flags);
    }
}

#[test]
fn a_signal_leaves_nothing() {
    for (name, flags) in [ROLES[0], ROLES[3]] {
        let sandbox = sandbox!();
        sandbox.verify(LATCH, flags).exits(0);
        mock(&sandbox, name, HANG);
        for (signal, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
            let started = sandbox.write("bin/started", "");
            let running = verify(&sandbox, LATCH, flags).stdout(Stdio::piped()).spawn().unwrap();
            let deadline = Instant::now() + Duration::from_secs(60);
            while fs::metadata(&started).unwrap().len() == 0 && Instant::now() < deadline {
                std::thread::sleep(Duration::from_millis(10));
            }
            // With `nohup` above the tests, a hang-up is rightly ignored, and the second signal ends the run.
            let kill = format!("kill -{signal} {0}; [ {number} != 1 ] || (sleep 1; kill {0})", running.id());
            Run::of(Command::new("sh").args(["-c", &kill]));
            let output = running.wait_with_output().unwrap();
            assert!(matches!(output.status.signal(), Some(ended) if ended == number || number == 1), "{output:?}");
            assert!(output.stdout.is_empty() && !sandbox.read("bin/started").is_empty(), "{output:?}");
            nothing_is_left(&sandbox, flags);
        }
    }
}
