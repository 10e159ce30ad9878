//! Runs `tests/cases`. A case states its result in comments:
//!
//! - `// expect: proved | not-proved | undecided | refuted | vacuous | error`
//! - `// check: KIND INDEX|* VERDICT [TICKS]`, for a check of the file's last node
//! - `// <- here`, on a line that an error must name
//! - `// <- warning CODE`, on a line that a warning of this code must name
//! - `// no warnings`
//! - `// flags: FLAG...`, to run it with these too
//! - `// too hard for cvc5`, on a true case: cvc5 then gets a few seconds, and may leave it undecided
//!
//! The files in a folder called `parts` are there to be imported. `KAIROS_TEST_CASES` keeps only the cases with that
//! text in their path.

use std::fs;
use std::path::{Path, PathBuf};

use kairos_tests::{CONTRADICTION, Run, repository, sandbox};
use serde_json::Value;

fn cases(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.retain(|path| !path.ends_with("parts"));
    let is_case = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "kairos");
    paths.into_iter().flat_map(|path| if path.is_dir() { cases(&path) } else { vec![path] }).filter(is_case).collect()
}

fn meets(expected: &str, verdict: &Value) -> bool {
    verdict == expected || (expected == "not-proved" && (verdict == "refuted" || verdict == "undecided"))
}

fn items(list: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// The statements of `source` that `run` contradicts.
fn unmet(source: &str, run: &Run) -> Vec<String> {
    let document = run.json();
    let code = match document["verdict"].as_str() {
        Some("proved") => 0,
        Some("refuted" | "vacuous") => 1,
        Some("undecided") => 3,
        _ => 2,
    };
    let checks: Vec<&Value> =
        items(&document["nodes"]).next_back().into_iter().flat_map(|node| items(&node["checks"])).collect();
    let warnings = || items(&document["diagnostics"]).filter(|said| said["level"] == "warning");
    let holds = |comment: &str, line: usize| match comment.split_whitespace().collect::<Vec<_>>()[..] {
        ["expect:", verdict, ..] => meets(verdict, &document["verdict"]) && run.code == Some(code),
        ["check:", kind, index, verdict, ref rest @ ..] => checks.iter().any(|check| {
            let ticks = rest.first().and_then(|ticks| ticks.parse().ok());
            let length = check["ticks"].as_u64().unwrap_or(items(&check["trace"]).count() as u64);
            check["kind"] == kind
                && (index == "*" || check["index"].as_u64() == index.parse().ok())
                && meets(verdict, &check["verdict"])
                && ticks.is_none_or(|ticks: u64| length == ticks)
        }),
        ["<-", "here", ..] => {
            items(&document["diagnostics"]).any(|said| said["level"] == "error" && said["line"] == line)
        }
        ["<-", "warning", code, ..] => warnings().any(|said| said["code"] == code && said["line"] == line),
        ["no", "warnings"] => warnings().next().is_none(),
        _ => true,
    };
    let comments = source.lines().zip(1..).filter_map(|(text, line)| Some((text.rsplit_once("//")?.1, line)));
    let unmet = comments.filter(|&(comment, line)| !holds(comment, line));
    let contradiction = run.stdout.contains(CONTRADICTION).then(|| CONTRADICTION.to_owned());
    unmet.map(|(comment, line)| format!("line {line}:{comment}")).chain(contradiction).collect()
}

fn all_cases_pass(flags: &[&str]) {
    let (sandbox, mut cases) = (sandbox!(), cases(&repository().join("tests/cases")));
    assert!(cases.len() >= 55, "only {} cases were found", cases.len());
    if let Ok(wanted) = std::env::var("KAIROS_TEST_CASES") {
        cases.retain(|case| case.to_string_lossy().contains(&wanted));
        assert!(!cases.is_empty(), "no case has `{wanted}` in its path");
    }
    let mut failures = String::new();
    for case in cases {
        let source = kairos_lang::source::decode(&fs::read(&case).unwrap());
        assert!(source.contains("// expect: "), "{} expects nothing", case.display());
        let own = source.lines().filter_map(|line| line.strip_prefix("// flags: ")).flat_map(str::split_whitespace);
        let mut command = sandbox.command(&["verify", "--format", "json", "--no-cache"]);
        let is_too_hard = flags.contains(&"cvc5") && source.contains("// too hard for cvc5");
        let run = Run::of(command.args(flags).args(own).args(is_too_hard.then_some("--timeout=5")).arg(&case));
        let is_excused = is_too_hard && run.code == Some(3);
        let unmet = unmet(if is_excused { "// expect: undecided" } else { &source }, &run);
        if !unmet.is_empty() {
            failures += &format!("{}: {unmet:?}\n{run}\n", case.display());
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn with_why3() {
    all_cases_pass(&["--backend", "why3"]);
}

#[test]
fn with_z3() {
    all_cases_pass(&["--backend", "smt", "--prover", "z3"]);
}

#[test]
fn with_cvc5() {
    all_cases_pass(&["--backend", "smt", "--prover", "cvc5"]);
}

/// The long run of `scripts/sabotage` shows that the cases can fail. This keeps it in step with the source.
#[test]
fn deliberate_breaks_still_apply() {
    Run::of(sandbox!().program(repository().join("scripts/sabotage")).arg("--check")).exits(0).says("breaks apply");
}

#[test]
fn wrong_expectations_are_noticed() {
    let run = sandbox!().verify(&crate::broken_latch(), &["--backend", "smt"]);
    assert!(unmet("// expect: not-proved\n// check: ensures * refuted 1", &run).is_empty());
    for wrong in [
        "expect: proved",
        "check: ensures 1 proved",
        "check: ensures 2 refuted",
        "check: ensures 1 refuted 2",
        "<- here",
        "<- warning dead_end",
    ] {
        assert_eq!(unmet(&format!("// {wrong}"), &run).len(), 1, "{wrong}");
    }
}
