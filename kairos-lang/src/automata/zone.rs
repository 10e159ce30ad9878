//! Zones: bounds on timers and on their differences, which hold in a state of an automaton on every run.
//! Finding them takes a few rounds, however long the timers are.

use std::collections::VecDeque;

use super::{Timer, Update};

/// How often the zone of a state may grow exactly. From then on a bound that gives way is widened.
const EXACT_ROUNDS: usize = 4;

/// A difference-bound matrix. Row and column 0 stand for the constant 0, and the others for the timers.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// `most[a][b]` is the greatest value of `a - b`.
    most: Vec<Vec<i64>>,
}

impl Zone {
    /// The least and the greatest value of `timer`.
    pub fn range(&self, timer: usize) -> (i64, i64) {
        (-self.most[0][timer + 1], self.most[timer + 1][0])
    }

    /// The greatest value of `left - right`.
    pub fn greatest_difference(&self, left: usize, right: usize) -> i64 {
        self.most[left + 1][right + 1]
    }

    /// The part in which `timer` is at its `limit`, if there is any.
    pub fn expired(self, timer: usize, limit: u32) -> Option<Zone> {
        self.bounded(0, timer + 1, -i64::from(limit))
    }

    /// The part in which `timer` is below its `limit`, if there is any.
    pub fn unexpired(self, timer: usize, limit: u32) -> Option<Zone> {
        self.bounded(timer + 1, 0, i64::from(limit) - 1)
    }

    /// The part in which `left - right <= bound`. If all bounds were tight, they stay so.
    fn bounded(mut self, left: usize, right: usize, bound: i64) -> Option<Zone> {
        if self.most[right][left] + bound < 0 {
            return None;
        }
        let from_right = self.most[right].clone();
        for row in &mut self.most {
            let to_right = row[left] + bound;
            row.iter_mut().zip(&from_right).for_each(|(most, rest)| *most = (*most).min(to_right + rest));
        }
        Some(self)
    }

    /// Where a step leads that has one of `updates` for each of `timers`. It continues none that has expired.
    pub fn after(mut self, timers: &[Timer], updates: &[Update]) -> Option<Zone> {
        // The row that each new value comes from, and what is added to it.
        let mut sources = vec![(0, 0)];
        for &update in updates {
            sources.push(match update {
                Update::Stop => (0, 0),
                Update::Start => (0, 1),
                Update::Continue(timer) => {
                    self = self.unexpired(timer, timers[timer].limit)?;
                    (timer + 1, 1)
                }
            });
        }
        let row = |&(a, more): &(usize, i64)| sources.iter().map(|&(b, less)| self.most[a][b] + more - less).collect();
        Some(Zone { most: sources.iter().map(row).collect() })
    }

    /// The same values, with each bound as tight as the others make it.
    fn tightened(mut self) -> Zone {
        for via in 0..self.most.len() {
            let onward = self.most[via].clone();
            for row in &mut self.most {
                let first = row[via];
                row.iter_mut().zip(&onward).for_each(|(most, rest)| *most = (*most).min(first + rest));
            }
        }
        self
    }
}

/// The search for a zone of each state of a graph. Its user follows the edges.
pub struct Zones<'a> {
    timers: &'a [Timer],
    zones: Vec<Option<Zone>>,
    rounds: Vec<usize>,
    pending: VecDeque<usize>,
    is_pending: Vec<bool>,
}

impl<'a> Zones<'a> {
    /// State 0 is reached with all timers stopped.
    pub fn new(timers: &'a [Timer], states: usize) -> Zones<'a> {
        let mut zones = Zones {
            timers,
            zones: vec![None; states],
            rounds: vec![0; states],
            pending: VecDeque::new(),
            is_pending: vec![false; states],
        };
        if states > 0 {
            zones.reach(0, Zone { most: vec![vec![0; timers.len() + 1]; timers.len() + 1] });
        }
        zones
    }

    /// A state whose zone has grown since its edges were followed.
    pub fn next_grown(&mut self) -> Option<(usize, Zone)> {
        let state = self.pending.pop_front()?;
        self.is_pending[state] = false;
        Some((state, self.of(state)?))
    }

    /// `None` if no run reaches `state`.
    pub fn of(&self, state: usize) -> Option<Zone> {
        self.zones[state].clone().map(Zone::tightened)
    }

    /// Makes the zone of `state` take in `zone`.
    pub fn reach(&mut self, state: usize, zone: Zone) {
        let mut has_grown = self.zones[state].is_none();
        let known = self.zones[state].get_or_insert_with(|| zone.clone());
        let widens = self.rounds[state] > EXACT_ROUNDS;
        let limits = std::iter::once(0).chain(self.timers.iter().map(|timer| i64::from(timer.limit)));
        for ((row, new), limit) in known.most.iter_mut().zip(&zone.most).zip(limits) {
            for (most, &needed) in row.iter_mut().zip(new).filter(|(most, needed)| **most < **needed) {
                // A widened bound can still say which of two timers is the older.
                *most = if widens && needed > 0 {
                    limit.max(needed)
                } else if widens {
                    needed.max(-1)
                } else {
                    needed
                };
                has_grown = true;
            }
        }
        if has_grown && !std::mem::replace(&mut self.is_pending[state], true) {
            self.rounds[state] += 1;
            self.pending.push_back(state);
        }
    }
}
