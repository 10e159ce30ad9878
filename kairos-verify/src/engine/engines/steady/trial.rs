//! A run on the interpreter, with the inputs that it has had.

use std::hash::{BuildHasher, Hash, Hasher};

use kairos_lang::interpreter::{Breach, Effort, Ending, Machine, Stop};
use rustc_hash::FxBuildHasher;

use crate::engine::clock::Clock;
use crate::engine::model::{Stimulus, Stretch};
use crate::outcome::Subject;

const ITERATIONS_A_TICK: u64 = 100_000;
/// No run is longer. It is enough for a counter of 64 bits that moves once in a million ticks.
const MOST_TICKS: u128 = 1 << 86;

#[derive(Clone)]
pub struct Trial {
    machine: Machine,
    pub stimulus: Stimulus,
}

/// How a hold ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    Throughout,
    /// Up to a tick that would break an assumption or fault, or until the effort was spent.
    Partly,
    /// Its last tick breaks this check. The trial cannot go on.
    Breaks(Subject),
}

impl Trial {
    pub fn new(machine: Machine) -> Trial {
        Trial { machine, stimulus: Stimulus::default() }
    }

    /// Goes on with `stretch` until a tick breaks one of the `wanted` checks, within so many `steps`.
    pub fn hold(&mut self, stretch: Stretch, wanted: &[Subject], steps: u64, clock: &Clock) -> Held {
        let Stretch { block, times } = stretch;
        let period = block.len() as u128;
        let times = times.min(MOST_TICKS.saturating_sub(self.stimulus.ticks()) / period.max(1));
        let is_wanted = |breach: &Breach| broken_by(breach).is_some_and(|subject| wanted.contains(&subject));
        let tolerated = |breach: &Breach| !matches!(breach, Breach::Requires(_)) && !is_wanted(breach);
        let steps = steps.saturating_add(8 * block.len() as u64);
        let effort = Effort { steps, iterations: ITERATIONS_A_TICK, is_interrupted: &|| clock.is_over() };
        let repeated = self.machine.repeat(&block, times, &tolerated, effort);
        if repeated.ending == Ending::Finished {
            self.stimulus.push(&block, times);
            return Held::Throughout;
        }
        let next = (repeated.ticks % period) as usize;
        self.stimulus.push(&block, repeated.ticks / period);
        self.stimulus.push(&block[..next], 1);
        let broken = (repeated.ending == Ending::BeforeBreach).then(|| self.first_broken(&block[next], wanted));
        let Some(subject) = broken.flatten() else { return Held::Partly };
        self.stimulus.push(&block[next..=next], 1);
        Held::Breaks(subject)
    }

    /// One of `wanted` that the next tick would break under `inputs`, if they keep the assumptions.
    fn first_broken(&self, inputs: &[i128], wanted: &[Subject]) -> Option<Subject> {
        let tick = self.machine.clone().step_within(inputs, ITERATIONS_A_TICK)?;
        if tick.breaches.iter().any(|breach| matches!(breach, Breach::Requires(_))) {
            return None;
        }
        let fault = match tick.stop {
            Some(Stop::Fault(site) | Stop::Endless(site)) => Some(Subject::Safety(site)),
            Some(Stop::TooLarge) | None => None,
        };
        tick.breaches.iter().filter_map(broken_by).chain(fault).find(|subject| wanted.contains(subject))
    }

    pub fn has_room(&self) -> bool {
        self.stimulus.ticks() < MOST_TICKS / 2
    }

    /// It is the same for states whose small values are equal, and whose others are of one order of magnitude.
    pub fn likeness(&self) -> u64 {
        let mut hasher = FxBuildHasher.build_hasher();
        for cell in self.machine.cells() {
            let magnitude = if cell.unsigned_abs() < 16 {
                cell.unsigned_abs()
            } else {
                16 + u128::from(cell.unsigned_abs().ilog2() / 2)
            };
            (cell < 0, magnitude).hash(&mut hasher);
        }
        hasher.finish()
    }
}

/// The check of the node that `breach` breaks.
fn broken_by(breach: &Breach) -> Option<Subject> {
    match *breach {
        Breach::Ensures(clause) => Some(Subject::Ensures(clause)),
        Breach::Invariant(clause) => Some(Subject::Invariant(clause)),
        Breach::Site(site) => Some(Subject::Safety(site)),
        Breach::Call { instance, clause } => Some(Subject::Call { instance, clause }),
        Breach::Requires(_) | Breach::Inside { .. } => None,
    }
}
