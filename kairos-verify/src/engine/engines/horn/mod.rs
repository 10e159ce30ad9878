//! Asks z3's Horn-clause engine, Spacer, for invariants.

mod clauses;
pub mod model;

use std::path::Path;

use self::clauses::clauses;
use self::model::read_model;
use super::engine::{Engine, Progress, Reply, Request};
use super::guess::{Guesses, Problem, Strengthening};
use super::open::{Instances, with_open_checks};
use crate::engine::clock::Clock;
use crate::engine::kernel::Failure;
use crate::engine::logic::Term;
use crate::engine::model::{Certificate, Owner, Task};
use crate::engine::solver::{Link, Solvers};
use crate::outcome::Subject;
use crate::tools::{Prover, ProverError};

pub struct Horn<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    z3: &'a Path,
    is_done: bool,
    failures: Vec<Failure>,
}

impl<'a> Horn<'a> {
    pub fn new(task: &'a Task<'a>, solvers: &'a Solvers<'a>, z3: &'a Path) -> Horn<'a> {
        Horn { task, solvers, z3, is_done: false, failures: Vec::new() }
    }

    /// For each state, guesses for all the open checks together, or else for as many of them as there is time for.
    fn lemmas(&self, request: &Request, certificate: &Certificate, clock: &Clock) -> Vec<Vec<Term>> {
        let open = &request.open;
        if let Some(lemmas) = self.solve(request, certificate, open, &clock.share(if open.len() > 1 { 2 } else { 1 })) {
            return lemmas;
        }
        let mut lemmas = vec![Vec::new(); self.task.node.states.len()];
        for (at, &subject) in open.iter().enumerate().take_while(|_| open.len() > 1 && !clock.is_over()) {
            let found = self.solve(request, certificate, &[subject], &clock.share((open.len() - at) as u32));
            lemmas.iter_mut().zip(found.into_iter().flatten()).for_each(|(lemmas, found)| lemmas.extend(found));
        }
        lemmas
    }

    fn solve(
        &self,
        request: &Request,
        certificate: &Certificate,
        checks: &[Subject],
        clock: &Clock,
    ) -> Option<Vec<Vec<Term>>> {
        let mut certificate = certificate.clone();
        let others = request.open.iter().filter(|subject| !checks.contains(subject));
        certificate.dropped.extend(others.map(|&subject| Owner::Check(subject)));
        let problem = Problem::new(self.task, &certificate, &request.best.dropped)?;
        if problem.ticks.iter().any(|tick| tick.has(Term::is_nonlinear)) {
            return None;
        }
        let mut link = Link::start(Prover::Z3, self.z3).ok()?;
        link.send(&clauses(&problem, checks));
        link.ask("(check-sat)", clock, |line| line == "sat").ok()??;
        let reply = link.ask("(get-model)", clock, |line| line.starts_with('(')).ok()??;
        read_model(&reply, &problem.registers, problem.ticks.len())
    }
}

impl Engine for Horn<'_> {
    fn name(&self) -> &'static str {
        "z3's Horn engine"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let Horn { task, solvers, .. } = *self;
        if std::mem::replace(&mut self.is_done, true) {
            return Ok(Reply::Exhausted);
        }
        let certificate = with_open_checks(task, request, Instances::Open);
        let Some(problem) = Problem::new(task, &certificate, &request.best.dropped) else {
            return Ok(Reply::Exhausted);
        };
        let clock = request.clock.at_most(request.clock.left() * 3 / 4);
        let guesses = Guesses::Given(self.lemmas(request, &certificate, &clock.share(2)));
        if guesses.is_empty() {
            return Ok(Reply::Exhausted);
        }
        let failures = &mut self.failures;
        Strengthening { task, solvers, request, all_or_nothing: false, clock, failures }.run(
            certificate,
            problem,
            guesses,
        )
    }

    fn progress(&mut self) -> Progress {
        Progress { failures: std::mem::take(&mut self.failures), ..Progress::default() }
    }
}
