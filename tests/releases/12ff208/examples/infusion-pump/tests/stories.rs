//! The generated pump at work on the host.

use infusion_pump::{InfusionPump, InfusionPumpInputs, InfusionPumpMonitor, InfusionPumpState};

/// The nurse asks for 1,000 µl at 100 µl a tick, and nothing has flowed yet.
const STARTING: InfusionPumpInputs = InfusionPumpInputs {
    run: true,
    acknowledge: false,
    occluded: false,
    rate: 100,
    rate_limit: 200,
    flow: 0,
    volume_limit: 1_000,
};
const FLOWING: InfusionPumpInputs = InfusionPumpInputs { flow: 100, ..STARTING };

#[test]
fn an_infusion_runs_until_it_passes_the_prescribed_volume() {
    let mut pump = InfusionPump::new();
    assert!(pump.step(STARTING).motor);
    for tick in 1..=10 {
        let out = pump.step(FLOWING);
        assert_eq!((out.motor, out.infused), (true, 100 * tick));
    }
    let out = pump.step(FLOWING);
    assert_eq!((out.motor, out.alarm, out.infused), (false, true, 1_100));
}

#[test]
fn a_kinked_line_needs_both_straightening_and_the_nurse() {
    let mut pump = InfusionPump::new();
    pump.step(STARTING);
    assert!(pump.step(InfusionPumpInputs { occluded: true, ..FLOWING }).alarm);
    assert!(pump.step(InfusionPumpInputs { occluded: true, acknowledge: true, ..STARTING }).alarm);

    assert!(pump.step(STARTING).alarm);
    assert_eq!(pump.state(), InfusionPumpState::Unacknowledged);

    let out = pump.step(InfusionPumpInputs { acknowledge: true, ..STARTING });
    assert_eq!((out.alarm, out.motor), (false, false));
    assert!(pump.step(STARTING).motor);
}

#[test]
fn a_siphoning_line_sounds_the_alarm_and_is_counted() {
    let out = InfusionPump::new().step(InfusionPumpInputs { run: false, flow: 7, ..STARTING });
    assert_eq!((out.alarm, out.infused), (true, 7));
}

#[test]
fn the_monitor_sees_the_prescription_change_under_a_running_pump() {
    let mut monitor = InfusionPumpMonitor::new();
    assert!(monitor.check(&InfusionPumpInputs { run: false, volume_limit: 500, ..STARTING }).is_ok());
    assert!(monitor.check(&STARTING).is_ok());
    let violation = monitor.check(&InfusionPumpInputs { volume_limit: 500, ..FLOWING }).unwrap_err();
    assert!(violation.to_string().contains("limit_locked_while_running"), "{violation}");
}
