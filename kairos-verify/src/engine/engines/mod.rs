//! The engines. None is trusted: each only proposes certificates and runs, which the kernel then judges.

pub mod accelerate;
mod engine;
pub mod guess;
pub mod horn;
pub mod induct;
pub mod open;
pub mod recast;
pub mod simulate;
pub mod steady;
pub mod unroll;

pub use self::engine::{Engine, Progress, Reply, Request, Run};
