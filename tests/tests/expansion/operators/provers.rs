//! The provers' side of the table. Operands are inputs that guards pin down, so nothing is folded on the way.
//!
//! The whole table takes minutes, and runs when `KAIROS_TEST_ALL_OPERANDS` is set. Otherwise each prover gets each
//! operation at one width, which turns with the prover and `KAIROS_TEST_SEED`, and two of its faulting cases.

use std::collections::{BTreeMap, BTreeSet};

use kairos_runtime::FaultKind;
use kairos_tests::sandbox;

use super::Operands;
use super::table::{Operation, WIDTHS, Width};

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Each fault of a node costs a query that is as large as the node.
const FAULTS_A_NODE: usize = 20;

/// One operation at one width, with its operands divided by what must happen to them.
struct Trial {
    width: &'static Width,
    operation: Operation,
    safe: Vec<Operands>,
    faulting: Vec<Operands>,
}

impl Trial {
    fn new(width: &'static Width, operation: Operation, thorough: bool) -> Trial {
        // Outgrowing the `i64` that runs an `int` is no obligation, since in proofs `int` is unbounded.
        let is_safe = |&operands: &Operands| {
            (operation.rust)(operands).is_some()
                || (operation.result == "int" && (operation.compiled)(operands) == Err(FaultKind::Overflow))
        };
        // Eleven shares no factor with the number of edge values, so each operand still takes them all.
        let stride = if operation.arity == 3 && !thorough { 11 } else { 1 };
        let (safe, mut faulting): (_, Vec<_>) =
            width.operands(&operation).into_iter().step_by(stride).partition(is_safe);
        if operation.arity == 3 {
            // Whether `clamp` faults depends on its bounds alone.
            let mut bounds = BTreeSet::new();
            faulting.retain(|operands| bounds.insert((operands[1], operands[2])));
        }
        if !thorough && faulting.len() > 2 {
            faulting.drain(1..faulting.len() - 1);
        }
        Trial { width, operation, safe, faulting }
    }

    fn pinned(&self, operands: Operands) -> String {
        let equations = NAMES.iter().zip(operands).map(|(name, value)| format!("{name} == {value}"));
        equations.take(self.operation.arity).collect::<Vec<_>>().join(" and ")
    }

    /// A node that does the operation under each of `guards`, one a line from line 2.
    fn node(&self, guards: &[String], contract: &str) -> String {
        let (ty, Operation { result, source, .. }) = (self.width.name, &self.operation);
        let transitions: Vec<String> =
            guards.iter().map(|guard| format!("to S when {guard} {{ r := {source}; }}")).collect();
        format!(
            "node trial(a: {ty}, b: {ty}, c: {ty}) returns (r: {result}) states S(init); transitions S:
             {} contracts {contract} end",
            transitions.join("\n")
        )
    }

    /// Where Rust has a result, the code is proved not to fault and to give that result, and so is the same
    /// expression as a formula.
    fn prove_results(&self, flags: &[&str]) {
        // Solvers can take minutes over a product of two variables, so there one is fixed by an assumption.
        let is_nonlinear = ["*", "/", "%", "_mul"].iter().any(|mark| self.operation.source.contains(mark));
        let mut groups: BTreeMap<Option<i128>, Vec<Operands>> = BTreeMap::new();
        self.safe
            .iter()
            .for_each(|&operands| groups.entry(is_nonlinear.then_some(operands[1])).or_default().push(operands));
        let node = |(at, (fixed, safe)): (usize, (&Option<i128>, &Vec<Operands>))| {
            let requires = fixed.map(|value| format!("requires: G (b == {value});")).unwrap_or_default();
            self.with_results(safe, &requires).replace("node trial", &format!("node trial{at}"))
        };
        let run = sandbox!().verify(&groups.iter().enumerate().map(node).collect::<Vec<_>>().join("\n"), flags);
        assert_eq!(run.code, Some(0), "`{}` in {}: {run}", self.operation.source, self.width.name);
    }

    fn with_results(&self, safe: &[Operands], requires: &str) -> String {
        let Operation { result, source, rust, .. } = &self.operation;
        let guard = safe.iter().map(|&operands| self.pinned(operands)).collect::<Vec<_>>().join(" or ");
        let claims = safe.iter().filter_map(|&operands| {
            let value = rust(operands)?;
            let value = if *result == "bool" { (value == 1).to_string() } else { value.to_string() };
            Some(format!("({} => r == {value} and ({source}) == {value})", self.pinned(operands)))
        });
        self.node(&[guard], &format!("{requires} ensures: G ({});", claims.collect::<Vec<_>>().join(" and ")))
    }

    /// Where Rust has no result, the operation is refuted, and with those operands.
    fn refute_faults(&self, faulting: &[Operands], flags: &[&str]) {
        let guards: Vec<String> = faulting.iter().map(|&operands| self.pinned(operands)).collect();
        let document = sandbox!().verify(&self.node(&guards, ""), flags).json();
        let checks = document["nodes"][0]["checks"].as_array().unwrap();
        let refuted = checks.iter().filter(|check| check["verdict"] == "refuted").map(|check| {
            let operands = NAMES.map(|name| check["trace"][0]["inputs"][name].to_string().parse().unwrap());
            (check["line"].as_u64().unwrap(), self.pinned(operands))
        });
        let expected: BTreeMap<u64, String> = (2..).zip(guards).collect();
        assert_eq!(refuted.collect::<BTreeMap<_, _>>(), expected, "`{}` in {}", self.operation.source, self.width.name);
    }
}

fn agrees_with_rust(backend: &str, prover: &str, turn: usize) {
    let thorough = std::env::var_os("KAIROS_TEST_ALL_OPERANDS").is_some();
    let mut by_name: BTreeMap<&str, Vec<Trial>> = BTreeMap::new();
    for width in WIDTHS {
        for operation in (width.operations)() {
            by_name.entry(operation.name).or_default().push(Trial::new(width, operation, thorough));
        }
    }
    let flags = ["--backend", backend, "--prover", prover, "--no-infer", "--timeout", "600"];
    for (at, trials) in by_name.values().enumerate() {
        let chosen = (at + turn + kairos_tests::seed() as usize % WIDTHS.len()) % trials.len();
        for trial in if thorough { trials } else { &trials[chosen..=chosen] } {
            trial.prove_results(&flags);
            trial.faulting.chunks(FAULTS_A_NODE).for_each(|faulting| trial.refute_faults(faulting, &flags));
        }
    }
}

#[test]
fn z3_agrees_with_rust() {
    agrees_with_rust("smt", "z3", 0);
}

#[test]
fn cvc5_agrees_with_rust() {
    agrees_with_rust("smt", "cvc5", 3);
}

#[test]
fn why3_agrees_with_rust() {
    agrees_with_rust("why3", "z3", 6);
}
