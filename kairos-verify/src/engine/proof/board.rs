//! What the search and the stronger proofs tell each other while they race.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::engine::clock::Clock;
use crate::outcome::Subject;

pub struct Board {
    /// It is stopped once every check is decided.
    pub clock: Clock,
    open: Mutex<Vec<Subject>>,
}

impl Board {
    pub fn new(open: Vec<Subject>, clock: &Clock) -> Board {
        Board { clock: Clock::new(clock.left()), open: Mutex::new(open) }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Subject>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The checks that are neither proved nor refuted.
    pub fn open(&self) -> Vec<Subject> {
        self.lock().clone()
    }

    pub fn close(&self, decided: impl Fn(Subject) -> bool) {
        let mut open = self.lock();
        open.retain(|&subject| !decided(subject));
        if open.is_empty() {
            self.clock.stop();
        }
    }
}
