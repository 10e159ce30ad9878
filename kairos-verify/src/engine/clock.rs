//! How long a piece of work may take, and a way to end it early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone)]
pub struct Clock {
    deadline: Instant,
    switch: Arc<Switch>,
}

/// Turning one off also ends the clocks of all the switches below it.
#[derive(Default)]
struct Switch {
    is_off: AtomicBool,
    above: Option<Arc<Switch>>,
}

impl Switch {
    fn is_off(&self) -> bool {
        self.is_off.load(Ordering::Relaxed) || self.above.as_deref().is_some_and(Switch::is_off)
    }
}

impl Clock {
    /// Long enough for anything, and short enough to add to the present time.
    const LONGEST: Duration = Duration::from_secs(1 << 28);
    /// A share is not shorter than this while there is that much left.
    const SHORTEST_SHARE: Duration = Duration::from_millis(250);

    pub fn new(time: Duration) -> Clock {
        Clock { deadline: Instant::now() + time.min(Clock::LONGEST), switch: Arc::default() }
    }

    pub fn left(&self) -> Duration {
        if self.switch.is_off() { Duration::ZERO } else { self.deadline.saturating_duration_since(Instant::now()) }
    }

    pub fn is_over(&self) -> bool {
        self.left().is_zero()
    }

    /// Ends this clock, its shares, and the clock that it is a share of.
    pub fn stop(&self) {
        self.switch.is_off.store(true, Ordering::Relaxed);
    }

    /// A clock that ends with this one, and that can also be stopped by itself.
    pub fn stoppable(&self) -> Clock {
        let switch = Switch { is_off: AtomicBool::new(false), above: Some(self.switch.clone()) };
        Clock { deadline: self.deadline, switch: Arc::new(switch) }
    }

    pub fn at_most(&self, time: Duration) -> Clock {
        Clock { deadline: Instant::now() + time.min(self.left()), switch: self.switch.clone() }
    }

    /// One of so many equal parts of the time that is left.
    pub fn share(&self, parts: u32) -> Clock {
        self.at_most((self.left() / parts).max(Clock::SHORTEST_SHARE))
    }
}
