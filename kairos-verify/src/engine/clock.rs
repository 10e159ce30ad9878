//! How long a piece of work may take, and a way to end it early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone)]
pub struct Clock {
    deadline: Instant,
    stopped: Arc<AtomicBool>,
}

impl Clock {
    /// Long enough for anything, and short enough to add to the present time.
    const LONGEST: Duration = Duration::from_secs(1 << 28);
    /// A share is not shorter than this while there is that much left.
    const SHORTEST_SHARE: Duration = Duration::from_millis(250);

    pub fn new(time: Duration) -> Clock {
        Clock { deadline: Instant::now() + time.min(Clock::LONGEST), stopped: Arc::default() }
    }

    pub fn left(&self) -> Duration {
        if self.stopped.load(Ordering::Relaxed) {
            Duration::ZERO
        } else {
            self.deadline.saturating_duration_since(Instant::now())
        }
    }

    pub fn is_over(&self) -> bool {
        self.left().is_zero()
    }

    /// Ends this clock, those that it was taken from, and those taken from them.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn at_most(&self, time: Duration) -> Clock {
        Clock { deadline: Instant::now() + time.min(self.left()), stopped: self.stopped.clone() }
    }

    /// One of so many equal parts of the time that is left.
    pub fn share(&self, parts: u32) -> Clock {
        self.at_most((self.left() / parts).max(Clock::SHORTEST_SHARE))
    }
}
