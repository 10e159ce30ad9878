//! The pump that the macro generates.
#![no_std]
#![no_main]

use infusion_pump::InfusionPump;

#[cortex_m_rt::entry]
fn main() -> ! {
    kairos_cost::run(InfusionPump::new, kairos_cost::tick!())
}
