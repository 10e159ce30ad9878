//! The inputs of a run into a dead end, in a form that is small enough to cache, and their replay.

use std::time::Duration;

use kairos_lang::interpreter::{Breach, Effort};
use serde::{Deserialize, Serialize};

use crate::engine::clock::Clock;
use crate::engine::model::{Inputs, Task};
use crate::outcome::{Counterexample, Recording, Stretch};

const TIME_TO_REPLAY: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
pub struct Route(pub Vec<Laps>);

/// A block of ticks that runs `count` times. From each lap to the next, every input cell moves by its stride.
#[derive(Serialize, Deserialize)]
pub struct Laps {
    pub block: Vec<Inputs>,
    pub strides: Vec<i128>,
    pub count: u128,
}

impl Laps {
    fn lap(&self, number: u128) -> Vec<Inputs> {
        let moved = |(cell, stride): (&i128, &i128)| cell + stride * number as i128;
        self.block.iter().map(|tick| tick.iter().zip(&self.strides).map(moved).collect()).collect()
    }

    /// Its first so many laps.
    fn stretch(&self, count: u128) -> Stretch {
        if self.strides.iter().all(|&stride| stride == 0) {
            return Stretch { block: self.block.clone(), times: count };
        }
        Stretch { block: (0..count).flat_map(|number| self.lap(number)).collect(), times: 1 }
    }
}

impl Route {
    /// The run on the interpreter, if each of its ticks completes and keeps the assumptions. One of up to `depth`
    /// ticks is not folded.
    pub fn replay(&self, task: &Task, depth: usize) -> Option<Counterexample> {
        let (ending, earlier) = self.0.split_last()?;
        let mut last_lap = ending.lap(ending.count - 1);
        let last_tick = last_lap.pop()?;
        let mut before: Vec<Stretch> = earlier.iter().map(|laps| laps.stretch(laps.count)).collect();
        before.extend([ending.stretch(ending.count - 1), Stretch { block: last_lap, times: 1 }]);
        before.retain(|stretch| stretch.ticks() > 0);

        let clock = Clock::new(TIME_TO_REPLAY);
        let tolerated = |breach: &Breach| !matches!(breach, Breach::Requires(_));
        let effort = Effort { iterations: 1 << 24, is_interrupted: &|| clock.is_over(), ..Effort::UNBOUNDED };
        let recording = Recording::new(task.unit, task.node, task.machine()?, &tolerated, effort);
        let (ticks, tick) = recording.of(&before, &last_tick, depth)?;
        let is_real = tick.stop.is_none() && tick.breaches.iter().all(tolerated);
        is_real.then_some(Counterexample { ticks, arguments: Vec::new() })
    }
}
