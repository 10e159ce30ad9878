//! Runs `tests/spot/compare.py` in a Python environment of its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use kairos_tests::{Run, repository, scaled, seed};

fn python_with_spot() -> PathBuf {
    let environment = Path::new(env!("CARGO_TARGET_TMPDIR")).join("spot");
    let python = environment.join("bin/python");
    if !environment.join("bin/pip").exists() {
        Run::of(Command::new("python3").args(["-m", "venv"]).arg(&environment)).exits(0);
    }
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
    Run::of(Command::new(&python).args(install).arg(repository().join("tests/spot/requirements.txt"))).exits(0);
    python
}

fn compare(python: &Path, count: usize, flags: &[&str]) -> Run {
    let mut command = Command::new(python);
    command.arg("-B").arg(repository().join("tests/spot/compare.py")).arg(env!("CARGO_BIN_EXE_kairos"));
    Run::of(command.args(["--count", &count.to_string(), "--seed", &seed().to_string()]).args(flags))
}

fn figure(run: &Run, name: &str) -> usize {
    let value = run.stdout.split_whitespace().rev().find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
    value.and_then(|value| value.parse().ok()).unwrap_or_else(|| panic!("no count of {name}\n{run}"))
}

#[test]
fn random_formulas_get_the_automata_that_spot_gives_and_a_dropped_bad_edge_is_caught() {
    let python = python_with_spot();
    let run = compare(&python, scaled(2000), &[]).exits(0);
    print!("{}", run.stdout);
    assert_eq!((figure(&run, "formulas"), figure(&run, "wrong")), (scaled(2000), 0));

    let run = compare(&python, 100, &["--drop-bad-edge"]).exits(1);
    assert!(figure(&run, "damaged") > 50, "{run}");
    assert_eq!(run.stdout.matches("accepts other words").count(), figure(&run, "damaged"), "{run}");
}
