//! What the portfolio asks of an engine, and what an engine may give back.

use crate::engine::clock::Clock;
use crate::engine::kernel::Failure;
use crate::engine::model::{Certificate, Stimulus};
use crate::outcome::Subject;
use crate::tools::ProverError;

/// One method of proving or refuting checks. It is asked again and again, and may keep its state in between.
pub trait Engine: Send {
    /// What a message calls it, as in "bounded model checking".
    fn name(&self) -> &'static str;

    /// An error retires this engine, and the others go on.
    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError>;

    /// What it has found out that may explain an undecided check.
    fn progress(&mut self) -> Progress {
        Progress::default()
    }
}

#[derive(Clone)]
pub struct Request {
    /// The checks that are neither proved nor refuted.
    pub open: Vec<Subject>,
    /// The checks that are refuted by a run that may not be a shortest one.
    pub shortenable: Vec<Subject>,
    /// The best certificate so far. The kernel has found it inductive.
    pub best: Certificate,
    /// An engine that can pause does so once this is over.
    pub turn: Clock,
    /// Nothing may go on after this.
    pub clock: Clock,
    /// For one question to a solver that can be asked again in a later turn. It lasts a few turns, and ends as
    /// soon as some check is decided, since the question is easier without that check.
    pub question: Clock,
}

pub enum Reply {
    Certificate(Certificate),
    Run(Run),
    /// Its turn or its time is over, and it has more to try.
    Paused,
    /// It has tried all that it can.
    Exhausted,
    /// Its solver answered `unknown`.
    GaveUp,
}

/// Inputs that should break a check. They may go on beyond the tick that does.
pub struct Run {
    pub subject: Subject,
    pub stimulus: Stimulus,
    pub is_shortest: bool,
}

#[derive(Default)]
pub struct Progress {
    /// No run of so many ticks breaks an open check.
    pub safe_ticks: usize,
    /// Counterexamples to induction that withstand all the lemmas that the engine knows.
    pub failures: Vec<Failure>,
}
