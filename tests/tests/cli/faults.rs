//! Provers that are missing or misbehave, and runs that are cut short.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use kairos_tests::{Run, Sandbox, sandbox};

use crate::cache::{files, is_cached};
use crate::{LATCH, broken_latch};

/// The program that misbehaves, and the flags that put it to work.
const ROLES: [(&str, &[&str]); 4] = [
    ("z3", &["--backend", "smt", "--prover", "z3"]),
    ("cvc5", &["--backend", "smt", "--prover", "cvc5"]),
    ("why3", &["--backend", "why3"]),
    ("z3", &["--backend", "why3"]),
];

/// Notes its own process and a descendant, and answers nothing.
const HANG: &str = "sleep 600 &\necho $$ $! >> \"$MOCKS/started\"\nwait";

fn real(name: &str) -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    std::env::split_paths(&path).map(|folder| folder.join(name)).find(|path| path.is_file()).expect("it is installed")
}

/// Puts a script called `name` into the folder `bin`. It can call the program that it stands for as `$REAL`.
fn script(sandbox: &Sandbox, name: &str, body: &str) {
    let (path, bin) = (std::env::var("PATH").unwrap(), sandbox.path("bin"));
    let text = format!("#!/bin/sh\nPATH={path:?} MOCKS={bin:?} REAL={:?}\n{body}\n", real(name));
    // Another thread's child could inherit a file that this process writes, which could then not be run.
    let draft = sandbox.write(&format!("bin/{name}.draft"), text);
    Run::of(Command::new("cp").arg(draft).arg(bin.join(name))).exits(0);
    fs::set_permissions(bin.join(name), Permissions::from_mode(0o755)).unwrap();
}

/// A prover that tells its version like the real one, and otherwise runs `body`.
fn mock(sandbox: &Sandbox, name: &str, body: &str) {
    script(sandbox, name, &format!("case \"$*\" in *-version*) exec \"$REAL\" \"$@\" ;; esac\n{body}"));
}

/// `verify`, with the mocks first on PATH.
fn verify(sandbox: &Sandbox, source: &str, flags: &[&str]) -> Command {
    sandbox.write("node.kairos", source);
    let mut command = sandbox.command(&[&["verify", "node.kairos", "--format", "json"], flags].concat());
    command.env("PATH", format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap()));
    command
}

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
