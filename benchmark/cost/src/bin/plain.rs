//! The pump written directly in Rust.
#![no_std]
#![no_main]

use kairos_cost::plain::PlainPump;

#[cortex_m_rt::entry]
fn main() -> ! {
    kairos_cost::run(PlainPump::default, kairos_cost::tick!())
}
