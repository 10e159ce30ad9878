//! What a node is known to be able to do. One short simulation starts it, beside every proof.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::clock::Clock;
use crate::engine::command::Cover;
use crate::engine::job::Job;
use crate::engine::search::{Exploration, Inputs};
use crate::outcome::Subject;

#[derive(Default)]
pub struct Witnessed(Mutex<Option<Seen>>);

#[derive(Default)]
struct Seen {
    covers: FxHashSet<Cover>,
    broken_by: FxHashMap<Subject, Inputs>,
}

impl Witnessed {
    fn lock(&self) -> MutexGuard<'_, Option<Seen>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Works on the covers that simulation or a solver has met, which need not be asked about again.
    pub fn with_covers<T>(&self, job: &Job, clock: &Clock, work: impl FnOnce(&mut FxHashSet<Cover>) -> T) -> T {
        let seen = |short: Exploration| Seen { covers: short.covered(), broken_by: short.broken_by() };
        work(
            &mut self.lock().get_or_insert_with(|| Exploration::short(job, clock).map(seen).unwrap_or_default()).covers,
        )
    }

    /// A run on which the simulation broke `subject`. It is not replayed yet.
    pub fn broken_by(&self, subject: Subject) -> Option<Inputs> {
        self.lock().as_ref()?.broken_by.get(&subject).cloned()
    }
}
