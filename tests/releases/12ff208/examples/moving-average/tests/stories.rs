//! The generated filter at work on the host.

use moving_average::{MovingAverage, MovingAverageInputs};

fn filtered<const N: usize>(filter: &mut MovingAverage, samples: [i16; N]) -> [i16; N] {
    samples.map(|sample| filter.step(MovingAverageInputs { sample, restart: false }).average)
}

#[test]
fn a_step_becomes_a_ramp() {
    assert_eq!(filtered(&mut MovingAverage::new(), [20, 100, 100, 100, 100, 100]), [20, 40, 60, 80, 100, 100]);
}

#[test]
fn a_sensor_that_swings_from_rail_to_rail_overflows_nothing() {
    let (low, high) = (i16::MIN, i16::MAX);
    assert_eq!(filtered(&mut MovingAverage::new(), [low, high, high, high, high]), [low, -16_384, 0, 16_383, high]);
}

#[test]
fn a_restart_forgets_the_old_channel() {
    let mut filter = MovingAverage::new();
    filtered(&mut filter, [900, 910, 920]);
    assert_eq!(filter.step(MovingAverageInputs { sample: -8, restart: true }).average, -8);
    assert_eq!(filtered(&mut filter, [0]), [-6]);
}
