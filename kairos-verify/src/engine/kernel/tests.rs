//! Inference is not trusted: a lemma counts only if its own goals are proved.

use std::path::Path;
use std::time::Duration;

use kairos_lang::core::NodeId;

use super::base::Kernel;
use super::obligation::Obligations;
use super::why3;
use crate::engine::clock::Clock;
use crate::engine::logic::{Sort, Term};
use crate::engine::model::{Automata, Certificate, Contracts, Lemma, Owner, Task};
use crate::engine::solver::Solvers;
use crate::outcome::Subject;
use crate::tools::{Prover, Tool, Toolchain};

/// Its guarantee needs to know that `k` is positive in `Counting`.
const COUNTER: &str = "node counter(go: bool) returns (n: int, lamp: bool)
    locals k: int;
    contracts ensures: G (lamp => n > 0);
    states Start(init), Counting;
    transitions
        Start: to Counting { k := 1; }
        Counting: to Counting when go { n, lamp, k := k, true, k + 1; }
    end";
const COUNTING: usize = 1;

fn tool(name: &'static str) -> Tool {
    let folders = std::env::var_os("PATH").unwrap();
    let path = std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file());
    Tool { name, path: path.unwrap_or_else(|| panic!("{name} is not on PATH")), version: String::new() }
}

#[test]
fn a_wrong_inferred_invariant_is_rejected_and_proves_nothing() {
    let (unit, contracts) =
        (kairos_lang::compile_source(Path::new("counter.kairos"), COUNTER.as_bytes()).unwrap(), Contracts::default());
    let automata = Automata::new(&unit);
    let (task, timeout) = (Task::new(&automata, NodeId(0), &contracts, &[]), Duration::from_secs(600));
    let tools = Toolchain { prover: Prover::Z3, solver: tool("z3"), why3: None, horn: None };
    let solvers = Solvers::new(&tools);
    let clock = Clock::new(timeout);
    let kernel = Kernel { task: &task, solvers: &solvers, jobs: 1 };

    // Either lemma implies the guarantee, but only the first is true.
    let k = Term::var("k", Sort::Int);
    for (formula, is_true) in [(Term::int(1).at_most(k), true), (k.equals(Term::int(1)), false)] {
        let lemma = Lemma { state: COUNTING, formula };
        let certificate = Certificate { lemmas: vec![lemma], ..Certificate::default() };
        let owner = Owner::Lemma(lemma);
        let obligations = Obligations::new(&task, &certificate).unwrap();
        let (unproved, _) = why3::prove(&kernel, &tool("why3"), &obligations, &clock).unwrap();
        assert_eq!(unproved, Vec::from_iter((!is_true).then_some(owner)));

        let induction = kernel.check(certificate, &clock).unwrap();
        assert_eq!(induction.certificate().dropped.contains(&owner), !is_true);
        assert_eq!(induction.certificate().claims(Subject::Ensures(0)), is_true);
    }
}
