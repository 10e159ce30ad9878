//! k-induction: looks for a number of ticks over which the open checks are inductive, alone or with guessed lemmas.
//!
//! Every guess that inference could use is assumed of all those ticks, whether or not a proof has needed it yet,
//! and those that the proof then uses are themselves proved by k-induction.

use std::time::{Duration, Instant};

use super::engine::{Engine, Reply, Request};
use super::guess::{Attempt, Guesses, Problem, Strengthening, Templates};
use super::open::{Instances, with_open_checks};
use super::simulate::SharedExploration;
use crate::engine::kernel::{Kernel, Unchecked};
use crate::engine::model::Certificate;
use crate::tools::ProverError;

/// The depth doubles from the first to the usual one, and on to the greatest while each depth is cheap.
const FIRST_DEPTH: u32 = 2;
const USUAL_DEPTH: u32 = 8;
const GREATEST_DEPTH: u32 = 64;
const CHEAP: Duration = Duration::from_millis(250);
/// How long to look for a smaller depth that does as well.
const SHRINKING: Duration = Duration::from_millis(500);

/// Where the lemmas of one pass through the depths come from.
#[derive(Clone, Copy)]
pub enum Lemmas {
    /// Only those of the best certificate so far.
    Known,
    Guessed(Templates),
}

pub struct Induct<'a> {
    kernel: Kernel<'a>,
    exploration: &'a SharedExploration,
    /// The passes that it has yet to finish, in order.
    passes: &'a [Lemmas],
    instances: Instances,
    depth: u32,
    /// On this depth.
    spent: Duration,
    /// At this depth, if that has paused.
    attempt: Option<Attempt>,
}

impl<'a> Induct<'a> {
    pub fn new(
        kernel: Kernel<'a>,
        exploration: &'a SharedExploration,
        passes: &'a [Lemmas],
        instances: Instances,
    ) -> Induct<'a> {
        Induct { kernel, exploration, passes, instances, depth: FIRST_DEPTH, spent: Duration::ZERO, attempt: None }
    }

    fn begin(&self, lemmas: Lemmas, request: &Request) -> Option<Attempt> {
        let task = self.kernel.task;
        let certificate = with_open_checks(task, request, self.instances);
        let problem = Problem::with_depth(task, &certificate, &request.best.dropped, self.depth)?;
        let guesses = match lemmas {
            Lemmas::Known => Guesses::Given(vec![Vec::new(); problem.ticks.len()]),
            Lemmas::Guessed(templates) => {
                let exploration = self.exploration.with_arrays(task, certificate.arrays, &request.clock);
                Guesses::learn(&problem, exploration, templates)
            }
        };
        Some(Attempt::new(request, certificate, problem, guesses))
    }

    /// Moves on to the next depth, or to the next pass.
    fn deepen(&mut self) {
        let was_cheap = std::mem::take(&mut self.spent) < CHEAP;
        if self.depth < USUAL_DEPTH || (was_cheap && self.depth < GREATEST_DEPTH) {
            self.depth *= 2;
        } else {
            self.depth = FIRST_DEPTH;
            self.passes = &self.passes[1..];
        }
    }

    /// `certificate` at the least depth that is quickly found to do, by bisection. Half its depth did not.
    fn shallowest(&self, mut certificate: Certificate, request: &Request) -> Result<Certificate, ProverError> {
        let clock = request.clock.at_most(SHRINKING);
        let mut too_few = (self.depth / 2).max(request.best.depth - 1);
        while too_few + 1 < certificate.depth && !clock.is_over() {
            let shallower = Certificate { depth: too_few.midpoint(certificate.depth), ..certificate.clone() };
            match self.kernel.check(shallower.clone(), &clock) {
                Ok(checked) if checked.certificate().dropped == shallower.dropped => certificate = shallower,
                Ok(_) | Err(Unchecked::Oversized) => too_few = shallower.depth,
                Err(Unchecked::Prover(error)) => return Err(error),
            }
        }
        Ok(certificate)
    }
}

impl Engine for Induct<'_> {
    fn name(&self) -> &'static str {
        "k-induction"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let Kernel { task, solvers, .. } = self.kernel;
        while let Some(&lemmas) = self.passes.first() {
            if request.turn.is_over() {
                return Ok(Reply::Paused);
            }
            let start = Instant::now();
            let paused = self.attempt.take().filter(|attempt| attempt.is_current(request));
            let Some(mut attempt) = paused.or_else(|| self.begin(lemmas, request)) else { break };
            // A step of one tick explains an undecided check better than these do.
            let failures = &mut Vec::new();
            let clock = request.question.clone();
            let strengthening = Strengthening { task, solvers, request, all_or_nothing: false, clock, failures };
            let reply = strengthening.resume(&mut attempt, Duration::MAX)?;
            self.spent += start.elapsed();
            match reply {
                Reply::Exhausted => self.deepen(),
                Reply::Certificate(certificate) => {
                    let certificate = self.shallowest(certificate, request)?;
                    self.deepen();
                    return Ok(Reply::Certificate(certificate));
                }
                reply => {
                    self.attempt = Some(attempt);
                    return Ok(reply);
                }
            }
        }
        Ok(Reply::Exhausted)
    }
}
