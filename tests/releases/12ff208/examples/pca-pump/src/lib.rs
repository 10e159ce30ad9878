//! A pump for patient-controlled analgesia: basal rate, bolus, lockout, alarms and audit totals.
//!
//! The node and its contract are in `pca_pump.kairos`. Prove them with `cargo kairos verify -p pca-pump`.
#![no_std]
#![deny(missing_docs)]

kairos_runtime::kairos_node! { import "pca_pump.kairos"; }
