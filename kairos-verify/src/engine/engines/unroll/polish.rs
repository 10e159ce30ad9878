//! Makes a counterexample easy to read: values that fit, that hold steady, and that are small.

use std::time::Duration;

use super::unrolling::Unrolling;
use crate::engine::clock::Clock;
use crate::engine::logic::{Sort, Term, Valuation};
use crate::engine::model::Inputs;
use crate::engine::solver::Solution;
use crate::tools::ProverError;

const TIME: Duration = Duration::from_millis(1500);
const QUERIES: usize = 150;

struct Polisher<'a, 'b> {
    run: &'a mut Unrolling<'b>,
    /// The goal, and the wishes that have been granted.
    kept: Term,
    values: Valuation,
    /// No question is begun after `clock`, and none goes on after `patience`.
    clock: Clock,
    patience: Clock,
    queries: usize,
}

/// Inputs under which `goal` holds, as it does under `values`; none if they cannot fit their run-time types.
/// It leaves time for the others of so many `open` checks.
pub fn polish(
    run: &mut Unrolling,
    goal: Term,
    values: Valuation,
    clock: &Clock,
    open: usize,
) -> Result<Option<Vec<Inputs>>, ProverError> {
    let (fits, ticks) = (run.fits.clone(), run.inputs.clone());
    let mut polisher = Polisher { run, kept: goal, values, clock: clock.clone(), patience: clock.share(2), queries: 0 };
    // After the failure, the last tick may go on to overflow. That is only tidier if it does not.
    if !polisher.wish(Term::all(fits.iter().copied()))?
        && !polisher.wish(Term::all(fits[..fits.len() - 1].iter().copied()))?
    {
        return Ok(None);
    }
    polisher.patience = clock.share(4).at_most(2 * TIME);
    polisher.clock = clock.at_most(TIME.min(clock.left() / (2 * open as u32)));
    let columns: Vec<Vec<Term>> =
        (0..ticks[0].len()).map(|input| ticks.iter().map(|tick| tick[input]).collect()).collect();
    let steps = |column: &[Term]| column.windows(2).map(|pair| pair[0].equals(pair[1])).collect::<Vec<_>>();
    let is_zero = |var: &Term| var.equals(Term::constant(0, var.sort()));
    polisher
        .as_many_as_possible(&columns.iter().map(|column| Term::all(column.iter().map(is_zero))).collect::<Vec<_>>())?;
    polisher.as_many_as_possible(&columns.iter().map(|column| Term::all(steps(column))).collect::<Vec<_>>())?;
    for column in columns.iter().filter(|column| column[0].sort() == Sort::Int) {
        polisher.shrink(column)?;
    }
    polisher.as_many_as_possible(&columns.iter().flat_map(|column| steps(column)).collect::<Vec<_>>())?;
    polisher.as_many_as_possible(&columns.iter().flatten().map(is_zero).collect::<Vec<_>>())?;
    Ok(Some(ticks.iter().map(|tick| tick.iter().map(|&var| polisher.values.get(var)).collect()).collect()))
}

impl Polisher<'_, '_> {
    /// Keeps `wish` from now on if some counterexample meets it, and gives whether one does.
    fn wish(&mut self, wish: Term) -> Result<bool, ProverError> {
        if self.values.evaluate(&[wish])[0] == 0 {
            self.queries += 1;
            if self.queries > QUERIES || self.clock.is_over() {
                return Ok(false);
            }
            // A solver that is cut short has to be started again, so a question that was begun may overrun.
            let Solution::Sat(values) = self.run.solve(self.kept & wish, &[], &self.patience)? else {
                return Ok(false);
            };
            self.values = values;
        }
        self.kept = self.run.session.define(&[self.kept & wish])[0];
        Ok(true)
    }

    /// Earlier wishes win.
    fn as_many_as_possible(&mut self, wishes: &[Term]) -> Result<(), ProverError> {
        if self.queries <= QUERIES
            && !self.clock.is_over()
            && !self.wish(Term::all(wishes.iter().copied()))?
            && wishes.len() > 1
        {
            let (first, rest) = wishes.split_at(wishes.len() / 2);
            self.as_many_as_possible(first)?;
            self.as_many_as_possible(rest)?;
        }
        Ok(())
    }

    /// Brings the greatest magnitude in `column` down as far as it goes.
    fn shrink(&mut self, column: &[Term]) -> Result<(), ProverError> {
        let within = |least: i128, greatest: i128| Term::all(column.iter().map(|var| var.between((least, greatest))));
        let mut least = 0;
        loop {
            let greatest = column.iter().map(|&var| self.values.get(var).saturating_abs()).max().unwrap_or(0);
            if least >= greatest || self.queries > QUERIES || self.clock.is_over() {
                self.wish(within(-greatest, greatest))?;
                return self.wish(within(0, greatest)).map(drop);
            }
            // Most answers are small, so the bound grows fast from below before it halves the gap.
            let bound =
                (least + (greatest - least) / 2).min(least.saturating_mul(16).saturating_add(1)).min(greatest - 1);
            if !self.wish(within(-bound, bound))? {
                least = bound + 1;
            }
        }
    }
}
