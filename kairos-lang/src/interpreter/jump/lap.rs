//! Proves and takes a jump. The comment of the parent module has the argument.

use std::rc::Rc;

use super::runner::Runner;
use crate::interpreter::machine::Machine;
use crate::interpreter::record::{Entry, Record};

/// A part of a lap.
#[derive(Clone)]
pub(super) enum Leg {
    /// Once through the block, tick by tick.
    Pass,
    Jump {
        lap: Rc<Lap>,
        times: u128,
    },
}

pub(super) struct Lap {
    legs: Vec<Leg>,
    /// How often it goes through the block.
    pub passes: u128,
}

impl Lap {
    pub fn new(legs: &[Leg]) -> Lap {
        let passes = legs.iter().map(|leg| match leg {
            Leg::Pass => 1,
            Leg::Jump { lap, times } => lap.passes * times,
        });
        Lap { legs: legs.to_vec(), passes: passes.sum() }
    }

    /// Takes the lap once. If that fails, the machine is of no further use.
    fn run(&self, machine: &mut Machine, runner: &mut Runner) -> Option<Record> {
        let mut record = Record::default();
        for leg in &self.legs {
            match leg {
                Leg::Pass => runner.pass(machine, &mut record).ok()?,
                Leg::Jump { lap, times } => {
                    Line::measure(lap, machine, runner)?.land(*times, machine, runner, &mut record)?;
                }
            }
            record.entries()?;
        }
        Some(record)
    }
}

/// Two laps in a row that decided alike and moved the cells alike.
pub(super) struct Line<'a> {
    lap: &'a Lap,
    /// The cells before the first lap, and after it.
    cells: [Vec<i128>; 2],
    records: [Record; 2],
}

impl<'a> Line<'a> {
    /// The fewest laps of a jump: it takes three points to tell a line from a parabola.
    pub const SHORTEST: u128 = 3;

    /// Runs laps 0 and 1.
    pub fn measure(lap: &'a Lap, machine: &mut Machine, runner: &mut Runner) -> Option<Line<'a>> {
        let start = machine.cells();
        let first = lap.run(machine, runner)?;
        let cells = [start, machine.cells()];
        let second = lap.run(machine, runner)?;
        let line = Line { lap, cells, records: [first, second] };
        (line.foretells(&line.records[1], 1) && machine.cells() == line.cells_before(2)?).then_some(line)
    }

    /// Runs the last of so many laps, on the machine that was measured. If this succeeds, the machine is
    /// where they lead. If not, it is fit only for another landing.
    pub fn land(&self, times: u128, machine: &mut Machine, runner: &mut Runner, record: &mut Record) -> Option<()> {
        let times = i128::try_from(times).ok().filter(|_| times >= Self::SHORTEST)?;
        machine.set_cells(&self.cells_before(times - 1)?);
        let last = self.lap.run(machine, runner)?;
        (self.foretells(&last, times - 1) && machine.cells() == self.cells_before(times)?).then(|| {
            record.append(&self.records[0]);
            record.append(&last);
        })
    }

    /// Each entry of lap 0, with that of lap 1.
    pub fn entries(&self) -> impl Iterator<Item = (Entry, Entry)> {
        let [first, second] = self.records.each_ref().map(|record| record.entries().unwrap_or_default());
        first.iter().copied().zip(second.iter().copied())
    }

    fn cells_before(&self, lap: i128) -> Option<Vec<i128>> {
        let [first, second] = &self.cells;
        first.iter().zip(second).map(|(&first, &second)| extrapolate(first, second, lap)).collect()
    }

    /// Whether `record` is what lap number `lap` must leave.
    fn foretells(&self, record: &Record, lap: i128) -> bool {
        let fits = |((first, second), &found)| match (first, second, found) {
            (Entry::Pin(_), ..) => found == first,
            (Entry::Gauge(first), Entry::Gauge(second), Entry::Gauge(found)) => {
                (found < 0) == (first < 0) && extrapolate(first, second, lap) == Some(found)
            }
            _ => false,
        };
        let (Some(first), Some(found)) = (self.records[0].entries(), record.entries()) else { return false };
        found.len() == first.len() && self.entries().zip(found).all(fits)
    }
}

/// The value at `at` of the line through `first` at 0 and `second` at 1.
fn extrapolate(first: i128, second: i128, at: i128) -> Option<i128> {
    if first == second { Some(first) } else { second.checked_sub(first)?.checked_mul(at)?.checked_add(first) }
}
