//! Strengthens a certificate with those guesses that its open checks need.

use std::time::Duration;

use super::guesses::Guesses;
use super::problem::Problem;
use super::select::{Selected, Selection};
use crate::engine::clock::Clock;
use crate::engine::engines::engine::{Reply, Request};
use crate::engine::kernel::Failure;
use crate::engine::logic::Term;
use crate::engine::model::{Certificate, Lemma, Task};
use crate::engine::solver::{Solvers, Unanswered};
use crate::tools::ProverError;

/// How long to spend on leaving out the lemmas that a proof can do without.
const PRUNING: Duration = Duration::from_secs(2);

pub struct Strengthening<'a> {
    pub task: &'a Task<'a>,
    pub solvers: &'a Solvers<'a>,
    pub request: &'a Request,
    /// Whether to give up as soon as one check fails, because something stronger comes next anyway.
    pub all_or_nothing: bool,
    pub clock: Clock,
    /// It hears why each goal fails that does.
    pub failures: &'a mut Vec<Failure>,
}

impl Strengthening<'_> {
    /// Adds lemmas to `certificate` that should prove some of the open checks, and drops what they will not prove.
    pub fn run(
        self,
        mut certificate: Certificate,
        mut problem: Problem,
        mut guesses: Guesses,
    ) -> Result<Reply, ProverError> {
        let mut selection = Selection::new(&problem);
        loop {
            let failures =
                match selection.complete(self.solvers, &problem, &mut guesses, self.all_or_nothing, &self.clock)? {
                    Selected::AllBut(failures) if failures.is_empty() => break,
                    Selected::AllBut(failures) => failures,
                    Selected::NotAll => return Ok(Reply::Exhausted),
                    Selected::Unanswered(Unanswered::OutOfTime) => return Ok(Reply::Paused),
                    Selected::Unanswered(_) => return Ok(Reply::GaveUp),
                };
            certificate.dropped.extend(failures.iter().map(|failure| failure.owner));
            self.failures.extend(failures);
            if !self.request.open.iter().any(|&subject| certificate.claims(subject)) {
                return Ok(Reply::Exhausted);
            }
            let Some(smaller) = Problem::new(self.task, &certificate, &self.request.best.dropped) else {
                return Ok(Reply::Exhausted);
            };
            problem = Problem { registers: problem.registers, ..smaller };
        }
        for (state, needed) in self.pruned(&problem, selection.needed)?.into_iter().enumerate() {
            certificate
                .lemmas
                .extend(needed.into_iter().map(|guess| Lemma { state, formula: guess.one_tick_earlier() }));
        }
        Ok(Reply::Certificate(certificate))
    }

    /// Selects again among the guesses that were needed, which leaves out those that only helped on the way.
    fn pruned(&self, problem: &Problem, needed: Vec<Vec<Term>>) -> Result<Vec<Vec<Term>>, ProverError> {
        let mut selection = Selection::new(problem);
        let mut given = Guesses::Given(needed.clone());
        Ok(match selection.complete(self.solvers, problem, &mut given, true, &self.clock.at_most(PRUNING))? {
            Selected::AllBut(failures) if failures.is_empty() => selection.needed,
            _ => needed,
        })
    }
}
