//! The assumption monitor: against the interpreter, and at its limits.

use std::collections::BTreeSet;

use kairos_lang::interpreter::{Breach, Machine};
use kairos_runtime::Violation;
use serde::de::DeserializeOwned;

use crate::mirror;

kairos_runtime::kairos_node! { import "nodes/assumptions.kairos"; }

/// Feeds both with random inputs up to the first violation, many times. Every clause must get its turn.
fn agree<M: Default, I: DeserializeOwned>(name: &str, check: fn(&mut M, &I) -> Result<(), Violation>) {
    let (unit, id) = mirror::load("assumptions", name);
    let (node, start) = (&unit[id], Machine::new(&unit, id).unwrap());
    let (mut rng, mut blamed) = (fastrand::Rng::with_seed(kairos_tests::seed()), BTreeSet::new());
    for _ in 0..kairos_tests::scaled(1500) {
        let (mut monitor, mut machine) = (M::default(), start.clone());
        for _ in 0..40 {
            let cells = mirror::random_cells(&unit, &node.inputs, &mut rng);
            let inputs = mirror::record(&unit, &node.inputs, &cells);
            let verdict = check(&mut monitor, &serde_json::from_value(inputs.clone()).unwrap());
            let tick = machine.step(&cells);
            let expected = tick.breaches.first().map(|breach| {
                let &Breach::Requires(at) = breach else { panic!("{breach:?}") };
                let clause = &node.requires[at];
                (at as u32 + 1, clause.span.line, clause.name.as_deref(), true)
            });
            let found = verdict.err().map(|it| (it.index(), it.line(), it.name(), it.is_certain()));
            assert_eq!((found, tick.stop), (expected, None), "on {inputs}");
            if let Err(violation) = verdict {
                blamed.insert(violation.index());
                break;
            }
        }
    }
    assert_eq!(blamed, (1..=node.requires.len() as u32).collect());
}

#[test]
fn formulas_have_their_mathematical_values() {
    agree("arithmetic", ArithmeticMonitor::check);
}

#[test]
fn temporal_clauses_break_on_the_tick_that_the_interpreter_says() {
    agree("timing", TimingMonitor::check);
    agree("conflict", ConflictMonitor::check);
}

kairos_runtime::kairos_node! {
    #[kairos(monitor)]
    node watchdog(armed: bool, fed: bool) returns ()
    contracts requires fed_in_time: G (armed => within(1000, fed));
    states Only(init); transitions end

    #[kairos(monitor)]
    node cube(n: u64, check: bool) returns ()
    contracts requires: G (check => n * n * n >= 0);
    states Only(init); transitions end

    #[kairos(monitor)]
    node impossible(n: u8) returns () contracts requires: G false; states Only(init); transitions end

    #[kairos(monitor)]
    node trusting(n: u8) returns () states Only(init); transitions end
}

#[test]
fn a_deadline_breaks_on_its_last_tick_and_stays_broken() {
    let mut monitor = WatchdogMonitor::new();
    for _ in 0..1000 {
        assert_eq!(monitor.check(&WatchdogInputs { armed: true, fed: false }), Ok(()));
    }
    assert_eq!(monitor.clone().check(&WatchdogInputs { armed: false, fed: true }), Ok(()));
    let violation = monitor.check(&WatchdogInputs { armed: false, fed: false }).unwrap_err();
    assert_eq!(violation.to_string(), format!("the inputs broke `requires fed_in_time` on line {}", violation.line()));
    assert_eq!(monitor.check(&WatchdogInputs { armed: false, fed: true }), Err(violation));
}

#[test]
fn a_number_beyond_i128_is_never_taken_for_good_news() {
    let check = |n, check| CubeMonitor::new().check(&CubeInputs { n, check }).map_err(Violation::is_certain);
    assert_eq!([check(1 << 40, true), check(u64::MAX, false), check(u64::MAX, true)], [Ok(()), Ok(()), Err(false)]);
}

#[test]
fn an_impossible_assumption_breaks_at_once_and_an_absent_one_never() {
    assert_eq!(ImpossibleMonitor::new().check(&ImpossibleInputs { n: 0 }).map_err(Violation::index), Err(1));
    assert_eq!(TrustingMonitor::new().check(&TrustingInputs { n: 0 }), Ok(()));
}
