//! What the lanes share while they race. Whatever an engine proposes passes through the kernel here.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::results::Results;
use crate::engine::clock::Clock;
use crate::engine::engines::{Request, Run};
use crate::engine::kernel::{Kernel, Unchecked};
use crate::engine::model::Certificate;
use crate::tools::ProverError;

/// A run that is proposed as the time runs out still gets this long to be replayed.
const LEAST_TIME_TO_REPLAY: Duration = Duration::from_secs(2);

pub struct Shared<'a> {
    kernel: Kernel<'a>,
    /// It is stopped once there is nothing left to do.
    pub race: Clock,
    /// It is stopped once no check is open.
    pub proving: Clock,
    state: Mutex<State>,
}

struct State {
    results: Results,
    /// It is stopped, and replaced, whenever the results change.
    unchanged: Clock,
}

impl<'a> Shared<'a> {
    pub fn new(kernel: Kernel<'a>, results: Results, clock: &Clock) -> Shared<'a> {
        let race = clock.stoppable();
        let state = State { results, unchanged: race.stoppable() };
        let shared = Shared { kernel, proving: race.stoppable(), race, state: Mutex::new(state) };
        shared.announce_change();
        shared
    }

    pub fn into_results(self) -> Results {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner).results
    }

    pub fn request(&self, turn: &Clock, clock: &Clock) -> Request {
        let state = self.lock();
        Request {
            open: state.results.open(self.kernel.task),
            shortenable: state.results.shortenable(),
            best: state.results.best.certificate().clone(),
            turn: turn.clone(),
            clock: clock.clone(),
            unchanged: state.unchanged.clone(),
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
        if state.results.is_final(self.kernel.task) {
            self.race.stop();
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
