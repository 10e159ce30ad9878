//! An infusion pump.
#![no_std]
