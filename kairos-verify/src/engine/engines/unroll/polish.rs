//! Makes a counterexample easy to read: values that fit, that hold steady, and that are small.

use std::time::Duration;

use super::unrolling::Unrolling;
use crate::engine::clock::Clock;
use crate::engine::logic::{Sort, Term, Valuation};
use crate::engine::model::Inputs;
use crate::engine::solver::Solution;
use crate::tools::ProverError;

/// Polishing may take as long as the search did, within these bounds.
const SHORTEST: Duration = Duration::from_millis(400);
const LONGEST: Duration = Duration::from_millis(1500);
/// So many questions are asked however long the search took, so that a small counterexample is always the same.
const FEWEST_QUERIES: usize = 24;
const MOST_QUERIES: usize = 150;

pub struct Polisher<'a, 'b> {
    run: &'a mut Unrolling<'b>,
    /// The goal, and the wishes that have been granted.
    kept: Term,
    /// They meet all that is kept.
    pub values: Valuation,
    /// Few questions are begun after `budget`, and none goes on after `patience`.
    budget: Clock,
    patience: Clock,
    queries: usize,
}

impl<'a, 'b> Polisher<'a, 'b> {
    /// `goal` holds under `values`, which a search of so long has found. `None` if no such run fits its run-time types.
    pub fn new(
        run: &'a mut Unrolling<'b>,
        goal: Term,
        values: Valuation,
        search: Duration,
        clock: &Clock,
    ) -> Result<Option<Polisher<'a, 'b>>, ProverError> {
        let fits = run.fits.clone();
        let mut polisher =
            Polisher { run, kept: goal, values, budget: clock.clone(), patience: clock.share(2), queries: 0 };
        // After the failure, the last tick may go on to overflow. That is only tidier if it does not.
        if !polisher.wish(Term::all(fits.iter().copied()))?
            && !polisher.wish(Term::all(fits[..fits.len() - 1].iter().copied()))?
        {
            return Ok(None);
        }
        let time = search.clamp(SHORTEST, LONGEST);
        polisher.budget = clock.share(8).at_most(time);
        polisher.patience = clock.share(4).at_most(3 * time);
        Ok(Some(polisher))
    }

    /// The inputs of each tick, as plain as the budget allows.
    pub fn inputs(&mut self) -> Result<Vec<Inputs>, ProverError> {
        let ticks = self.run.inputs.clone();
        let columns: Vec<Vec<Term>> =
            (0..ticks[0].len()).map(|input| ticks.iter().map(|tick| tick[input]).collect()).collect();
        let holds = |column: &Vec<Term>| column.windows(2).map(|pair| pair[0].equals(pair[1])).collect::<Vec<_>>();
        let rests =
            |column: &Vec<Term>| column.iter().map(|var| var.equals(Term::constant(0, var.sort()))).collect::<Vec<_>>();
        self.as_many_as_possible(&columns.iter().map(rests).map(Term::all).collect::<Vec<_>>())?;
        self.as_many_as_possible(&columns.iter().map(holds).map(Term::all).collect::<Vec<_>>())?;
        for column in columns.iter().filter(|column| column[0].sort() == Sort::Int) {
            self.shrink(column)?;
        }
        self.as_many_as_possible(&columns.iter().flat_map(holds).collect::<Vec<_>>())?;
        self.as_many_as_possible(&columns.iter().flat_map(rests).collect::<Vec<_>>())?;
        Ok(ticks.iter().map(|tick| tick.iter().map(|&var| self.values.get(var)).collect()).collect())
    }

    /// Brings `total`, which is not negative, down as far as it goes.
    pub fn minimise(&mut self, total: Term) -> Result<(), ProverError> {
        let mut least = 0;
        for by_one in [true, false].into_iter().cycle() {
            let value = self.values.evaluate(&[total])[0];
            if least >= value || self.is_spent() {
                self.wish(total.at_most(Term::int(value)))?;
                break;
            }
            // A solver's answer is often the least already, so every second question asks just that.
            let bound = if by_one { value - 1 } else { least + (value - least) / 2 };
            if !self.wish(total.at_most(Term::int(bound)))? {
                least = bound + 1;
            }
        }
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.queries >= MOST_QUERIES
            || self.patience.is_over()
            || (self.queries >= FEWEST_QUERIES && self.budget.is_over())
    }

    /// Keeps `wish` from now on if some counterexample meets it, and gives whether one does.
    fn wish(&mut self, wish: Term) -> Result<bool, ProverError> {
        if self.values.evaluate(&[wish])[0] == 0 {
            if self.is_spent() {
                return Ok(false);
            }
            self.queries += 1;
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
        if !self.is_spent() && !self.wish(Term::all(wishes.iter().copied()))? && wishes.len() > 1 {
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
            if least >= greatest || self.is_spent() {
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
