//! The control loop. It touches no hardware, so it runs on a host as well.

use core::fmt::{self, Write};

use infusion_pump::{InfusionPump, InfusionPumpInputs, InfusionPumpMonitor};

kairos_runtime::kairos_node! {
    /// Reports a press once the key has been down for two ticks, and only once however long it is held.
    #[derive(defmt::Format)]
    node alarm_key(down: bool) returns (pressed: bool)
    contracts
        ensures ignores_bounce: not pressed and X G (pressed => down and pre(down));
        ensures once_a_press: G (pressed => X (not pressed W not down));
    states Up(init), Bouncing, Held;
    invariants
        in Bouncing: pre(down) and not pressed;
    transitions
        Up:
            to Bouncing when down { pressed := false; }
            to Up { pressed := false; }
        Bouncing:
            to Held when down { pressed := true; }
            to Up { }
        Held:
            to Held when down { pressed := false; }
            to Up { pressed := false; }
    end
}

/// Steps the pump over `samples` and logs each tick, until its proof no longer applies.
pub fn run(samples: impl Iterator<Item = InfusionPumpInputs>, log: &mut impl Write) -> fmt::Result {
    let (mut key, mut monitor, mut pump) = (AlarmKey::new(), InfusionPumpMonitor::new(), InfusionPump::new());
    for (tick, mut inputs) in samples.enumerate() {
        inputs.acknowledge = key.try_step(AlarmKeyInputs { down: inputs.acknowledge }).is_ok_and(|key| key.pressed);
        if let Err(violation) = monitor.check(&inputs) {
            return writeln!(log, "{tick:2} shut down: {violation}");
        }
        match pump.try_step(inputs) {
            Ok(outputs) => writeln!(log, "{tick:2} {:?}: {outputs:?}", pump.state())?,
            Err(fault) => return writeln!(log, "{tick:2} shut down: {fault}"),
        }
    }
    Ok(())
}
