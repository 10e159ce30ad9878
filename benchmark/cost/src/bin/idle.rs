//! No pump: what the harness costs by itself.
#![no_std]
#![no_main]

use infusion_pump::InfusionPumpOutputs;

#[cortex_m_rt::entry]
fn main() -> ! {
    kairos_cost::run(InfusionPumpOutputs::default, |outputs, _| Ok::<_, core::convert::Infallible>(*outputs))
}
