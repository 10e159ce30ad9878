//! Seeded inputs: mostly a pump at work, with enough trouble to take every transition.

use infusion_pump::InfusionPumpInputs;

/// Each session starts a new pump.
pub const SESSIONS: u32 = 25;
pub const TICKS: u32 = 40;

pub struct Workload(u32);

impl Workload {
    pub fn new(session: u32) -> Workload {
        Workload(session.wrapping_mul(0x85eb_ca6b))
    }

    /// The inputs of the next tick, after one that left the motor like this. It has no branch, so that it
    /// costs the same whatever the pump does.
    #[inline(never)]
    pub fn next(&mut self, motor: bool) -> InfusionPumpInputs {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let bits = |at: u32, count: u32| (self.0 >> at) % (1 << count);
        InfusionPumpInputs {
            run: bits(29, 3) != 0,
            acknowledge: bits(28, 1) == 0,
            occluded: bits(24, 4) == 0,
            rate: bits(18, 6) as u16,
            rate_limit: 62,
            flow: bits(10, 8) as u16 * u16::from(motor | (bits(5, 5) == 0)),
            volume_limit: 3_500,
        }
    }
}
