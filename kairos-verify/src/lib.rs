//! The verifier behind `cargo kairos`: collect, product, obligations, provers, report.
//!
//! Its interface is the command line. The library exports only that command's entry point.

mod append;
mod cache;
mod cli;
mod collect;
mod emit;
mod engine;
mod message;
mod outcome;
mod process;
mod product;
mod regression;
mod render;
mod report;
mod run;
mod tools;

pub use cli::main;
#[cfg(fuzzing)]
pub use engine::fuzzing;
#[cfg(fuzzing)]
pub use run::read_trace;
