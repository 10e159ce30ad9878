//! The infusion pump written directly in Rust, with checked arithmetic. Like the generated one, it is left as
//! it was by a fault. What the states have in common is tested once.

use infusion_pump::{InfusionPumpInputs, InfusionPumpOutputs, InfusionPumpState as State};

const DISPLAY_MAX: u32 = 9_999_999;

#[derive(Debug, PartialEq)]
pub struct Overflow;

pub struct PlainPump {
    pub state: State,
    outputs: InfusionPumpOutputs,
}

impl Default for PlainPump {
    fn default() -> PlainPump {
        PlainPump { state: State::PowerOn, outputs: InfusionPumpOutputs { motor: false, alarm: false, infused: 0 } }
    }
}

impl PlainPump {
    #[inline]
    pub fn try_step(&mut self, inputs: InfusionPumpInputs) -> Result<InfusionPumpOutputs, Overflow> {
        let out = &mut self.outputs;
        let total = out.infused.checked_add(u32::from(inputs.flow)).ok_or(Overflow)?;
        let hazard = inputs.occluded || inputs.rate > inputs.rate_limit;
        let wanted = inputs.run && inputs.rate > 0;
        self.state = if hazard || total > inputs.volume_limit || (inputs.flow > 0 && !out.motor) {
            *out = InfusionPumpOutputs { motor: false, alarm: true, infused: total.min(DISPLAY_MAX) };
            State::Tripped
        } else {
            match self.state {
                State::PowerOn | State::Stopped | State::Infusing => {
                    (out.motor, out.infused) = (wanted, total.min(DISPLAY_MAX));
                    if wanted { State::Infusing } else { State::Stopped }
                }
                State::Tripped | State::Unacknowledged if inputs.acknowledge => {
                    out.alarm = false;
                    State::Stopped
                }
                State::Tripped | State::Unacknowledged => State::Unacknowledged,
            }
        };
        Ok(*out)
    }

    #[inline]
    pub fn step(&mut self, inputs: InfusionPumpInputs) -> InfusionPumpOutputs {
        self.try_step(inputs).expect("the volume fits u32")
    }
}
