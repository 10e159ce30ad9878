//! A battery management system, built from nodes that are each proved once.
//!
//! ```text
//! battery ─┬─ protection ─┬─ debounce (twice)
//!          │              └─ hysteresis
//!          ├─ soft_start
//!          └─ contactors
//! ```
//!
//! `cargo kairos verify -p battery` proves each node against its own contract, and that each parent
//! keeps the `requires` of its instances.
#![no_std]
#![deny(missing_docs)]

kairos_runtime::kairos_node! {
    import "kairos/patterns";
    import "contactors.kairos";
    import "protection.kairos";
    import "signals.kairos";

    /// In amperes.
    const FULL_CURRENT: u16 = 200;
    const HOT_CURRENT: u16 = 50;
    /// The ticks for which the precharge resistor can carry a short circuit.
    const PRECHARGE_TIME: u8 = 20;

    function rating(hot: bool): u16 = if hot then HOT_CURRENT else FULL_CURRENT end;

    /// Connects the pack to the bus while the key is on and the cells are well, and tells the load
    /// how much it may draw.
    node battery(
        /// The ignition key is on.
        key: bool,
        /// The service key is turned.
        reset: bool,
        /// The voltage of the fullest cell, in millivolts.
        highest_cell: u16,
        /// The voltage of the emptiest cell, in millivolts.
        lowest_cell: u16,
        /// The temperature of the hottest cell, in degrees Celsius.
        temperature: i16,
        /// The bus has reached the pack's voltage.
        bus_charged: bool,
    ) returns (
        /// Close the negative contactor.
        negative: bool,
        /// Close the precharge relay.
        precharge: bool,
        /// Close the main contactor.
        positive: bool,
        /// What the load may draw, in amperes.
        current_limit: u16,
        /// Run the fan.
        fan: bool,
        /// Light the warning lamp.
        fault: bool,
    )

    locals
        connect, online: bool;
        waited: u8;

    instances
        cells = protection(highest_cell, lowest_cell, temperature, reset);
        ramp = soft_start(if online and may_run() then rating(cells.hot) else 0 end);
        relays = contactors(connect, bus_charged, ramp.level > 0);

    observers
        precharging_for: int = 0 -> if precharge then pre(precharging_for) + 1 else 0 end;
        /// The precharge has timed out, and the key has been on ever since.
        gave_up: bool = false -> key and not fault and (pre(gave_up) or precharging_for >= PRECHARGE_TIME);

    predicate may_run() = key and not cells.tripped;
    predicate excused() = fault or not key or gave_up;

    action publish() {
        negative, precharge, positive := relays.negative, relays.precharge, relays.positive;
        current_limit, fan, fault := ramp.level, cells.hot, cells.tripped;
    }

    contracts
        /// A cell that reads too high twice in a row lights the lamp.
        ensures notices_overcharge: G (highest_cell > CELL_MAX => X (highest_cell > CELL_MAX => fault));
        /// So does one that reads too low.
        ensures notices_deep_discharge: G (lowest_cell < CELL_MIN => X (lowest_cell < CELL_MIN => fault));
        /// The lamp stays lit until the pack is serviced.
        ensures fault_is_latched: latches(fault, reset);
        /// A fault, or the key going off, sheds the load on the same tick.
        ensures sheds_load_at_once: G (fault or not key => current_limit == 0);
        /// On the next tick at the latest, the pack is off the bus.
        ensures disconnects_in_time: responds(fault or not key, not positive and not precharge, 1);
        /// The load draws only through the main contactor, and has a tick to stop before it opens.
        ensures never_opens_under_load: G (current_limit > 0 => during(1, positive));
        /// The main contactor closes only onto a charged bus.
        ensures never_welds: not positive and latches(not positive, bus_charged);
        /// The positive side has one path at a time, and never without the negative side.
        ensures relays_agree: exclusive(precharge, positive) and G (precharge or positive => negative);
        /// A bus that will not charge does not burn the resistor, and is not tried again by itself.
        ensures precharge_times_out: G (precharging_for <= PRECHARGE_TIME and (gave_up => X not precharge));
        /// A hot pack is cooled and spared.
        ensures spares_a_hot_pack: G (temperature >= HOT => fan and current_limit <= HOT_CURRENT);
        /// The load comes on gently, up to the pack's rating.
        ensures load_rises_gently: rises_at_most(current_limit, RAMP_STEP) and G (current_limit <= FULL_CURRENT);
        /// The pack never stays off the bus for two ticks without a reason.
        ensures connects_promptly: X responds(not excused(), precharge or positive or excused(), 1);
        /// The bus gets its full time to charge.
        ensures precharge_is_patient: G (precharge and not excused() => X (precharge or positive));
        /// A connected pack offers current.
        ensures supplies_the_load: responds(positive, current_limit > 0 or not positive or excused(), 1);
        /// It then offers all that it safely can.
        ensures keeps_supplying: X G (
            pre(current_limit) > 0 and not excused() => current_limit == rating(fan).min(pre(current_limit) + RAMP_STEP)
        );

    states
        /// Before the first tick.
        PowerOn(init),
        /// Disconnected, and waiting for the key.
        Standby,
        /// Waiting for the bus to charge.
        Connecting,
        /// Supplying the load.
        Online,
        /// The bus would not charge. The key must go off before the next attempt.
        TimedOut;

    invariants
        in states except {PowerOn}:
            fault == pre(cells.tripped) and current_limit == pre(ramp.level);
            positive == pre(relays.positive) and precharge == pre(relays.precharge);
        in {Standby, TimedOut}: not connect;
        in {Connecting, Online}: connect;
        in Online: online and positive;
        in states except {PowerOn, Online}: not online and current_limit == 0;
        in Connecting: precharging_for == waited and waited < PRECHARGE_TIME and not positive;
        in TimedOut: gave_up;
        in states except {PowerOn, TimedOut}: not gave_up;

    transitions
        PowerOn:
            to Standby { publish(); }
        Standby:
            to Connecting when may_run() { publish(); connect, waited := true, 0; }
            to Standby { publish(); }
        Connecting:
            to Standby when not may_run() { publish(); connect := false; }
            to Online when relays.positive { publish(); online := true; }
            to Connecting when waited + 1 < PRECHARGE_TIME { publish(); waited := waited + 1; }
            to TimedOut { publish(); connect := false; }
        Online:
            to Online when may_run() { publish(); }
            to Standby { publish(); connect, online := false, false; }
        TimedOut:
            to TimedOut when may_run() { publish(); }
            to Standby { publish(); }
    end
}
