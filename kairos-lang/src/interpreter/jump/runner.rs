//! Steps through the block once, and keeps count of the effort.

use crate::interpreter::Breach;
use crate::interpreter::machine::Machine;
use crate::interpreter::record::Recorder;

/// Bounds on the work of [`Machine::repeat`]. Ticks that are jumped over cost nothing.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// The ticks and loop iterations that it may evaluate, in all.
    pub steps: u64,
    /// The loop iterations of any one tick.
    pub iterations: u64,
    /// Asked every few steps, so that a caller can keep to a clock.
    pub is_interrupted: &'a dyn Fn() -> bool,
}

impl Effort<'_> {
    pub const UNBOUNDED: Effort<'static> = Effort { steps: u64::MAX, iterations: u64::MAX, is_interrupted: &|| false };
}

/// Why [`Machine::repeat`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every tick that was asked for has passed.
    Finished,
    /// The next tick stops, or lists a breach that is not tolerated.
    BeforeBreach,
    /// The [`Effort`] is spent. Nothing is known of the next tick.
    OutOfEffort,
}

/// A pass that ended after so many `ticks`.
#[derive(Clone, Copy)]
pub(super) struct Halt {
    pub ticks: usize,
    pub ending: Ending,
}

/// Steps between two questions to [`Effort::is_interrupted`].
const POLL: u64 = 64;

pub(super) struct Runner<'a> {
    block: &'a [Vec<i128>],
    tolerated: &'a dyn Fn(&Breach) -> bool,
    effort: Effort<'a>,
    steps: u64,
    next_poll: u64,
}

impl<'a> Runner<'a> {
    pub fn new(block: &'a [Vec<i128>], tolerated: &'a dyn Fn(&Breach) -> bool, effort: Effort<'a>) -> Runner<'a> {
        Runner { block, tolerated, effort, steps: 0, next_poll: POLL }
    }

    /// The ticks and loop iterations evaluated so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn pass(&mut self, machine: &mut Machine, recorder: &mut impl Recorder) -> Result<(), Halt> {
        for (ticks, inputs) in self.block.iter().enumerate() {
            self.tick(machine, inputs, recorder).map_err(|ending| Halt { ticks, ending })?;
        }
        Ok(())
    }

    fn tick(&mut self, machine: &mut Machine, inputs: &[i128], recorder: &mut impl Recorder) -> Result<(), Ending> {
        if self.steps >= self.next_poll {
            self.next_poll = self.steps + POLL;
            if (self.effort.is_interrupted)() {
                self.effort.steps = 0;
            }
        }
        if self.steps >= self.effort.steps {
            return Err(Ending::OutOfEffort);
        }
        let budget = self.effort.iterations.min(self.effort.steps - self.steps);
        let (tick, iterations) = machine.advance(inputs, budget, recorder, self.tolerated);
        self.steps += 1 + iterations;
        if iterations > budget {
            Err(Ending::OutOfEffort)
        } else if tick.stop.is_some() || !tick.breaches.iter().all(self.tolerated) {
            Err(Ending::BeforeBreach)
        } else {
            Ok(())
        }
    }
}
