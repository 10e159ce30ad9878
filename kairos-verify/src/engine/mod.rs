//! Proves nodes.

use std::time::Duration;

use kairos_lang::core::{NodeId, Unit};

use crate::cache::Cache;
use crate::outcome::NodeOutcome;
use crate::tools::{ProverError, Toolchain};

#[derive(Clone, Debug)]
pub struct Settings {
    pub tools: Toolchain,
    /// For each node.
    pub timeout: Duration,
    pub jobs: usize,
    /// The most ticks that a counterexample may have.
    pub depth: usize,
    pub infer: bool,
    pub cache: Option<Cache>,
}

/// Verifies the chosen nodes of each unit and all that they contain. `finished` hears of each node as it
/// ends. The result has one list for each unit, in the order of the unit's nodes.
pub fn verify(
    _work: &[(&Unit, Vec<NodeId>)],
    _settings: &Settings,
    _finished: &(dyn Fn(&Unit, NodeId) + Sync),
) -> Result<Vec<Vec<NodeOutcome>>, ProverError> {
    todo!()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    WhyMl,
    Smt2,
}

/// The obligations of the chosen nodes and all that they contain, as one file. With `settings`, they
/// hold the invariants that inference finds and the instances that must be opened.
pub fn obligations(
    _work: &[(&Unit, Vec<NodeId>)],
    _dialect: Dialect,
    _settings: Option<&Settings>,
) -> Result<String, ProverError> {
    todo!()
}
