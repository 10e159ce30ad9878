//! What the search and the stronger proofs tell each other while they race.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::engine::clock::Clock;
use crate::outcome::Subject;

pub struct Board {
    /// It is stopped once every check is decided.
    pub clock: Clock,
    /// The checks that are neither proved nor refuted, and a clock that is stopped when they change.
    open: Mutex<(Vec<Subject>, Clock)>,
}

impl Board {
    pub fn new(open: Vec<Subject>, clock: &Clock) -> Board {
        Board { clock: Clock::new(clock.left()), open: Mutex::new((open, Clock::new(clock.left()))) }
    }

    fn lock(&self) -> MutexGuard<'_, (Vec<Subject>, Clock)> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self) -> (Vec<Subject>, Clock) {
        self.lock().clone()
    }

    pub fn close(&self, decided: impl Fn(Subject) -> bool) {
        let (open, unchanged) = &mut *self.lock();
        open.retain(|&subject| !decided(subject));
        if open.is_empty() {
            self.clock.stop();
        }
        std::mem::replace(unchanged, Clock::new(self.clock.left())).stop();
    }
}
