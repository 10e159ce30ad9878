//! Inference is not trusted: a lemma counts only if its own goals are proved.

use std::path::Path;
use std::time::Duration;

use kairos_lang::core::NodeId;

use super::{Attempt, Context};
use crate::engine::automata::Automata;
use crate::engine::clock::Clock;
use crate::engine::command::Owner;
use crate::engine::job::{Job, Standings};
use crate::engine::logic::{Sort, Term};
use crate::engine::model::Plan;
use crate::engine::obligation::Obligations;
use crate::engine::solver::Solvers;
use crate::engine::{Settings, why3};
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
    let (unit, standings) =
        (kairos_lang::compile_source(Path::new("counter.kairos"), COUNTER.as_bytes()).unwrap(), Standings::default());
    let automata = Automata::new(&unit);
    let (job, timeout) = (Job::new(&automata, NodeId(0), &standings, &[]), Duration::from_secs(600));
    let tools = Toolchain { prover: Prover::Z3, solver: tool("z3"), why3: None, horn: None };
    let settings = Settings { tools, timeout, jobs: 1, depth: 64, infer: true, cache: None };
    let (solvers, clock) = (Solvers::new(&settings.tools), Clock::new(timeout));
    let context = Context { job: &job, settings: &settings, solvers: &solvers, jobs: 1, witnessed: Default::default() };

    // Either lemma implies the guarantee, but only the first is true.
    let k = Term::var("k", Sort::Int);
    for (lemma, is_true) in [(Term::int(1).at_most(k), true), (k.equals(Term::int(1)), false)] {
        let plan = Plan { lemmas: vec![(COUNTING, lemma)], ..Plan::default() };
        let owner = Owner::Lemma(COUNTING, lemma);
        let obligations = Obligations::new(&job, &plan).unwrap();
        let (unproved, _) = why3::prove(&context, &tool("why3"), &obligations, &clock).unwrap();
        assert_eq!(unproved, Vec::from_iter((!is_true).then_some(owner)));

        let attempt = Attempt::new(&context, plan, &clock).unwrap().unwrap();
        assert_eq!(attempt.plan.dropped.contains(&owner), !is_true);
        assert_eq!(attempt.proves(Subject::Ensures(0)), is_true);
    }
}
