//! Proposes laps, and how often to take them. A wrong proposal costs time, and nothing else.
//!
//! The run so far is a list of legs. Where it ends in the same legs twice over, and they moved the cells
//! alike, those legs are a lap worth trying. A jump is then a leg itself, so laps of laps are found in the
//! same way. Everything is compared by hash.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::lap::{Leg, Line};
use crate::interpreter::record::{Entry, Record};

/// How many earlier legs like the latest are tried as the end of the lap before.
const CANDIDATES: usize = 16;

/// An odd number with well-mixed bits.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Default)]
pub(super) struct History {
    legs: Vec<Leg>,
    /// One for each leg.
    marks: Vec<Mark>,
    /// The latest leg with each of the two [`Mark::alike`] keys.
    latest: [FxHashMap<u64, usize>; 2],
    /// For each length of lap that was proposed, how long the history must be before it is proposed again.
    resting: FxHashMap<usize, usize>,
}

struct Mark {
    /// A polynomial hash of the decisions of all legs up to this one.
    decisions: u64,
    /// [`BASE`] to the power of the leg's index.
    power: u64,
    /// Linear hashes of its gauges, and of the cells after it: they move steadily if what they hash does.
    gauges: u64,
    cells: u64,
    /// The last leg before it that decided the same, and the last that also moved the cells the same.
    alike: [Option<usize>; 2],
}

impl History {
    pub const CAPACITY: usize = 1 << 18;

    pub fn is_full(&self) -> bool {
        self.legs.len() >= Self::CAPACITY
    }

    /// Adds a leg, which left `record` and led to `cells`.
    pub fn push(&mut self, leg: Leg, record: &Record, cells: &[i128]) {
        let mut decisions = match &leg {
            Leg::Pass => 0,
            Leg::Jump { lap, times } => mix(mix(1, *times as u64), lap.passes as u64),
        };
        let mut gauges = 0;
        for &entry in record.entries().unwrap_or_default() {
            match entry {
                Entry::Pin(value) => decisions = mix(decisions, value as u64),
                Entry::Gauge(value) => {
                    decisions = mix(decisions, u64::from(value < 0));
                    gauges = extend(gauges, value as u64);
                }
            }
        }
        let cells = cells.iter().fold(0, |hash, &cell| extend(hash, cell as u64));

        let before = self.marks.last();
        let movement = cells.wrapping_sub(before.map_or(0, |mark| mark.cells));
        let keys = [decisions, mix(decisions, movement)];
        self.marks.push(Mark {
            decisions: extend(before.map_or(0, |mark| mark.decisions), decisions),
            power: before.map_or(1, |mark| mark.power.wrapping_mul(BASE)),
            gauges,
            cells,
            alike: [0, 1].map(|key| self.latest[key].insert(keys[key], self.legs.len())),
        });
        self.legs.push(leg);
    }

    /// The laps that have just been taken twice, shortest first.
    pub fn proposals(&mut self) -> impl Iterator<Item = &[Leg]> {
        let count = self.legs.len();
        let last = count - 1;
        let mut lengths = Vec::new();
        for key in 0..2 {
            let earlier = successors(self.marks[last].alike[key], |&leg| self.marks[leg].alike[key]);
            lengths.extend(earlier.take(CANDIDATES).map(|leg| last - leg).filter(|&length| self.recurs(length)));
        }
        lengths.sort_unstable();
        let History { legs, resting, .. } = self;
        let legs = &*legs;
        lengths.into_iter().filter_map(move |length| {
            let rests_until = resting.entry(length).or_default();
            (*rests_until <= count).then(|| {
                *rests_until = count + length;
                &legs[count - length..]
            })
        })
    }

    /// Whether the last `length` legs decided as those before them did, at the same pace.
    fn recurs(&self, length: usize) -> bool {
        let last = self.marks.len() - 1;
        let Some(start) = last.checked_sub(2 * length) else { return false };
        let (start, middle, end) = (&self.marks[start], &self.marks[last - length], &self.marks[last]);
        let power = self.marks[length].power;
        let decisions = |from: &Mark, to: &Mark| to.decisions.wrapping_sub(from.decisions.wrapping_mul(power));
        is_steady(start.cells, middle.cells, end.cells)
            && is_steady(start.gauges, middle.gauges, end.gauges)
            && decisions(start, middle) == decisions(middle, end)
    }
}

/// How many laps there are before a gauge changes its sign.
pub(super) fn reach(line: &Line) -> u128 {
    let laps = line.entries().filter_map(|entries| {
        let (Entry::Gauge(first), Entry::Gauge(second)) = entries else { return None };
        let nears_zero = if first < 0 { second > first } else { second < first };
        let margin = first.abs_diff(if first < 0 { -1 } else { 0 });
        nears_zero.then(|| margin / first.abs_diff(second) + 1)
    });
    laps.fold(i128::MAX as u128, u128::min)
}

fn is_steady(first: u64, second: u64, third: u64) -> bool {
    second.wrapping_sub(first) == third.wrapping_sub(second)
}

/// One step of a hash that is linear in the values.
fn extend(hash: u64, value: u64) -> u64 {
    hash.wrapping_mul(BASE).wrapping_add(value)
}

/// One step of a hash that is not.
fn mix(hash: u64, value: u64) -> u64 {
    (hash ^ value).wrapping_add(1).wrapping_mul(BASE).rotate_left(29)
}
