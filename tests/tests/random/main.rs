//! Random programs, held against a model of the language that shares no code with the product.
//!
//! `KAIROS_TEST_SCALE` multiplies their number. They have the seeds from `KAIROS_TEST_SEED` on, so the seed
//! that a complaint names brings its program back as the first. `KAIROS_TEST_WAYS=1` proves with z3 alone.

mod agreement;
mod compiled;
mod generate;
mod jumps;
mod model;
mod print;
mod program;
mod timers;
mod verdicts;
mod warnings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use kairos_lang::core::Unit;
use kairos_tests::{scaled, seed};
use serde_json::Value;

use crate::compiled::Compiled;
use crate::generate::Purpose;
use crate::program::{Node, Program};

/// How many programs go into one crate.
const BATCH: usize = 50;

pub struct Case {
    seed: u64,
    program: Program,
    source: String,
    /// A copy of the source, for whoever follows up a complaint.
    path: PathBuf,
    unit: Unit,
}

impl Case {
    fn new(seed: u64, purpose: Purpose) -> Case {
        let program = generate::program(seed, purpose);
        let source = print::source(&program);
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{purpose:?}-{seed}.kairos").to_lowercase());
        std::fs::write(&path, &source).unwrap();
        match kairos_lang::compile_source(&path, source.as_bytes()) {
            Ok(unit) => Case { seed, program, source, path, unit },
            Err(failure) => panic!("{} is refused: {:#?}", path.display(), failure.errors),
        }
    }

    fn is_in_function(&self, line: u64) -> bool {
        self.program.functions.last().is_some_and(|last| line <= u64::from(last.line.get()))
    }
}

/// The inputs of each tick of a run from start-up.
pub struct Trace<'a> {
    case: &'a Case,
    node: &'a Node,
    inputs: Vec<Vec<i128>>,
}

#[derive(Default)]
pub struct Findings {
    counts: BTreeMap<String, usize>,
    complaints: Vec<String>,
    /// Whether complaints are expected, and so not printed.
    is_drill: bool,
}

impl Findings {
    fn count(&mut self, what: impl Into<String>, more: usize) {
        *self.counts.entry(what.into()).or_default() += more;
    }

    fn complain(&mut self, case: &Case, node: &Node, what: String) {
        self.report(format!("seed {}, {} of {}: {what}", case.seed, node.name, case.path.display()));
    }

    fn report(&mut self, complaint: String) {
        if !self.is_drill {
            println!("{complaint}");
        }
        self.complaints.push(complaint);
    }

    /// Fails on any complaint, and on a campaign that met none of something that it is meant to try.
    fn conclude(self, expected: &[&str]) {
        self.counts.iter().for_each(|(what, count)| println!("{count:>9} {what}"));
        assert!(self.complaints.is_empty(), "{} complaints, printed above", self.complaints.len());
        for what in expected {
            assert!(self.counts.get(*what).is_some_and(|&count| count > 0), "no {what}");
        }
    }
}

fn batches(count: usize, purpose: Purpose) -> impl Iterator<Item = Vec<Case>> {
    let end = seed() + scaled(count) as u64;
    (seed()..end)
        .step_by(BATCH)
        .map(move |first| (first..end).take(BATCH).map(|seed| Case::new(seed, purpose)).collect())
}

#[test]
fn the_compiled_code_the_interpreter_and_the_model_agree() {
    let mut findings = Findings::default();
    for cases in batches(40, Purpose::Run) {
        let traces: Vec<Trace> = cases.iter().flat_map(agreement::random_traces).collect();
        agreement::compare(&Compiled::new("runs", &cases), &traces, &mut findings);
        findings.count("nodes", cases.iter().map(|case| case.program.nodes.len()).sum());
    }
    findings.conclude(&["ticks compared that fault"]);
}

#[test]
fn jumps_end_where_steps_do() {
    let mut findings = Findings::default();
    for case in [Purpose::Run, Purpose::Verify].into_iter().flat_map(|purpose| batches(20, purpose)).flatten() {
        let mut rng = fastrand::Rng::with_seed(case.seed);
        for trace in agreement::random_traces(&case) {
            jumps::compare_on_trace(&trace, &mut rng, &mut findings);
        }
    }
    (seed()..).take(scaled(100)).for_each(|seed| jumps::compare_on_counters(seed, &mut findings));
    findings.conclude(&["repeated blocks that were jumped"]);
}

#[test]
fn verdicts_are_true_and_counterexamples_replay() {
    let mut findings = Findings::default();
    for cases in batches(4, Purpose::Verify) {
        let mut traces = Vec::new();
        for case in &cases {
            traces.extend(verdicts::judge(case, &verdicts::reports(case), &mut findings));
            println!("seed {} is judged", case.seed);
        }
        agreement::compare(&Compiled::new("counterexamples", &cases), &traces, &mut findings);
    }
    findings.conclude(&["true clauses proved", "counterexamples replayed"]);
}

#[test]
fn false_reports_are_caught() {
    let is_late = |check: &Value| check["kind"] == "ensures" && !check["trace"][1].is_null();
    let with_late_checks = |case: Case| {
        let (flags, report) = verdicts::report(&case, 0);
        let late = report["nodes"][0]["checks"].as_array()?.iter().filter(|check| is_late(check)).count();
        (late > 1).then_some((case, flags, report))
    };
    let mut small = (1..40).map(|seed| Case::new(seed, Purpose::Verify)).filter(|case| case.program.nodes.len() == 1);
    let (case, flags, report) = small.find_map(with_late_checks).expect("some node has two guarantees that break late");
    let complaints = |forge: fn(&mut Value)| {
        let (mut forged, mut findings) = (report.clone(), Findings { is_drill: true, ..Findings::default() });
        forged["nodes"][0]["stats"]["seconds"] = 0.into();
        let checks = forged["nodes"][0]["checks"].as_array_mut().unwrap();
        checks.iter_mut().filter(|check| is_late(check)).for_each(forge);
        verdicts::judge(&case, &[(flags.clone(), report.clone()), (flags.clone(), forged)], &mut findings);
        findings.complaints.join("\n")
    };
    assert_eq!(complaints(|_| ()), "");
    let proved = complaints(|check| check["verdict"] = "proved".into());
    assert!(proved.contains("but breaks after") && proved.contains("says the opposite"));
    assert!(complaints(|check| drop(check["trace"].as_array_mut().unwrap().pop())).contains("does not break it"));
    assert!(complaints(|check| check["trace"][0]["state"] = "S9".into()).contains("wrong outputs or states"));
    let repeat_last = |check: &mut Value| {
        let ticks = check["trace"].as_array_mut().unwrap();
        ticks.extend(ticks.last().cloned());
    };
    assert!(complaints(repeat_last).contains("are enough"));
}
