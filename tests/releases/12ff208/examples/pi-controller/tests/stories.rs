//! The generated controller at work on the host.

use pi_controller::{PiController, PiControllerInputs};

fn reading(measured: i16) -> PiControllerInputs {
    PiControllerInputs { enable: true, setpoint: 600, measured }
}

#[test]
fn an_oven_settles_at_its_setpoint() {
    let mut controller = PiController::new();
    // In sixteenths. Each tick it moves a sixteenth of the way to the duty.
    let mut heat = 0;
    for _ in 0..500 {
        heat += controller.step(reading(heat / 16)).duty.cast_signed() - heat / 16;
    }
    assert_eq!(heat / 16, 600);
}

#[test]
fn a_long_time_at_full_power_leaves_nothing_to_unwind() {
    let mut controller = PiController::new();
    let stuck = (0..100_000).map(|_| controller.step(reading(20))).last().unwrap();
    assert_eq!((stuck.duty, stuck.saturated), (1_000, true));
    assert!(controller.step(reading(601)).duty < 100);
}

#[test]
fn a_broken_sensor_overflows_nothing() {
    let mut controller = PiController::new();
    assert_eq!(controller.step(PiControllerInputs { setpoint: i16::MAX, ..reading(i16::MIN) }).duty, 1_000);
    assert_eq!(controller.step(PiControllerInputs { setpoint: i16::MIN, ..reading(i16::MAX) }).duty, 0);
}
