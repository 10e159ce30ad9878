//! Strengthens a certificate with those guesses that its open checks need.

use std::time::Duration;

use super::guesses::Guesses;
use super::problem::Problem;
use super::select::{Effort, Selected, Selection};
use super::visit::Candidate;
use crate::engine::clock::Clock;
use crate::engine::engines::engine::{Reply, Request};
use crate::engine::kernel::Failure;
use crate::engine::model::{Certificate, Lemma, Task};
use crate::engine::solver::{Solvers, Unanswered};
use crate::outcome::Subject;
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

/// A strengthening under way, which an engine keeps from one turn to the next.
pub struct Attempt {
    /// The checks that were open when it began.
    open: Vec<Subject>,
    certificate: Certificate,
    problem: Problem,
    guesses: Guesses,
    selection: Selection,
}

impl Attempt {
    pub fn new(request: &Request, certificate: Certificate, problem: Problem, guesses: Guesses) -> Attempt {
        Attempt { open: request.open.clone(), certificate, problem, guesses, selection: Selection::default() }
    }

    /// Once another engine has decided a check, its certificate is out of date.
    pub fn is_current(&self, request: &Request) -> bool {
        self.open == request.open
    }

    pub fn is_abstract(&self) -> bool {
        self.problem.model.is_abstract
    }
}

impl Strengthening<'_> {
    /// Adds lemmas to `certificate` that should prove some of the open checks, and drops what they will not prove.
    pub fn run(self, certificate: Certificate, problem: Problem, guesses: Guesses) -> Result<Reply, ProverError> {
        let mut attempt = Attempt::new(self.request, certificate, problem, guesses);
        self.resume(&mut attempt, Duration::MAX)
    }

    /// The same, from where `attempt` was left. It pauses too if one query takes longer than `patience`.
    pub fn resume(self, attempt: &mut Attempt, patience: Duration) -> Result<Reply, ProverError> {
        let Attempt { certificate, problem, guesses, selection, .. } = attempt;
        let effort = Effort { solvers: self.solvers, clock: &self.clock, patience };
        loop {
            let failures = match selection.complete(problem, guesses, self.all_or_nothing, &effort)? {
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
            let unproved = &self.request.best.dropped;
            let Some(smaller) = Problem::with_depth(self.task, certificate, unproved, problem.depth) else {
                return Ok(Reply::Exhausted);
            };
            *problem = Problem { registers: std::mem::take(&mut problem.registers), ..smaller };
            selection.unsettle();
        }
        let mut certificate = certificate.clone().with_depth(certificate.depth.max(problem.depth), self.task.node);
        let mut needed = self.pruned(problem, &selection.needed())?;
        needed.sort_by_key(|guess| guess.state);
        let lemma = |Candidate { state, formula }| Lemma { state, formula: formula.one_tick_earlier() };
        certificate.lemmas.extend(needed.into_iter().map(lemma));
        Ok(Reply::Certificate(certificate))
    }

    /// Selects again among the guesses that were needed, which leaves out those that only helped on the way.
    fn pruned(&self, problem: &Problem, needed: &[Candidate]) -> Result<Vec<Candidate>, ProverError> {
        if needed.is_empty() {
            return Ok(Vec::new());
        }
        let mut by_state = vec![Vec::new(); problem.ticks.len()];
        needed.iter().for_each(|guess| by_state[guess.state].push(guess.formula));
        let clock = self.request.clock.share(4).at_most(PRUNING);
        let effort = Effort { solvers: self.solvers, clock: &clock, patience: PRUNING };
        let mut selection = Selection::default();
        Ok(match selection.complete(problem, &mut Guesses::Given(by_state), true, &effort)? {
            Selected::AllBut(failures) if failures.is_empty() => selection.needed(),
            _ => needed.to_vec(),
        })
    }
}
