//! The generated battery manager at work on the host.

use battery::{Battery, BatteryInputs, BatteryOutputs, BatteryState};

const HEALTHY: BatteryInputs = BatteryInputs {
    key: true,
    reset: false,
    highest_cell: 3_900,
    lowest_cell: 3_850,
    temperature: 25,
    bus_charged: true,
};
const OVERCHARGED: BatteryInputs = BatteryInputs { highest_cell: 4_300, ..HEALTHY };

fn hold(pack: &mut Battery, inputs: BatteryInputs, ticks: usize) -> BatteryOutputs {
    (0..ticks).map(|_| pack.step(inputs)).last().unwrap()
}

fn online() -> Battery {
    let mut pack = Battery::new();
    assert_eq!(hold(&mut pack, HEALTHY, 20).current_limit, 200);
    pack
}

#[test]
fn the_key_precharges_the_bus_and_then_ramps_the_load() {
    let mut pack = Battery::new();
    let out = hold(&mut pack, BatteryInputs { bus_charged: false, ..HEALTHY }, 5);
    assert_eq!((out.negative, out.precharge, out.positive), (true, true, false));
    assert!(pack.step(HEALTHY).positive);
    assert_eq!([HEALTHY; 3].map(|inputs| pack.step(inputs).current_limit), [25, 50, 75]);
}

#[test]
fn one_noisy_reading_changes_nothing() {
    let mut pack = online();
    assert_eq!([OVERCHARGED, HEALTHY, OVERCHARGED].map(|inputs| pack.step(inputs).current_limit), [200; 3]);
}

#[test]
fn an_overcharged_cell_sheds_the_load_and_then_opens_one_side_after_the_other() {
    let mut pack = online();
    let seen =
        [OVERCHARGED; 4].map(|inputs| pack.step(inputs)).map(|out| (out.current_limit, out.positive, out.negative));
    assert_eq!(seen, [(200, true, true), (0, true, true), (0, false, true), (0, false, false)]);

    assert!(hold(&mut pack, HEALTHY, 50).fault);
    pack.step(BatteryInputs { reset: true, ..HEALTHY });
    assert_eq!(hold(&mut pack, HEALTHY, 20).current_limit, 200);
}

#[test]
fn a_shorted_bus_is_tried_once() {
    let mut pack = Battery::new();
    let shorted = BatteryInputs { bus_charged: false, ..HEALTHY };
    assert_eq!((0..100).filter(|_| pack.step(shorted).precharge).count(), 20);
    assert_eq!(pack.state(), BatteryState::TimedOut);
}

#[test]
fn a_hot_pack_is_spared_until_it_is_cool() {
    let mut pack = online();
    let limits = [45, 42, 40].map(|temperature| pack.step(BatteryInputs { temperature, ..HEALTHY }).current_limit);
    assert_eq!(limits, [50, 50, 75]);
}
