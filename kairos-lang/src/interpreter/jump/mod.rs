//! Repeats a block of inputs, and jumps over the ticks on which values hold or count at a steady pace.
//! The result is exactly that of stepping. [`search`] only proposes laps; [`lap`] proves each jump.
//!
//! # Why a jump is exact
//!
//! A *lap* is some passes through the block. To take `n >= 3` laps at once from the cells `s`, we run
//! lap 0, which gives the *pace* `d`, then lap 1, and then lap `n - 1` from `s + (n - 1) d`. Each run leaves a
//! [`Record`](super::record::Record) of pins and gauges. We require that
//!
//! - no tick of the three stops or lists a breach that the caller heeds;
//! - each of the three moves the cells by `d`;
//! - each pin is the same in all three, and each gauge keeps its sign and is on a straight line.
//!
//! Now take lap `k` from `s + k d`, for any `k < n`. By induction over its operations, it performs the same
//! ones as lap 0, and each value in it is a linear function of `k`:
//!
//! - The cells are linear at the start. A Boolean cell is constant, since it cannot move by `d` twice.
//!   Sums, differences and copies of linear values are linear, and fit 128 bits if they do at both ends.
//! - A linear value with one sign at both ends has it throughout. So each comparison, range check, `min`,
//!   `max`, `abs`, `clamp` and saturation goes the same way, as the difference that decides it is a gauge.
//! - A pin is constant. That covers control states, states of automata, indices, and whether this is tick 0.
//! - A product is quadratic. It is a gauge, and a quadratic that meets a line three times is that line.
//! - A quotient `q` and its remainder `r` are on lines, with whole values as they are whole in laps 0 and 1.
//!   Then `a - q b - r` is quadratic and has three roots, so it is 0, and gauges keep `r` in the range that
//!   makes `q` the quotient. Wrapping is a division by the size of the type.
//!
//! So lap `k` lists the same breaches as lap 0, and moves the cells by a linear function of `k`. That is `d`
//! at both ends, so it is `d`, and lap `k + 1` starts from `s + (k + 1) d`.
//!
//! A lap may itself hold jumps, as a minute holds seconds. Their counts are fixed, they are proved again in
//! each run of the lap, and the records of their first and last laps join its record. The argument then holds
//! with one `k` for each level: values are linear in each `k` alone, so they are extreme at the corners, and
//! products are fixed by three points on each axis.
//!
//! The cells include those of instances, observers, ghosts and automata, and each history ring in order of
//! age, so that the number of the tick plays no part.

mod lap;
mod runner;
mod search;

use self::lap::{Lap, Leg, Line};
use self::runner::Runner;
pub use self::runner::{Effort, Ending};
use self::search::History;
use super::Breach;
use super::machine::Machine;
use super::record::{Record, Unrecorded};

/// How far [`Machine::repeat`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeated {
    /// The ticks that passed. The next would have the inputs at `ticks % block.len()`.
    pub ticks: u128,
    pub ending: Ending,
}

/// Steps that failed attempts may take, beyond as many as were of use.
const ALLOWANCE: u64 = 20_000;

impl Machine {
    /// Steps through `block` so many `times`, or for as many whole blocks as a `u128` can count the ticks of.
    /// It ends just before the first tick that stops, or that lists a breach which is not `tolerated`.
    pub fn repeat(
        &mut self,
        block: &[Vec<i128>],
        times: u128,
        tolerated: &dyn Fn(&Breach) -> bool,
        effort: Effort<'_>,
    ) -> Repeated {
        let length = block.len() as u128;
        let times = u128::MAX.checked_div(length).map_or(0, |most| times.min(most));
        let runner = Runner::new(block, tolerated, effort);
        let mut repetition = Repetition { machine: self, runner, passes_left: times, ticks_of_pass: 0, wasted: 0 };
        let ending = repetition.run().err().unwrap_or(Ending::Finished);
        Repeated { ticks: (times - repetition.passes_left) * length + repetition.ticks_of_pass, ending }
    }
}

struct Repetition<'a> {
    machine: &'a mut Machine,
    runner: Runner<'a>,
    passes_left: u128,
    /// The ticks of the pass that ended early.
    ticks_of_pass: u128,
    /// The steps of attempts that led to no jump.
    wasted: u64,
}

impl Repetition<'_> {
    /// Searches, and rests from the search for longer each time that it has filled its history.
    fn run(&mut self) -> Result<(), Ending> {
        let mut rest = History::CAPACITY as u128;
        while self.passes_left > 0 {
            let before = self.passes_left;
            self.search()?;
            let gained_little = before - self.passes_left < 4 * History::CAPACITY as u128;
            if gained_little {
                rest = rest.saturating_mul(2);
                (0..rest.min(self.passes_left)).try_for_each(|_| self.pass(None))?;
            }
        }
        Ok(())
    }

    fn search(&mut self) -> Result<(), Ending> {
        let mut history = History::default();
        while self.passes_left >= Line::SHORTEST && !history.is_full() {
            let mut record = Record::default();
            self.pass(Some(&mut record))?;
            history.push(Leg::Pass, &record, &self.machine.cells());
            while let Some((leg, record)) = self.attempt_any(&mut history) {
                history.push(leg, &record, &self.machine.cells());
            }
        }
        Ok(())
    }

    fn pass(&mut self, record: Option<&mut Record>) -> Result<(), Ending> {
        let passed = match record {
            Some(record) => self.runner.pass(self.machine, record),
            None => self.runner.pass(self.machine, &mut Unrecorded),
        };
        match passed {
            Ok(()) => self.passes_left -= 1,
            Err(halt) => self.ticks_of_pass = halt.ticks as u128,
        }
        passed.map_err(|halt| halt.ending)
    }

    fn attempt_any(&mut self, history: &mut History) -> Option<(Leg, Record)> {
        history.proposals().find_map(|lap| self.attempt(lap))
    }

    /// Jumps over as many laps as it can, or leaves the machine as it was.
    fn attempt(&mut self, lap: &[Leg]) -> Option<(Leg, Record)> {
        let start = self.runner.steps();
        if self.wasted > start - self.wasted + ALLOWANCE {
            return None;
        }
        let jump = self.jump(Lap::new(lap));
        if jump.is_none() {
            self.wasted += self.runner.steps() - start;
        }
        jump
    }

    fn jump(&mut self, lap: Lap) -> Option<(Leg, Record)> {
        let most = self.passes_left / lap.passes;
        if most < Line::SHORTEST {
            return None;
        }
        let mut trial = self.machine.clone();
        let line = Line::measure(&lap, &mut trial, &mut self.runner)?;
        let mut times = search::reach(&line).min(most);
        // The reach is too far only where a product curves away, or a value outgrows 128 bits.
        while times >= Line::SHORTEST {
            let mut record = Record::default();
            if line.land(times, &mut trial, &mut self.runner, &mut record).is_some() {
                *self.machine = trial;
                self.passes_left -= times * lap.passes;
                return Some((Leg::Jump { lap: lap.into(), times }, record));
            }
            times /= 16;
        }
        None
    }
}
