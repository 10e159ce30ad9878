//! A proportional-integral controller in fixed point, which stops integrating while its output is at a limit.
//!
//! Nothing clamps the integral. `cargo kairos verify -p pi-controller` shows that it stays in range all the
//! same, for any readings at all, so that no operation overflows and the output never sticks at a limit.
#![no_std]
#![deny(missing_docs)]

kairos_runtime::kairos_node! {
    /// 1.0, with eight fractional bits.
    const ONE: i32 = 256;
    /// The proportional gain, 1.5.
    const KP: i32 = 384;
    /// The integral gain, 0.125 a tick.
    const KI: i32 = 32;
    /// Full power, in thousandths.
    const MAX_DUTY: i32 = 1000;

    /// Drives a heater, or any other one-way actuator, towards a setpoint.
    node pi_controller(
        /// Regulate. Otherwise the output is off, and the integral is forgotten.
        enable: bool,
        /// The wanted value, in the sensor's units.
        setpoint: i16,
        /// The sensor's reading.
        measured: i16,
    ) returns (
        /// The power to apply, from 0 to 1000 thousandths.
        duty: u16,
        /// The control law asks for more than full power, or less than none.
        saturated: bool,
    )

    locals
        /// In fixed point, with its gain applied.
        integral: i32;

    observers
        error: int = setpoint - measured -> setpoint - measured;
        /// The sum of the errors since `enable`, less those of saturated ticks.
        area: int = (if enable and not saturated then error else 0 end) ->
            if not enable then 0 else pre(area) + (if saturated then 0 else error end) end;
        /// The output of the textbook law, before any limit.
        law: int = (KP + KI) * error -> KP * error + KI * (pre(area) + error);

    action drive(deviation: i32, demand: i32) {
        saturated := demand < 0 or demand > MAX_DUTY * ONE;
        duty := (demand.clamp(0, MAX_DUTY * ONE) / ONE) as u16;
        if not saturated then integral := integral + KI * deviation; end;
    }
    action regulate(deviation: i32) { drive(deviation, (KP + KI) * deviation + integral); }

    contracts
        /// The output always fits the timer's compare register.
        ensures output_in_range: G (duty <= MAX_DUTY);
        /// Disabling the controller switches the output off on the same tick.
        ensures off_when_disabled: G (not enable => duty == 0 and not saturated);
        /// The output is that of the textbook law, cut to its range.
        ensures follows_the_law: G (enable => duty == (law / ONE).clamp(0, MAX_DUTY));
        /// The flag says when the cut makes a difference.
        ensures reports_saturation: G (enable => saturated == (law < 0 or law > MAX_DUTY * ONE));
        /// However long it was at a limit, the output leaves it on the very tick that the error changes sign.
        ensures never_winds_up: G (enable => (error < 0 => duty < MAX_DUTY) and (error > 0 => duty > 0));
        /// At the setpoint, the output holds still.
        ensures holds_at_setpoint: X G (
            enable and pre(enable) and error == 0 and pre(error) == 0 => duty == pre(duty)
        );

    states
        /// Before the first tick.
        Reset(init),
        /// Disabled.
        Off,
        /// Enabled.
        Regulating;

    invariants
        in {Off, Regulating}: integral == KI * area;
        in Off: not pre(enable); duty == 0 and not saturated and integral == 0;
        in Regulating:
            integral >= 0 and integral <= MAX_DUTY * ONE;
            error == 0 => duty == integral / ONE;

    transitions
        Reset:
            to Regulating when enable { regulate(setpoint as i32 - measured as i32); }
            to Off { }
        Off:
            to Regulating when enable { regulate(setpoint as i32 - measured as i32); }
        Regulating:
            to Regulating when enable { regulate(setpoint as i32 - measured as i32); }
            to Off { duty, saturated, integral := 0, false, 0; }
    end
}
