//! What verification found: the one model behind the terminal, JSON and HTML reports.

mod cells;
mod record;
mod run;
mod stretch;

use kairos_lang::core::{Clause, Node, NodeId, SiteId, Unit};
use kairos_lang::source::Span;
use kairos_lang::warning::Code;
use serde::Serialize;

pub use self::record::Recording;
pub use self::run::{Counterexample, Entry, Run};
pub use self::stretch::{Fold, Stretch};

/// From best to worst, so that the verdict of a whole is the greatest of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Proved,
    Undecided,
    Vacuous,
    Refuted,
}

#[derive(Clone, Debug)]
pub struct NodeOutcome {
    pub node: NodeId,
    /// By kind, and then by index.
    pub checks: Vec<Check>,
    pub vacuity: Option<Vacuity>,
    pub remarks: Vec<Remark>,
    /// The inferred invariants that the proof needed, as lines of an `invariants` section.
    pub inferred: Vec<String>,
    /// The instances, such as `door` or `cabin.door`, whose bodies the proof had to read.
    pub opened: Vec<String>,
    /// The ticks that the proof's induction is over, if that is more than one.
    pub induction: Option<u32>,
    pub stats: Stats,
    /// Whether the proof came from the cache.
    pub cached: bool,
}

impl NodeOutcome {
    pub fn verdict(&self) -> Verdict {
        let floor = if self.vacuity.is_some() { Verdict::Vacuous } else { Verdict::Proved };
        self.checks.iter().map(Check::verdict).fold(floor, Verdict::max)
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Stats {
    /// Both are absent if some product was too large to build.
    pub product_states: Option<usize>,
    pub summaries: Option<usize>,
    pub goals: usize,
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub struct Check {
    pub subject: Subject,
    /// Counts from 1 within the subject's kind, in source order.
    pub index: usize,
    pub name: Option<String>,
    pub span: Span,
    /// What it is for this check to fail, as in "`total + amount` overflows u8".
    pub failure: String,
    pub finding: Finding,
}

impl Check {
    pub fn verdict(&self) -> Verdict {
        self.finding.verdict()
    }
}

impl Finding {
    pub fn verdict(&self) -> Verdict {
        match self {
            Finding::Proved => Verdict::Proved,
            Finding::Refuted(_) => Verdict::Refuted,
            Finding::Undecided(_) => Verdict::Undecided,
        }
    }
}

/// What a check is about. Clauses and instances are indices into the node's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    Ensures(usize),
    Invariant(usize),
    Safety(SiteId),
    Call { instance: usize, clause: usize },
}

impl Subject {
    pub fn kind(self) -> &'static str {
        match self {
            Subject::Ensures(_) => "ensures",
            Subject::Invariant(_) => "invariant",
            Subject::Safety(_) => "safety",
            Subject::Call { .. } => "call",
        }
    }

    /// The clause that it is about as a check of `node`, unless it is about a place in the code.
    pub fn clause<'u>(self, unit: &'u Unit, node: &'u Node) -> Option<&'u Clause> {
        match self {
            Subject::Ensures(at) => Some(&node.ensures[at]),
            Subject::Invariant(at) => Some(&node.invariants[at].clause),
            Subject::Call { instance, clause } => Some(&unit[node.instances[instance].node].requires[clause]),
            Subject::Safety(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Finding {
    Proved,
    Refuted(Counterexample),
    Undecided(Doubt),
}

#[derive(Clone, Debug)]
pub struct Doubt {
    pub obstacle: Obstacle,
    /// Why there is neither a proof nor a counterexample.
    pub reason: String,
    /// What to try.
    pub help: String,
    pub step: Option<FailedStep>,
    /// No run of up to so many ticks breaks the check.
    pub searched: usize,
}

/// What kept a check from being proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Obstacle {
    Timeout,
    /// A prover gave up or crashed, or accepted a proof that a run contradicts.
    Prover,
    /// No invariants are known under which the check is inductive.
    Induction,
    /// Its proof leans on a check that is not proved.
    Dependency,
    /// The node is vacuous or too large, so no proof was tried.
    NotTried,
}

/// A tick on which the induction fails. No run is known to reach it.
#[derive(Clone, Debug)]
pub struct FailedStep {
    pub state: usize,
    /// An index within `state`; absent if no transition is enabled.
    pub transition: Option<usize>,
    /// Names and values, as the user would write them.
    pub before: Vec<(String, String)>,
    pub inputs: Vec<(String, String)>,
    pub after: Vec<(String, String)>,
}

/// No inputs keep these `requires` for this many ticks.
#[derive(Clone, Debug)]
pub struct Vacuity {
    pub clauses: Vec<usize>,
    pub ticks: usize,
}

/// A warning about a node. It changes no verdict.
#[derive(Clone, Debug)]
pub struct Remark {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// A run that shows it. Each of its ticks keeps the assumptions.
    pub run: Option<Counterexample>,
}
