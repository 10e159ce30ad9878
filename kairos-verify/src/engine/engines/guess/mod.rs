//! Guesses invariants from simulated runs, and keeps an inductive set of those that a proof needs.
//!
//! Guesses are formulas over the registers, the values that a tick finds left by earlier ones.

mod affine;
mod cone;
mod guesses;
mod linear;
mod motion;
mod probes;
mod problem;
mod region;
mod ring;
mod scale;
mod select;
mod strengthen;
mod upstream;
mod visit;
mod vocabulary;

use std::time::Duration;

pub use self::guesses::{Guesses, Templates};
pub use self::problem::Problem;
pub use self::strengthen::{Attempt, Strengthening};
use super::engine::{Engine, Progress, Reply, Request};
use super::open::{Instances, with_open_checks};
use super::simulate::SharedExploration;
use crate::engine::kernel::Failure;
use crate::engine::model::Task;
use crate::engine::solver::Solvers;
use crate::tools::ProverError;

/// Guessing succeeds more often than the engines after it, and takes many queries for each control state. So its
/// first try overruns the turn: by this much, and that for each state.
const FIRST_TRY: Duration = Duration::from_millis(1500);
const FIRST_TRY_A_STATE: Duration = Duration::from_millis(400);
/// Simple guesses are few, so a solver that keeps answering soon gets through them. They get so many times as long.
const SIMPLE_TRIES: u32 = 3;
/// A try also ends when one query takes this part of the usual time.
const LONGEST_QUERY: u32 = 2;

pub struct Guess<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    exploration: &'a SharedExploration,
    /// The templates that it has yet to finish with, in order.
    stages: &'a [Templates],
    instances: Instances,
    /// With the first of the stages, if that has paused.
    attempt: Option<Attempt>,
    failures: Vec<Failure>,
    has_given_up: bool,
    /// How long its next try may take. It doubles with each pause.
    allowance: Duration,
}

impl<'a> Guess<'a> {
    pub fn new(
        task: &'a Task<'a>,
        solvers: &'a Solvers<'a>,
        exploration: &'a SharedExploration,
        stages: &'a [Templates],
        instances: Instances,
    ) -> Guess<'a> {
        let allowance = FIRST_TRY + FIRST_TRY_A_STATE * task.node.states.len() as u32;
        Guess {
            task,
            solvers,
            exploration,
            stages,
            instances,
            attempt: None,
            failures: Vec::new(),
            has_given_up: false,
            allowance,
        }
    }

    fn begin(&self, templates: Templates, request: &Request) -> Option<Attempt> {
        let certificate = with_open_checks(self.task, request, self.instances);
        let problem = Problem::new(self.task, &certificate, &request.best.dropped)?;
        let exploration = self.exploration.with_arrays(self.task, certificate.arrays, &request.clock);
        let guesses = Guesses::learn(&problem, exploration, templates);
        guesses.adds_to_earlier_templates().then(|| Attempt::new(request, certificate, problem, guesses))
    }
}

impl Engine for Guess<'_> {
    fn name(&self) -> &'static str {
        "inference"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let Guess { task, solvers, .. } = *self;
        let fair = |time: Duration| time.min(request.clock.left() * 2 / 3).max(request.turn.left());
        while let [templates, later @ ..] = self.stages {
            let paused = self.attempt.take().filter(|attempt| attempt.is_current(request));
            let Some(mut attempt) = paused.or_else(|| self.begin(*templates, request)) else { break };
            let all_or_nothing = *templates > Templates::Simple && attempt.is_abstract();
            let tries = if *templates == Templates::Simple { SIMPLE_TRIES } else { 1 };
            let clock = request.clock.at_most(fair(self.allowance.saturating_mul(tries)));
            let failures = &mut self.failures;
            let strengthening = Strengthening { task, solvers, request, all_or_nothing, clock, failures };
            let reply = strengthening.resume(&mut attempt, fair(self.allowance / LONGEST_QUERY))?;
            if let Reply::Paused = reply {
                self.attempt = Some(attempt);
                self.allowance = self.allowance.saturating_mul(2);
                return Ok(reply);
            }
            self.stages = later;
            match reply {
                Reply::Exhausted => {}
                Reply::GaveUp => self.has_given_up = true,
                reply => return Ok(reply),
            }
        }
        Ok(if self.has_given_up { Reply::GaveUp } else { Reply::Exhausted })
    }

    fn progress(&mut self) -> Progress {
        Progress { failures: std::mem::take(&mut self.failures), ..Progress::default() }
    }
}
