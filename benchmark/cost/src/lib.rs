//! The harness that all images share, so that they differ only in the controller.
#![no_std]

pub mod plain;
pub mod workload;

use core::hint::black_box;

use cortex_m_semihosting::debug;
use infusion_pump::{InfusionPumpInputs, InfusionPumpOutputs};

/// The method under test, of either pump.
#[cfg(not(feature = "panicking"))]
#[macro_export]
macro_rules! tick {
    () => {
        |pump, inputs| pump.try_step(inputs)
    };
}

#[cfg(feature = "panicking")]
#[macro_export]
macro_rules! tick {
    () => {
        |pump, inputs| Ok::<_, core::convert::Infallible>(pump.step(inputs))
    };
}

/// Runs the workload and exits. The optimizer sees neither the pump's state nor its inputs.
pub fn run<P, F>(new: fn() -> P, tick: fn(&mut P, InfusionPumpInputs) -> Result<InfusionPumpOutputs, F>) -> ! {
    for session in 0..workload::SESSIONS {
        let mut pump = new();
        let mut inputs = workload::Workload::new(session);
        let mut motor = false;
        for _ in 0..workload::TICKS {
            match black_box(tick)(black_box(&mut pump), black_box(inputs.next(motor))) {
                Ok(outputs) => motor = outputs.motor,
                Err(_) => halt(debug::EXIT_FAILURE),
            }
        }
    }
    halt(debug::EXIT_SUCCESS)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    halt(debug::EXIT_FAILURE)
}

fn halt(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}
