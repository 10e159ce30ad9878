//! Runs a node over folded inputs, and keeps the values that a reader needs.

use kairos_lang::core::{Node, Unit};
use kairos_lang::interpreter::{Breach, Effort, Ending, Machine, Tick};

use super::run::{Entry, Run};
use super::stretch::{Fold, Stretch, refolded};

/// No run up to this length is folded.
const LONGEST_UNFOLDED: u128 = 1000;
/// How often a fold is cut in two, to show a change of the control state.
const CUTS: usize = 6;
/// The steps that one look ahead for such a change may take.
const LOOK_AHEAD: u64 = 1000;

pub struct Recording<'a> {
    machine: Machine,
    tolerated: &'a dyn Fn(&Breach) -> bool,
    effort: Effort<'a>,
    run: Run,
    cuts_left: usize,
}

impl<'a> Recording<'a> {
    /// `machine` is the node at start-up.
    pub fn new(
        unit: &Unit,
        node: &Node,
        machine: Machine,
        tolerated: &'a dyn Fn(&Breach) -> bool,
        effort: Effort<'a>,
    ) -> Recording<'a> {
        let cuts_left = if node.states.len() > 1 { CUTS } else { 0 };
        Recording { machine, tolerated, effort, run: Run::new(unit, node), cuts_left }
    }

    /// The run of the ticks `before` and then the `last`, and what that last tick did. It is folded if it is
    /// long, and longer than `depth`. There is none if an earlier tick stops or has a breach that is not
    /// tolerated, or if the effort is spent.
    pub fn of(mut self, before: &[Stretch], last: &[i128], depth: usize) -> Option<(Run, Tick)> {
        let ticks = before.iter().try_fold(1, |sum: u128, stretch| sum.checked_add(stretch.ticks()))?;
        if ticks <= LONGEST_UNFOLDED.max(depth as u128) {
            let mut stretches = before.iter().filter(|stretch| stretch.ticks() > 0);
            stretches.try_for_each(|stretch| self.write_out(&stretch.block, stretch.times))?;
        } else {
            refolded(before).iter().try_for_each(|stretch| self.stretch(stretch))?;
        }
        let tick = self.tick(last, None)?;
        Some((self.run, tick))
    }

    /// Keeps the first time through the block, so that there are values on both sides of each fold.
    fn stretch(&mut self, Stretch { block, times }: &Stretch) -> Option<()> {
        let mut left = *times;
        while left > 0 {
            self.pass(block, None)?;
            left -= 1;
            let times = self.times_in_state(block, left).unwrap_or(left);
            self.fold(block, times)?;
            left -= times;
        }
        Some(())
    }

    fn fold(&mut self, block: &[Vec<i128>], times: u128) -> Option<()> {
        if times < 3 {
            return self.write_out(block, times);
        }
        let repeated = self.machine.repeat(block, times - 1, self.tolerated, self.effort);
        (repeated.ending == Ending::Finished).then_some(())?;
        self.pass(block, Some(Fold { times, period: block.len() }))
    }

    fn write_out(&mut self, block: &[Vec<i128>], times: u128) -> Option<()> {
        (0..times).try_for_each(|_| self.pass(block, None))
    }

    /// The `fold` marks the first tick.
    fn pass(&mut self, block: &[Vec<i128>], mut fold: Option<Fold>) -> Option<()> {
        block.iter().try_for_each(|inputs| {
            let tick = self.tick(inputs, fold.take())?;
            (tick.stop.is_none() && tick.breaches.iter().all(self.tolerated)).then_some(())
        })
    }

    fn tick(&mut self, inputs: &[i128], fold: Option<Fold>) -> Option<Tick> {
        if (self.effort.is_interrupted)() {
            return None;
        }
        let tick = self.machine.step_within(inputs, self.effort.iterations)?;
        let entry = Entry {
            tick: self.run.len() + fold.map_or(0, Fold::skipped),
            fold,
            completes: tick.stop.is_none(),
            state: self.machine.state(),
        };
        self.run.push(entry, inputs, |var| self.machine.value(var));
        Some(tick)
    }

    /// How many times `block` can run before a time that ends in another control state, if doubling and
    /// bisection find such a time among the next `most` at little cost.
    fn times_in_state(&mut self, block: &[Vec<i128>], most: u128) -> Option<u128> {
        let cuts_left = self.cuts_left.checked_sub(1).filter(|_| most > 0)?;
        let effort = Effort { steps: LOOK_AHEAD, ..self.effort };
        let stays = |times| {
            let mut machine = self.machine.clone();
            let finishes = machine.repeat(block, times, self.tolerated, effort).ending == Ending::Finished;
            finishes.then(|| machine.state() == self.machine.state())
        };
        let (mut staying, mut leaving) = (0, 1);
        while stays(leaving)? {
            if leaving == most {
                return None;
            }
            (staying, leaving) = (leaving, leaving.saturating_mul(2).min(most));
        }
        while leaving - staying > 1 {
            let middle = staying.midpoint(leaving);
            if stays(middle)? { staying = middle } else { leaving = middle }
        }
        self.cuts_left = cuts_left;
        Some(staying)
    }
}
