//! Invariants from Spacer. They are guesses like any others, of which a proof keeps those that it needs.

use std::path::Path;

use super::clauses::clauses;
use super::model::read_model;
use super::spacer::{self, Answer, Wanted};
use crate::engine::clock::Clock;
use crate::engine::engines::engine::{Engine, Progress, Reply, Request};
use crate::engine::engines::guess::{Guesses, Problem, Strengthening};
use crate::engine::engines::open::{Instances, with_open_checks};
use crate::engine::kernel::Failure;
use crate::engine::logic::Term;
use crate::engine::model::{Certificate, Owner, Task};
use crate::engine::solver::Solvers;
use crate::outcome::Subject;
use crate::tools::ProverError;

pub struct HornLemmas<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    z3: &'a Path,
    is_done: bool,
    failures: Vec<Failure>,
}

impl<'a> HornLemmas<'a> {
    pub fn new(task: &'a Task<'a>, solvers: &'a Solvers<'a>, z3: &'a Path) -> HornLemmas<'a> {
        HornLemmas { task, solvers, z3, is_done: false, failures: Vec::new() }
    }

    /// Asks about all the open checks together, or else about as many of them as there is time for.
    fn search(&self, request: &Request, certificate: &Certificate, clock: &Clock) -> Result<Found, ProverError> {
        let open = &request.open;
        let mut found = Found { lemmas: vec![Vec::new(); self.task.node.states.len()], is_complete: true };
        let time = clock.share(if open.len() > 1 { 2 } else { 1 });
        if !self.solve(request, certificate, open, &time, &mut found)? && open.len() > 1 {
            found.is_complete = true;
            for (at, &subject) in open.iter().enumerate() {
                self.solve(request, certificate, &[subject], &clock.share((open.len() - at) as u32), &mut found)?;
            }
        }
        Ok(found)
    }

    /// Adds to `found` invariants that prove `checks`, and gives whether there are any.
    fn solve(
        &self,
        request: &Request,
        certificate: &Certificate,
        checks: &[Subject],
        clock: &Clock,
        found: &mut Found,
    ) -> Result<bool, ProverError> {
        if clock.is_over() {
            found.is_complete = false;
            return Ok(false);
        }
        let mut certificate = certificate.clone();
        let others = request.open.iter().filter(|subject| !checks.contains(subject));
        certificate.dropped.extend(others.map(|&subject| Owner::Check(subject)));
        let is_linear = |problem: &Problem| !problem.ticks.iter().any(|tick| tick.has(Term::is_nonlinear));
        let Some(problem) = Problem::new(self.task, &certificate, &request.best.dropped).filter(is_linear) else {
            return Ok(false);
        };
        let answer = spacer::ask(self.z3, &clauses(&problem, checks), Wanted::Model, clock)?;
        found.is_complete &= !matches!(answer, Answer::OutOfTime);
        let Answer::Evidence(model) = answer else { return Ok(false) };
        let lemmas = read_model(&model, &problem.registers, problem.ticks.len()).unwrap_or_default();
        found.lemmas.iter_mut().zip(lemmas).for_each(|(known, new)| known.extend(new));
        Ok(true)
    }
}

struct Found {
    /// For each control state.
    lemmas: Vec<Vec<Term>>,
    /// Whether more time would have found no more.
    is_complete: bool,
}

impl Engine for HornLemmas<'_> {
    fn name(&self) -> &'static str {
        "z3's Horn engine"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let HornLemmas { task, solvers, .. } = *self;
        if self.is_done {
            return Ok(Reply::Exhausted);
        }
        let certificate = with_open_checks(task, request, Instances::Open);
        let Some(problem) = Problem::new(task, &certificate, &request.best.dropped) else {
            return Ok(Reply::Exhausted);
        };
        let clock = request.clock.at_most(request.clock.left() * 3 / 4);
        let found = self.search(request, &certificate, &clock.share(2))?;
        let guesses = Guesses::Given(found.lemmas);
        let failures = &mut self.failures;
        let strengthening = Strengthening { task, solvers, request, all_or_nothing: false, clock, failures };
        let reply =
            if guesses.is_empty() { Reply::Exhausted } else { strengthening.run(certificate, problem, guesses)? };
        Ok(match reply {
            Reply::Exhausted if !found.is_complete => Reply::Paused,
            Reply::Paused => Reply::Paused,
            reply => {
                self.is_done = found.is_complete;
                reply
            }
        })
    }

    fn progress(&mut self) -> Progress {
        Progress { failures: std::mem::take(&mut self.failures), ..Progress::default() }
    }
}
