//! What the lanes share while they race. Whatever an engine proposes passes through the kernel here.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::results::{Purpose, Results};
use crate::engine::clock::Clock;
use crate::engine::engines::{Request, Run};
use crate::engine::kernel::{Kernel, Unchecked};
use crate::engine::model::Certificate;
use crate::tools::ProverError;

/// A run that is proposed as the time runs out still gets this long to be replayed.
const LEAST_TIME_TO_REPLAY: Duration = Duration::from_secs(2);

/// Once each check has its verdict, or waits for a fault to be mended, the race goes on for this long. It looks for
/// a short run where only a long one, or only a call of a function, is known. Mostly there is none.
const WINDING_UP: Duration = Duration::from_secs(2);

pub struct Shared<'a> {
    kernel: Kernel<'a>,
    /// Up to so many ticks, a counterexample should be a shortest one.
    depth: usize,
    /// It is stopped once there is nothing left to do.
    race: Clock,
    /// It is stopped once no check is open.
    proving: Clock,
    state: Mutex<State>,
}

struct State {
    results: Results,
    /// It is stopped, and replaced, whenever the results change.
    unchanged: Clock,
    winding_up: Option<Clock>,
}

impl<'a> Shared<'a> {
    pub fn new(kernel: Kernel<'a>, depth: usize, results: Results, clock: &Clock) -> Shared<'a> {
        let race = clock.stoppable();
        let state = State { results, unchanged: race.stoppable(), winding_up: None };
        let shared = Shared { kernel, depth, proving: race.stoppable(), race, state: Mutex::new(state) };
        shared.announce_change();
        shared
    }

    pub fn into_results(self) -> Results {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner).results
    }

    /// The time that is left for a lane. It may shrink as the results change.
    pub fn clock(&self, purpose: Purpose) -> Clock {
        let state = self.lock();
        match (purpose, &state.winding_up) {
            (Purpose::Prove, _) => self.proving.clone(),
            (Purpose::Refute, Some(last)) if !state.results.has_rough_run_within(self.depth) => last.clone(),
            (Purpose::Refute, _) => self.race.clone(),
        }
    }

    /// If the search has ended because the race is wound up, so do the proofs.
    pub fn search_has_ended(&self) {
        if self.clock(Purpose::Refute).is_over() {
            self.race.stop();
        }
    }

    pub fn abort(&self) {
        self.race.stop();
    }

    /// For a turn that ends with `turn`, and whose questions end with `questions`.
    pub fn request(&self, purpose: Purpose, turn: &Clock, questions: &Clock) -> Request {
        let clock = self.clock(purpose);
        let state = self.lock();
        Request {
            open: state.results.open(self.kernel.task),
            shortenable: state.results.shortenable(),
            best: state.results.best.certificate().clone(),
            turn: state.unchanged.at_most(turn.left().min(clock.left())),
            question: state.unchanged.at_most(questions.left().min(clock.left())),
            clock,
        }
    }

    pub fn submit_certificate(&self, certificate: Certificate) -> Result<(), ProverError> {
        let induction = match self.kernel.check(certificate, &self.proving) {
            Ok(induction) => induction,
            Err(Unchecked::Oversized) => return Ok(()),
            Err(Unchecked::Prover(error)) => return Err(error),
        };
        if self.lock().results.add_induction(self.kernel.task, induction) {
            self.announce_change();
        }
        Ok(())
    }

    pub fn submit_run(&self, run: &Run) {
        let clock = Clock::new(self.race.left().max(LEAST_TIME_TO_REPLAY));
        if let Some(refutation) = self.kernel.replay(run.subject, &run.stimulus, &clock) {
            self.lock().results.add_refutation(refutation, run.is_shortest);
            self.announce_change();
        }
    }

    fn announce_change(&self) {
        let mut state = self.lock();
        std::mem::replace(&mut state.unchanged, self.race.stoppable()).stop();
        if state.results.open(self.kernel.task).is_empty() {
            self.proving.stop();
        }
        if state.winding_up.is_none() && state.results.waits_only_for_faults(self.kernel.task) {
            state.winding_up = Some(self.race.at_most(WINDING_UP));
        }
        if state.results.is_final(self.kernel.task) {
            self.race.stop();
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
