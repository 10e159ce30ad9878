//! Steps a node through the ticks and the folds of a trace, prints its rows, and tells what breaks.

use std::cell::RefCell;

use kairos_lang::core::{Node, Unit, VarId};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::interpreter::{Effort, Ending, Machine, Tick};

use super::judge::{Event, Judge, Moment};
use super::output::Output;
use super::read::Block;
use super::summary::Summary;
use super::write::{Row, Writer};
use crate::outcome::Fold;

pub struct Player<'a> {
    pub unit: &'a Unit,
    pub node: &'a Node,
    pub machine: Machine,
    pub judge: Judge<'a>,
    pub writer: Writer<'a>,
    pub output: &'a RefCell<Output>,
    pub summary: Summary,
    pub tell: &'a dyn Fn(Event),
}

impl Player<'_> {
    /// One tick, from line `row` of the trace.
    #[inline]
    pub fn tick(&mut self, inputs: &[i128], row: u64, fold: Option<Fold>) -> Result<(), Diagnostic> {
        let Player { unit, node, machine, judge, writer, summary, tell, .. } = self;
        let Tick { stop, breaches, .. } = machine.step(inputs);
        let tick = summary.ticks;
        let mut output = self.output.borrow_mut();
        if stop.is_none() {
            let row = Row { tick, fold, value: &|var| Some(machine.value(var)), state: machine.state() };
            writer.row(&row, &mut output.text);
            output.flush_if_full();
            summary.ticks += 1;
        }
        // A tick that stops leaves the machine with the inputs of the one before.
        let value = |var| input_cells(unit, node, inputs, var).unwrap_or_else(|| machine.value(var));
        let now = Moment { tick, row, value: &value };
        let mut announce = |event: Event| {
            output.flush();
            summary.broken += usize::from(event.owed);
            tell(event);
        };
        breaches.iter().filter_map(|breach| judge.breach(breach, &now)).for_each(&mut announce);
        if let Some(stop) = stop {
            announce(judge.stop(stop, &now)?);
        }
        summary.cut_short = stop.is_some() || output.error.is_some();
        Ok(())
    }

    /// The output is folded as the block is, but each time through it that breaks something has its own rows.
    pub fn block(&mut self, block: &Block) -> Result<(), Diagnostic> {
        let mut left = block.times;
        while left > 0 && !self.summary.cut_short {
            self.output.borrow_mut().flush();
            let times = self.skip(&block.ticks, left);
            let whole = Fold { times, period: block.ticks.len() };
            self.summary.ticks += whole.skipped();
            let mut fold = (times > 1).then_some(whole);
            for (inputs, &row) in block.ticks.iter().zip(&block.rows) {
                if !self.summary.cut_short {
                    self.tick(inputs, row, fold.take())?;
                }
            }
            left -= times;
        }
        Ok(())
    }

    /// Finds how many `times`, up to `most`, the block runs with nothing new to tell, and takes all but the last
    /// of them. Gives 1 if the very next time has something to tell.
    fn skip(&mut self, block: &[Vec<i128>], most: u128) -> u128 {
        let repeat = |machine: &mut Machine, times| {
            machine.repeat(block, times, &|breach| self.judge.has_told(breach), Effort::UNBOUNDED)
        };
        let mut ahead = self.machine.clone();
        let repeated = repeat(&mut ahead, most - 1);
        if repeated.ending == Ending::Finished && repeat(&mut ahead.clone(), 1).ending == Ending::Finished {
            self.machine = ahead;
            return most;
        }
        let times = (repeated.ticks / block.len() as u128).max(1);
        repeat(&mut self.machine, times - 1);
        times
    }
}

/// The part of `inputs` that is `var`, if that is an input.
fn input_cells<'a>(unit: &Unit, node: &Node, inputs: &'a [i128], var: VarId) -> Option<&'a [i128]> {
    let earlier = &node.inputs[..node.inputs.iter().position(|&input| input == var)?];
    let start: usize = earlier.iter().map(|&input| unit[input].ty.cells()).sum();
    Some(&inputs[start..][..unit[var].ty.cells()])
}
