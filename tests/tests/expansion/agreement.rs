//! The compiled code against the interpreter, tick by tick, on random inputs.

use std::collections::HashSet;
use std::fmt::Debug;

use kairos_lang::interpreter::{Machine, Stop};
use kairos_runtime::{FaultKind, Node};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::mirror;

kairos_runtime::kairos_node! { import "nodes/workout.kairos"; }

/// Steps both, and gives the kinds of fault that they met.
fn agree<N>(name: &str) -> HashSet<FaultKind>
where
    N: Node<Inputs: DeserializeOwned, Outputs: Serialize, State: Debug> + Default + Clone + PartialEq + Debug,
{
    let (unit, id) = mirror::load("workout", name);
    let (mut rng, mut kinds) = (fastrand::Rng::with_seed(kairos_tests::seed()), HashSet::new());
    let start = Machine::new(&unit, id).unwrap();
    for _ in 0..kairos_tests::scaled(200) {
        let (mut compiled, mut machine) = (N::default(), start.clone());
        for _ in 0..50 {
            let cells = mirror::random_cells(&unit, &unit[id].inputs, &mut rng);
            let inputs = mirror::record(&unit, &unit[id].inputs, &cells);
            let before = compiled.clone();
            let outcome = compiled.try_step(serde_json::from_value(inputs.clone()).unwrap());
            match (outcome, machine.step(&cells).stop) {
                (Ok(outputs), None) => {
                    let expected = mirror::record(&unit, &unit[id].outputs, machine.outputs());
                    assert_eq!(serde_json::to_value(outputs).unwrap(), expected, "{inputs} on {before:?}");
                }
                (Err(fault), Some(Stop::Fault(site))) => {
                    let expected = (mirror::fault_kind(unit[site].kind), unit[site].span.line);
                    assert_eq!((fault.kind(), fault.line()), expected, "{inputs} on {before:?}");
                    assert_eq!(compiled, before, "{fault} changed the node, on {inputs}");
                    kinds.insert(fault.kind());
                }
                (outcome, stop) => panic!("{:?} against {stop:?}, for {inputs} on {before:?}", outcome.err()),
            }
            assert_eq!(format!("{:?}", compiled.state()), unit[id].states[machine.state()].name.text);
        }
    }
    kinds
}

#[test]
fn every_statement_runs_and_faults_as_the_interpreter_says() {
    assert_eq!(agree::<Workout>("workout").len(), 5, "every kind of fault should occur");
}

#[test]
fn instances_run_and_fault_as_the_interpreter_says() {
    assert_eq!(agree::<Family>("family"), [FaultKind::DivisionByZero, FaultKind::Overflow].into());
}

#[test]
fn only_checks_that_cannot_fire_are_left_out() {
    let expected = [FaultKind::Overflow, FaultKind::IndexOutOfBounds, FaultKind::LossyCast];
    assert_eq!(agree::<Margins>("margins"), expected.into());
}
