//! The timers of an automaton, which count the ticks of long deadlines, and what a step does to them.

use rustc_hash::FxHashMap;

/// Counts the ticks since a `within` or a `during` began. It is 0 at start-up and while it is stopped, and it
/// has *expired* on a tick that it starts at its limit. No step takes it past that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timer {
    pub limit: u32,
}

/// The value that a step gives to one timer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Update {
    /// 0.
    Stop,
    /// 1: the deadline began on this tick.
    Start,
    /// One more than this timer, which has the same limit. It is the timer itself or a later one, so
    /// timers can be updated in place, in order.
    Continue(usize),
}

/// What a step does to all timers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effect {
    /// The timers that it does not stop, in order.
    running: Vec<(usize, Update)>,
}

impl Effect {
    /// The index of the effect that stops every timer. An automaton with no timer has no other.
    pub const NONE: usize = 0;

    pub fn on(&self, timer: usize) -> Update {
        self.running.iter().find(|entry| entry.0 == timer).map_or(Update::Stop, |entry| entry.1)
    }

    /// What it does to each of so many `timers`.
    pub fn updates(&self, timers: usize) -> impl Iterator<Item = Update> + '_ {
        (0..timers).map(|timer| self.on(timer))
    }

    /// The timers that it does not stop, in order.
    pub fn running(&self) -> &[(usize, Update)] {
        &self.running
    }
}

/// The timers and the effects of the machines under construction.
pub(super) struct Timers {
    pub timers: Vec<Timer>,
    pub effects: Vec<Effect>,
    numbers: FxHashMap<Effect, usize>,
    /// Whether a construction has stopped because one length of deadline needed too many timers.
    pub have_run_out: bool,
}

impl Timers {
    pub fn new() -> Timers {
        let numbers = FxHashMap::from_iter([(Effect::default(), Effect::NONE)]);
        Timers { timers: Vec::new(), effects: vec![Effect::default()], numbers, have_run_out: false }
    }

    pub fn add(&mut self, timer: Timer) -> usize {
        self.timers.push(timer);
        self.timers.len() - 1
    }

    /// The index of the effect that stops all timers but those of `running`.
    pub fn effect(&mut self, mut running: Vec<(usize, Update)>) -> usize {
        running.sort_unstable();
        *self.numbers.entry(Effect { running }).or_insert_with_key(|effect| {
            self.effects.push(effect.clone());
            self.effects.len() - 1
        })
    }

    /// The index of two effects in one, which keep different timers running.
    pub fn both(&mut self, left: usize, right: usize) -> usize {
        match (left, right) {
            (Effect::NONE, only) | (only, Effect::NONE) => only,
            _ => self.effect([self.effects[left].running(), self.effects[right].running()].concat()),
        }
    }
}
