//! The interlocking of a passing loop on a single-track railway.
//!
//! The layout, the node and its contract are in `interlocking.kairos`. Prove them with
//! `cargo kairos verify -p interlocking`.
#![no_std]
#![deny(missing_docs)]

kairos_runtime::kairos_node! { import "interlocking.kairos"; }
