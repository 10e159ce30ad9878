//! The two pumps whose code cost is compared are the same controller.

#[path = "../cost/src/plain.rs"]
mod plain;
#[path = "../cost/src/workload.rs"]
mod workload;

use std::collections::BTreeSet;

use infusion_pump::{InfusionPump, InfusionPumpInputs};

use self::plain::PlainPump;
use self::workload::{SESSIONS, TICKS, Workload};

/// Steps both pumps on what `next` makes of the motor, and gives the changes of state that they made.
fn agree(ticks: u32, mut next: impl FnMut(bool) -> InfusionPumpInputs) -> BTreeSet<(u8, u8)> {
    let (mut generated, mut plain, mut motor) = (InfusionPump::new(), PlainPump::default(), false);
    let step = |_| {
        let (inputs, before) = (next(motor), generated.state());
        let outputs = generated.step(inputs);
        assert_eq!((outputs, generated.state()), (plain.step(inputs), plain.state), "{inputs:?} in {before:?}");
        motor = outputs.motor;
        (before as u8, generated.state() as u8)
    };
    (0..ticks).map(step).collect()
}

#[test]
fn they_agree_on_the_workload_which_makes_every_change_of_state() {
    let session = |seed| {
        let mut workload = Workload::new(seed);
        agree(TICKS, |motor| workload.next(motor))
    };
    let changes: BTreeSet<_> = (0..SESSIONS).flat_map(session).collect();
    assert_eq!(changes.len(), 5 * 3, "each of the five states has three successors: {changes:?}");
}

#[test]
fn they_agree_on_inputs_that_break_the_assumptions() {
    let (mut workload, mut rng) = (Workload::new(0), fastrand::Rng::with_seed(0));
    agree(100_000, |motor| InfusionPumpInputs {
        flow: if rng.bool() { 0 } else { rng.u16(..) },
        volume_limit: rng.u32(..20_000_000),
        ..workload.next(motor)
    });
}
