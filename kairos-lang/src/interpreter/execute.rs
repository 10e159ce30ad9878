//! Runs statements.

use super::Stop;
use super::evaluate::{CODE, Evaluator, FORMULA};
use super::program::{Assignment, Command, Kind, Loop, TermId};
use super::record::Recorder;

/// Iterations that one tick grants to loops that have broken their variant. Any other loop ends by itself.
const OVERTIME: u64 = 100_000;

/// Stands on the stack for the address of a target that is out of range.
const NOWHERE: i128 = -1;

/// The outcomes of `<`.
const LESS: &[bool; 3] = &[true, false, false];

impl<R: Recorder> Evaluator<'_, R> {
    pub fn run(&mut self, commands: &[Command]) -> Result<(), Stop> {
        for command in commands {
            match command {
                Command::Assign(assignments) => self.assign(assignments)?,
                Command::If { arms, otherwise, proof_only } => self.branch(arms, otherwise, *proof_only)?,
                Command::While(repeated) => self.repeat(repeated)?,
                Command::Assert(site, formula) => self.assert(*site, *formula)?,
            }
        }
        Ok(())
    }

    fn branch(&mut self, arms: &[(TermId, Vec<Command>)], otherwise: &[Command], proof_only: bool) -> Result<(), Stop> {
        for (condition, arm) in arms {
            if if proof_only { self.holds::<FORMULA>(*condition)? } else { self.holds::<CODE>(*condition)? } {
                return self.run(arm);
            }
        }
        self.run(otherwise)
    }

    fn assign(&mut self, assignments: &[Assignment]) -> Result<(), Stop> {
        if let &[Assignment { target, value, proof_only }] = assignments
            && let Kind::Cell(offset) = self.program.terms[target].kind
        {
            let value = if proof_only { self.value::<FORMULA>(value)? } else { self.value::<CODE>(value)? };
            self.memory[self.frame.live + offset] = value;
            self.forget();
            return Ok(());
        }
        for &Assignment { value, proof_only, .. } in assignments {
            if proof_only { self.push::<FORMULA>(value)? } else { self.push::<CODE>(value)? }
        }
        let addresses = self.scratch.stack.len();
        for &Assignment { target, proof_only, .. } in assignments {
            let address = if proof_only { self.address::<FORMULA>(target)? } else { self.address::<CODE>(target)? };
            self.scratch.stack.push(address.map_or(NOWHERE, |address| address as i128));
        }
        let (mut values, addresses) = self.scratch.stack.split_at(addresses);
        for (assignment, &address) in assignments.iter().zip(addresses) {
            let cells;
            (cells, values) = values.split_at(self.program.terms[assignment.target].width.unwrap_or(1));
            if address != NOWHERE {
                self.memory[address as usize..][..cells.len()].copy_from_slice(cells);
            }
        }
        self.scratch.stack.clear();
        self.forget();
        Ok(())
    }

    fn address<const AS_CODE: bool>(&mut self, target: TermId) -> Result<Option<usize>, Stop> {
        let term = &self.program.terms[target];
        match term.kind {
            Kind::Cell(offset) | Kind::Cells(offset) => Ok(Some(self.frame.live + offset)),
            Kind::Index { length } => {
                let array = self.address::<AS_CODE>(term.args[0])?;
                let offset = self.element::<AS_CODE>(term, length);
                self.unless_stopped(array.zip(offset).map(|(array, offset)| array + offset))
            }
            _ => unreachable!("a target is a variable under any number of indices"),
        }
    }

    fn repeat(&mut self, repeated: &Loop) -> Result<(), Stop> {
        let (site, variant) = repeated.variant;
        let mut broken = false;
        loop {
            repeated.invariants.iter().try_for_each(|&(site, formula)| self.assert(site, formula))?;
            if !self.holds::<CODE>(repeated.condition)? {
                return Ok(());
            }
            self.iterations += 1;
            self.overtime += u64::from(broken);
            if self.iterations > self.budget || (broken && self.overtime > OVERTIME) {
                return Err(Stop::Endless(site));
            }
            let before = self.value::<FORMULA>(variant)?;
            let is_negative = self.decide(before, 0, LESS);
            if is_negative {
                self.breach(site);
            }
            self.run(&repeated.body)?;
            if is_negative || !self.is_below(variant, before)? {
                self.breach(site);
                broken = true;
            }
        }
    }

    fn is_below(&mut self, formula: TermId, bound: i128) -> Result<bool, Stop> {
        let value = self.value::<FORMULA>(formula)?;
        Ok(self.decide(value, bound, LESS))
    }
}
