//! What the sensors and keys read on each tick. It stands in for the pins of a real board.

use infusion_pump::InfusionPumpInputs as Inputs;

/// An infusion that a blocked line interrupts, and that ends when the flow meter fails.
pub fn samples() -> impl Iterator<Item = Inputs> {
    let ready = Inputs { rate: 120, rate_limit: 200, volume_limit: 5_000, ..Inputs::default() };
    let started = Inputs { run: true, ..ready };
    let flowing = Inputs { flow: 120, ..started };
    let key_down = Inputs { acknowledge: true, ..started };
    let stretches = [
        (ready, 2),
        (started, 1),
        (flowing, 3),
        (Inputs { occluded: true, flow: 35, ..started }, 1),
        (Inputs { occluded: true, ..started }, 1),
        (key_down, 1),
        (started, 1),
        (key_down, 3),
        (flowing, 2),
        (Inputs { flow: u16::MAX, ..started }, 2),
    ];
    stretches.into_iter().flat_map(|(inputs, ticks)| core::iter::repeat_n(inputs, ticks))
}
