//! Guesses invariants from simulated runs, and keeps an inductive set of those that a proof needs.
//!
//! Guesses are formulas over the registers, the values that a tick finds left by earlier ones.

mod affine;
mod guesses;
mod probes;
mod problem;
mod region;
mod scale;
mod select;
mod strengthen;
mod visit;
mod vocabulary;

pub use self::guesses::Guesses;
pub use self::problem::Problem;
pub use self::strengthen::Strengthening;
use super::engine::{Engine, Progress, Reply, Request};
use super::open::{Instances, with_open_checks};
use super::simulate::SharedExploration;
use crate::engine::kernel::Failure;
use crate::engine::model::Task;
use crate::engine::solver::Solvers;
use crate::tools::ProverError;

/// The forms of the guesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Templates {
    /// For each control state: literals, bounds, linear equalities and congruences.
    Simple,
    /// The same under a condition, such as the state of an automaton, and clauses of two literals.
    Conditional,
}

pub struct Guess<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    exploration: &'a SharedExploration,
    templates: Templates,
    instances: Instances,
    is_done: bool,
    failures: Vec<Failure>,
}

impl<'a> Guess<'a> {
    pub fn new(
        task: &'a Task<'a>,
        solvers: &'a Solvers<'a>,
        exploration: &'a SharedExploration,
        templates: Templates,
        instances: Instances,
    ) -> Guess<'a> {
        Guess { task, solvers, exploration, templates, instances, is_done: false, failures: Vec::new() }
    }
}

impl Engine for Guess<'_> {
    fn name(&self) -> &'static str {
        "inference"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let Guess { task, solvers, .. } = *self;
        if self.is_done {
            return Ok(Reply::Exhausted);
        }
        let certificate = with_open_checks(task, request, self.instances);
        let Some(problem) = Problem::new(task, &certificate, &request.best.dropped) else {
            return Ok(Reply::Exhausted);
        };
        let is_conditional = self.templates == Templates::Conditional;
        let exploration = self.exploration.with_arrays(task, certificate.arrays, &request.clock);
        let guesses = Guesses::learn(&problem, exploration, is_conditional);
        let all_or_nothing = is_conditional && problem.model.is_abstract;
        let clock = request.clock.at_most(request.clock.left() * 3 / 4);
        let strengthening =
            Strengthening { task, solvers, request, all_or_nothing, clock, failures: &mut self.failures };
        let reply = strengthening.run(certificate, problem, guesses)?;
        self.is_done = !matches!(reply, Reply::Paused);
        Ok(reply)
    }

    fn progress(&mut self) -> Progress {
        Progress { failures: std::mem::take(&mut self.failures), ..Progress::default() }
    }
}
