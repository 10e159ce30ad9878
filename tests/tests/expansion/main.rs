//! The code that `kairos_node!` generates, at work.

mod agreement;
mod crates;
mod derives;
mod faults;
mod firmware;
mod footprint;
mod fragments;
mod hygiene;
mod instances;
mod mirror;
mod monitor;
mod names;
mod operators;
