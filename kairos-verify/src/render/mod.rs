//! Shows messages and the outcomes of verification, to people and to programs.

mod findings;
pub mod json;
mod snippet;
mod summary;
mod table;
mod warnings;

use kairos_lang::core::{Clause, Node, Unit};

pub use self::findings::{findings, remarks, vacuity};
pub use self::snippet::draw;
pub use self::summary::{build, status, summary};
pub use self::warnings::settle_warnings;
use crate::collect::Source;
use crate::outcome::{Check, Counterexample, Finding, NodeOutcome, Verdict};
use crate::tools::Toolchain;

/// A node's outcome, with where it came from and what proved it.
#[derive(Debug)]
pub struct Verified<'a> {
    pub source: &'a Source,
    pub outcome: NodeOutcome,
    pub tools: Toolchain,
}

impl Verified<'_> {
    pub fn unit(&self) -> &Unit {
        &self.source.unit
    }

    pub fn node(&self) -> &Node {
        &self.unit()[self.outcome.node]
    }

    /// With as much of its path as tells it from other nodes.
    pub fn name(&self) -> &str {
        self.source.name(self.outcome.node)
    }

    pub fn clause(&self, check: &Check) -> Option<&Clause> {
        check.subject.clause(self.unit(), self.node())
    }

    /// The refuted checks that have a run from start-up.
    pub fn runs(&self) -> impl Iterator<Item = (&Check, &Counterexample)> {
        self.outcome.checks.iter().filter_map(|check| match &check.finding {
            Finding::Refuted(run) if !run.ticks.is_empty() => Some((check, run)),
            _ => None,
        })
    }
}

/// The verdict of a whole run. Nothing is proved by having no nodes.
pub fn verdict(nodes: &[Verified<'_>]) -> Verdict {
    nodes.iter().map(|node| node.outcome.verdict()).max().unwrap_or(Verdict::Undecided)
}
