//! Controllers with proved temporal contracts, for `no_std` firmware.
//!
//! Write a controller and its contract inside [`kairos_node!`]. The macro turns it into a plain struct
//! that you step once a tick, and `cargo kairos verify` proves that the struct keeps the contract and
//! never faults. The contract costs no flash and no RAM.
//!
//! ```
//! kairos_runtime::kairos_node! {
//!     /// Heats below 18 °C, and goes on until 22 °C.
//!     #[kairos(monitor)]
//!     node heat_pump(temp: i16, enable: bool) returns (on: bool)
//!     contracts
//!         requires sensor_works: G (temp >= -40 and temp <= 125);
//!         ensures: G (on => enable and temp < 22);
//!     states Idle(init), Heating;
//!     transitions
//!         Idle:
//!             to Heating when enable and temp < 18 { on := true; }
//!         Heating:
//!             to Idle when not enable or temp >= 22 { on := false; }
//!     end
//! }
//!
//! let mut pump = HeatPump::new();
//! assert!(pump.step(HeatPumpInputs { temp: 17, enable: true }).on);
//! assert_eq!(pump.try_step(HeatPumpInputs { temp: 22, enable: true }), Ok(HeatPumpOutputs { on: false }));
//! assert_eq!(pump.state(), HeatPumpState::Idle);
//!
//! // The proof holds while the inputs keep the `requires`. The monitor tells when they stop.
//! let mut monitor = HeatPumpMonitor::new();
//! let violation = monitor.check(&HeatPumpInputs { temp: 900, enable: true }).unwrap_err();
//! assert_eq!(violation.name(), Some("sensor_works"));
//! ```
#![no_std]
#![deny(missing_docs)]

mod fault;
#[doc(hidden)]
pub mod support;
mod violation;

pub use kairos_node_macros::kairos_node;

pub use crate::fault::{Fault, FaultKind};
pub use crate::violation::Violation;

/// A controller that advances one tick at a time. Every struct that [`kairos_node!`] generates for a node
/// implements it, and has the same methods of its own, so only generic code needs this trait.
pub trait Node {
    /// What one tick samples.
    type Inputs;
    /// What one tick yields.
    type Outputs;
    /// The control states.
    type State;

    /// Runs one tick. It never panics.
    ///
    /// # Errors
    /// A fault leaves the node as it was. The proof ends there: nothing is promised of later ticks.
    fn try_step(&mut self, inputs: Self::Inputs) -> Result<Self::Outputs, Fault>;

    /// Runs one tick.
    ///
    /// # Panics
    /// On a fault, in debug and release builds alike.
    #[track_caller]
    fn step(&mut self, inputs: Self::Inputs) -> Self::Outputs {
        match self.try_step(inputs) {
            Ok(outputs) => outputs,
            Err(fault) => stop(fault),
        }
    }

    /// The control state after the latest tick.
    fn state(&self) -> Self::State;
}

#[cold]
#[track_caller]
fn stop(fault: Fault) -> ! {
    panic!("{fault}")
}
