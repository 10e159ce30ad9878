//! Engines are not trusted: a lemma counts only if its own goals are proved, and a run only if it replays.

use std::path::Path;
use std::time::Duration;

use kairos_lang::core::NodeId;

use super::base::Kernel;
use super::obligation::Obligations;
use super::why3;
use crate::engine::clock::Clock;
use crate::engine::logic::{Sort, Term};
use crate::engine::model::event::fails;
use crate::engine::model::{Automata, Certificate, Contracts, Lemma, Owner, Stimulus, Stretch, Task};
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

fn with_kernel(source: &str, test: impl FnOnce(Kernel, &Clock)) {
    let (unit, contracts) =
        (kairos_lang::compile_source(Path::new("node.kairos"), source.as_bytes()).unwrap(), Contracts::default());
    let automata = Automata::new(&unit);
    let (task, timeout) = (Task::new(&automata, NodeId(0), &contracts, &[]), Duration::from_secs(600));
    let tools = Toolchain { prover: Prover::Z3, solver: tool("z3"), why3: Some(tool("why3")), horn: None };
    let solvers = Solvers::new(&tools);
    let clock = Clock::new(timeout);
    let kernel = Kernel { task: &task, solvers: &solvers, jobs: 1, depth: 64 };
    test(kernel, &clock);
}

#[test]
fn a_wrong_inferred_invariant_is_rejected_and_proves_nothing() {
    with_kernel(COUNTER, |kernel, clock| {
        // Either lemma implies the guarantee, but only the first is true.
        let k = Term::var("k", Sort::Int);
        for (formula, is_true) in [(Term::int(1).at_most(k), true), (k.equals(Term::int(1)), false)] {
            let lemma = Lemma { state: COUNTING, formula };
            let certificate = Certificate { lemmas: vec![lemma], ..Certificate::default() };
            let owner = Owner::Lemma(lemma);
            let obligations = Obligations::new(kernel.task, &certificate).unwrap();
            let attempt = why3::prove(&kernel, &kernel.standby(), &obligations, clock).unwrap();
            let unproved: Vec<Owner> = attempt.unproved.iter().map(|failure| failure.owner).collect();
            assert_eq!(unproved, Vec::from_iter((!is_true).then_some(owner)));

            let induction = kernel.check(certificate, clock).unwrap();
            assert_eq!(induction.certificate().dropped.contains(&owner), !is_true);
            assert_eq!(induction.certificate().claims(Subject::Ensures(0)), is_true);
        }
    });
}

#[test]
fn a_lemma_that_is_not_about_the_node_is_never_assumed() {
    with_kernel(COUNTER, |kernel, clock| {
        let k = Term::var("k", Sort::Int);
        let lemmas = [
            Lemma { state: COUNTING + 1, formula: Term::bool(false) },
            Lemma { state: usize::MAX, formula: Term::bool(false) },
            Lemma { state: COUNTING, formula: k.at(u32::MAX).at_most(k) },
            Lemma { state: COUNTING, formula: k },
            Lemma { state: COUNTING, formula: k.select(k).at_most(k) },
        ];
        for lemma in lemmas {
            let certificate = Certificate { lemmas: vec![lemma], ..Certificate::default() };
            let induction = kernel.check(certificate, clock).unwrap();
            assert!(!induction.certificate().claims(Subject::Ensures(0)), "{lemma:?}");
        }
    });
}

#[test]
fn a_certificate_with_a_huge_bound_is_oversized() {
    let source = "node count() returns (i: int) states Run(init);
        transitions Run: to Run { i := 0; while i < 2 variant: 2 - i; do i := i + 1; end; } end";
    with_kernel(source, |kernel, _| {
        let unwound = kernel.task.sites.iter().map(|&site| (site, 1 << (usize::BITS - 1))).collect();
        let long_loop = Certificate { unwound, ..Certificate::default() };
        for certificate in [long_loop, Certificate::default().with_depth(u32::MAX, kernel.task.node)] {
            assert!(Obligations::new(kernel.task, &certificate).is_err());
        }
    });
}

const UPTIME: &str = "node uptime(step: u8) returns (total: i32)
    contracts requires: G within(40, step < 2);
    states Cold(init), Warm;
    transitions
        Cold: to Warm when total >= 5_000 { }
              to Cold { total := total + step as i32; }
        Warm: to Warm { total := total + step as i32; }
    end";

#[test]
fn a_folded_stimulus_is_cut_at_the_fault_and_must_keep_the_assumptions() {
    with_kernel(UPTIME, |kernel, clock| {
        let replay = |block: &[i128], times| {
            let stimulus = Stimulus(vec![Stretch { block: block.iter().map(|&step| vec![step]).collect(), times }]);
            kernel.replay(*kernel.task.subjects.last().unwrap(), &stimulus, clock)
        };

        let found = replay(&[1], u128::MAX).unwrap();
        let entries = found.counterexample().ticks.entries().iter();
        let shown: Vec<(u128, usize)> = entries.map(|entry| (entry.tick, entry.state)).collect();
        assert_eq!(shown, [(0, 0), (4_999, 0), (5_000, 1), ((1 << 31) - 1, 1), (1 << 31, 1)]);
        assert_eq!(replay(&[1, 3], u128::MAX).unwrap().ticks(), (1 << 30) + 1);
        assert!(replay(&[1], 1 << 31).is_none(), "it ends a tick early");
        assert!(replay(&[2], u128::MAX).is_none(), "it breaks the assumption");
        assert!(replay(&[1, 256], u128::MAX).is_none(), "it is no u8");
    });
}

/// Its guarantee is false on tick 2 alone. Any three ticks in a row on which it holds are followed by a fourth.
const FALSE_START: &str = "node delay() returns (out: bool)
    locals first: bool = true; second, third: bool;
    contracts ensures: G (not out);
    states Run(init);
    transitions Run: to Run { out, third, second, first := third, second, first, false; }
    end";

#[test]
fn k_induction_covers_its_base_case_in_both_backends() {
    let true_start = FALSE_START.replace(" = true", "");
    for (source, depth, holds) in
        [(FALSE_START, 4, false), (FALSE_START, 6, false), (&true_start, 4, true), (&true_start, 2, false)]
    {
        with_kernel(source, |kernel, clock| {
            let certificate = Certificate::default().with_depth(depth, kernel.task.node);
            let obligations = Obligations::new(kernel.task, &certificate).unwrap();
            let attempt = why3::prove(&kernel, &kernel.standby(), &obligations, clock).unwrap();
            let unproved: Vec<Owner> = attempt.unproved.iter().map(|failure| failure.owner).collect();
            assert_eq!(unproved.is_empty(), holds, "depth {depth}");
            let induction = kernel.check(certificate, clock).unwrap();
            assert_eq!(induction.certificate().claims(Subject::Ensures(0)), holds, "depth {depth}");
        });
    }
}

#[test]
fn a_read_knows_the_range_of_a_large_array_only_if_no_write_can_overflow() {
    for (sum, fits) in [("amount + amount", false), ("amount / 2 + amount / 2", true)] {
        let source = format!(
            "node totals(at: u8, amount: u8) returns (cells: [u8; 4096]) contracts ensures: G (cells[at + 1] <= 255);
             states Run(init); transitions Run: to Run {{ cells[at] := {sum}; }} end"
        );
        with_kernel(&source, |kernel, clock| {
            let induction = kernel.check(Certificate::default(), clock).unwrap();
            assert_eq!(induction.certificate().claims(Subject::Ensures(0)), fits);
        });
    }
}

const SCALE: &str = "node scale(part: u8, whole: u8, x: u8) returns (y: u8)
    contracts
        requires: G (0 < whole and part <= whole);
        ensures: G (y <= x);
        ensures: G (x > 0 => y < x);
        ensures: G (y != 97 or x != 97 or part != 5);
    states Run(init);
    transitions Run: to Run { y := (x as u16 * part as u16 / whole as u16) as u8; }
    end";

/// Why3 is asked about false goals here, which the solver's pass would have dropped.
#[test]
fn the_abstraction_proves_no_false_goal_and_shows_only_real_values() {
    with_kernel(SCALE, |kernel, clock| {
        let false_ones = [1, 2].map(|at| Owner::Check(Subject::Ensures(at)));

        let induction = kernel.check(Certificate::default(), clock).unwrap();
        assert_eq!(induction.certificate().dropped, false_ones.into_iter().collect());
        for failure in induction.setbacks.iter().flat_map(|setback| &setback.failures) {
            let cti = failure.cti().unwrap();
            assert_eq!(cti.values.evaluate(&[fails(&cti.execution.events, &[failure.owner])]), [1]);
        }

        let obligations = Obligations::new(kernel.task, &Certificate::default()).unwrap();
        // A solver may search for as long as it is let on a false nonlinear goal.
        let clock = clock.at_most(Duration::from_secs(30));
        let unproved = why3::prove(&kernel, &kernel.standby(), &obligations, &clock).unwrap().unproved;
        assert!(unproved.len() == 2 && unproved.iter().all(|failure| false_ones.contains(&failure.owner)));
    });
}
