//! What the user may choose about a verification.

use std::time::Duration;

use crate::cache::Cache;
use crate::tools::Toolchain;

#[derive(Clone, Debug)]
pub struct Settings {
    pub tools: Toolchain,
    /// For each node.
    pub timeout: Duration,
    pub jobs: usize,
    /// The most ticks that a counterexample may have.
    pub depth: usize,
    /// The k of the k-induction that a proof starts with.
    pub induction: u32,
    pub infer: bool,
    pub cache: Option<Cache>,
}
