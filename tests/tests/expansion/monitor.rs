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
    node edges(byte: bool, word: bool, long: bool) returns ()
    contracts requires: G within(255, byte); requires: G within(65_535, word); requires: G within(u32::MAX, long);
    states Only(init); transitions end

    #[kairos(monitor)]
    node settling(step: bool, calm: bool) returns ()
    contracts requires: G (step => within(100, during(2, calm)));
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
fn a_timer_has_the_smallest_type_and_counts_to_its_very_end() {
    let first_breach = |byte, word| {
        let (mut monitor, inputs) = (EdgesMonitor::new(), EdgesInputs { byte, word, long: false });
        (0..100_000).find(|_| monitor.check(&inputs).is_err())
    };
    assert_eq!([first_breach(false, true), first_breach(true, false)], [Some(255), Some(65_535)]);
    assert_eq!(first_breach(true, true), None);
    let fields = size_of::<Result<(), Violation>>() + 3 * size_of::<u16>() + 1 + 2 + 4;
    assert_eq!(size_of::<EdgesMonitor>(), fields.next_multiple_of(align_of::<EdgesMonitor>()));
}

#[test]
fn a_later_deadline_takes_over_when_an_earlier_one_is_met() {
    // The calm of ticks 0 to 2 answers the step of tick 0, and not that of tick 1.
    let mut monitor = SettlingMonitor::new();
    let breach = (0..200).find(|&tick| monitor.check(&SettlingInputs { step: tick < 2, calm: tick < 3 }).is_err());
    assert_eq!(breach, Some(101));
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
