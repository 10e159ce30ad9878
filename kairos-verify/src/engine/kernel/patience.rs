//! Shares out the time of one attempt at a proof, so that hard goals cannot take it from easy ones.
//!
//! Every question gets a brief limit. It gets a long one only until the questions that ran out of time have
//! together used two thirds of the attempt. This decides what is asked, and never what is proved.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::engine::clock::Clock;
use crate::engine::model::Owner;
use crate::engine::solver::Unanswered;

/// A brief limit is at most one of so many parts of the time that is left.
const BRIEF_SHARES: usize = 16;

pub struct Patience {
    pub clock: Clock,
    state: Mutex<State>,
}

struct State {
    /// How much more time may go to questions that get no answer.
    spare: Duration,
    /// Time up to here has been counted, so that questions on several cores do not count it twice.
    counted_until: Instant,
    has_wasted_time: bool,
    suspects: FxHashMap<Owner, Unanswered>,
    abandoned: FxHashMap<Owner, Unanswered>,
}

impl Patience {
    pub fn new(clock: &Clock) -> Patience {
        let state = State {
            spare: clock.left() * 2 / 3,
            counted_until: Instant::now(),
            has_wasted_time: false,
            suspects: FxHashMap::default(),
            abandoned: FxHashMap::default(),
        };
        Patience { clock: clock.clone(), state: Mutex::new(state) }
    }

    /// The limit for one of so many questions. All of them together get a quarter of the time at most.
    pub fn brief(&self, questions: usize) -> Duration {
        self.clock.share(u32::try_from(BRIEF_SHARES.max(4 * questions)).unwrap_or(u32::MAX)).left()
    }

    /// One of so many `parts` of the time, as far as that can be spared.
    pub fn long(&self, parts: u32) -> Duration {
        let spare = self.state().spare;
        self.clock.share(parts).left().min(spare).max(self.brief(1))
    }

    /// Notes that a question which was asked at `start` has got no answer.
    pub fn wasted_since(&self, start: Instant) {
        let mut state = self.state();
        state.spare = state.spare.saturating_sub(start.max(state.counted_until).elapsed());
        state.counted_until = Instant::now();
        state.has_wasted_time = true;
    }

    pub fn has_wasted_time(&self) -> bool {
        self.state().has_wasted_time
    }

    /// One goal of `owner` has had all its chances, so its other goals are not worth any time.
    pub fn abandon(&self, owner: Owner, why: Unanswered) {
        self.state().abandoned.insert(owner, why);
    }

    /// A goal of `owner` has had a long limit in vain, but may yet be proved from more hypotheses.
    pub fn suspect(&self, owner: Owner, why: Unanswered) {
        self.state().suspects.insert(owner, why);
    }

    /// Suspects count as abandoned unless this `is_their_last_chance` and time can be spared for it.
    pub fn why_abandoned(&self, owner: Owner, is_their_last_chance: bool) -> Option<Unanswered> {
        let state = self.state();
        let suspect = state.suspects.get(&owner).filter(|_| !is_their_last_chance || state.spare.is_zero());
        state.abandoned.get(&owner).or(suspect).copied()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
