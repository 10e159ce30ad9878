//! Controllers with proved temporal contracts.
#![no_std]
