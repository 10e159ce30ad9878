//! Runs the infusion pump on a Cortex-M3, and prints each tick on the debugger's or emulator's console.
#![no_std]
#![no_main]

mod control;
mod recording;

use core::panic::PanicInfo;

use cortex_m_semihosting::{debug, hio};

// The derive on the node reaches these types, so they can go into `defmt::info!` as they are.
const _: () = {
    const fn loggable<T: defmt::Format>() {}
    loggable::<(control::AlarmKeyInputs, control::AlarmKeyOutputs, control::AlarmKeyState)>();
};

#[cortex_m_rt::entry]
fn main() -> ! {
    let finished = hio::hstdout().is_ok_and(|mut console| control::run(recording::samples(), &mut console).is_ok());
    halt(if finished { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE })
}

#[panic_handler]
fn panic(_: &PanicInfo) -> ! {
    halt(debug::EXIT_FAILURE)
}

fn halt(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}
