//! An infusion pump that stops on a hazard, latches its alarm and keeps a true count of the dose.
//!
//! The node and its contract are in `infusion_pump.kairos`. Prove them with
//! `cargo kairos verify -p infusion-pump`.
#![no_std]
#![deny(missing_docs)]

kairos_runtime::kairos_node! { import "infusion_pump.kairos"; }
