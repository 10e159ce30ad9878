//! The generated pump at work on the host.

use pca_pump::{Alarm, PcaPump, PcaPumpInputs, PcaPumpState};

/// Nobody touches anything. A bolus is 120 µl, which takes three ticks.
const QUIET: PcaPumpInputs = PcaPumpInputs {
    start: false,
    stop: false,
    clear: false,
    button: false,
    door_open: false,
    occluded: false,
    basal_rate: 2,
    bolus_dose: 120,
    lockout_time: 10,
    dose_limit: 400,
};
const START: PcaPumpInputs = PcaPumpInputs { start: true, ..QUIET };
const DEMAND: PcaPumpInputs = PcaPumpInputs { button: true, ..QUIET };

fn running_pump() -> PcaPump {
    let mut pump = PcaPump::new();
    pump.step(QUIET);
    assert!(pump.step(START).running);
    pump
}

#[test]
fn an_impatient_patient_gets_one_bolus_a_lockout() {
    let mut pump = running_pump();
    assert_eq!([DEMAND, QUIET, QUIET].map(|inputs| pump.step(inputs).bolus), [50, 50, 20]);
    for _ in 0..5 {
        assert!(!pump.step(DEMAND).granted);
        pump.step(QUIET);
    }
    let out = pump.step(DEMAND);
    assert_eq!((out.granted, out.demands, out.doses), (true, 7, 2));
}

#[test]
fn taping_the_button_down_gets_one_bolus() {
    let mut pump = running_pump();
    assert_eq!((0..50).filter(|_| pump.step(DEMAND).granted).count(), 1);
}

#[test]
fn a_stopped_bolus_resumes_where_it_was() {
    let mut pump = running_pump();
    pump.step(DEMAND);
    let out = pump.step(PcaPumpInputs { stop: true, ..QUIET });
    assert_eq!((pump.state(), out.bolus, out.remaining), (PcaPumpState::Paused, 0, 70));
    pump.step(START);
    assert_eq!(pump.step(QUIET).bolus_total, 120);
}

#[test]
fn opening_the_door_drops_the_bolus_but_not_the_lockout() {
    let mut pump = running_pump();
    pump.step(DEMAND);
    let out = pump.step(PcaPumpInputs { door_open: true, ..QUIET });
    assert_eq!((out.alarm, out.remaining), (Alarm::Door, 0));
    pump.step(PcaPumpInputs { clear: true, ..QUIET });
    pump.step(START);
    let out = pump.step(DEMAND);
    assert_eq!((out.running, out.granted), (true, false));
}

#[test]
fn the_therapy_ends_at_the_prescribed_total() {
    let mut pump = running_pump();
    let last = (0..1_000).map(|_| pump.step(QUIET)).find(|out| !out.running).unwrap();
    assert_eq!((last.alarm, last.total), (Alarm::Limit, 400));
}
