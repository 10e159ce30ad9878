//! Looks for a path that ends in a stuck state.

use std::time::Duration;

use super::path::Path;
use super::stuck::{Stuck, Trial};
use crate::engine::clock::Clock;
use crate::engine::logic::{Sort, Term, Valuation, substitute};
use crate::engine::model::{Role, System};
use crate::engine::solver::{Session, Solution, Tactic, Unanswered};
use crate::tools::ProverError;

/// Up to this many ticks, an induction may show that there is no dead end.
const SHORT: usize = 6;
/// The paths that are tried after that, as the period of each leg. Those with a period of 2 let an input toggle.
const SHAPES: [&[usize]; 4] = [&[1, 1], &[1, 1, 1, 1, 1], &[1, 2, 2, 1], &[1, 2, 2, 1, 1]];
/// The false answers that one question may get before it is given up.
const REFINEMENTS: usize = 100;
/// For the runs beyond the short ones, tick by tick. Most assumptions that get this far have no dead end.
const TIME_TO_DEEPEN: Duration = Duration::from_secs(1);
const TIME_TO_POLISH: Duration = Duration::from_secs(1);

pub struct Search<'a> {
    system: &'a System,
    pub session: Session<'a>,
    stuck: Stuck,
    /// Only the stuck states in which this can hold are of interest.
    pub wanted: Term,
}

/// A run that ends in a stuck state.
pub struct Found<'a> {
    pub path: Path<'a>,
    pub values: Valuation,
}

impl<'a> Search<'a> {
    pub fn new(system: &'a System, session: Session<'a>) -> Search<'a> {
        Search { system, session, stuck: Stuck::new(system.all(Role::blocks)), wanted: Term::bool(true) }
    }

    /// It tries every run of up to `depth` ticks, and longer ones of a few shapes.
    pub fn run(&mut self, depth: usize, clock: &Clock) -> Result<Option<Found<'a>>, ProverError> {
        let mut from_anywhere = Path::from_anywhere(self.system);
        let mut path = Path::from_start_up(self.system);
        for _ in (0..SHORT).take_while(|_| !clock.is_over()) {
            // No shorter run gets stuck. If no ticks of this number do from any state, then no longer run does.
            from_anywhere.add_ticks(1);
            if let Solution::Unsat = self.solve(&mut from_anywhere, Term::bool(true), &clock.share(4))? {
                return Ok(None);
            }
            path.add_ticks(1);
            match self.solve(&mut path, Term::bool(true), &clock.share(2))? {
                Solution::Sat(values) => return Ok(Some(Found { path, values })),
                Solution::Unsat => {}
                Solution::Unknown(_) => return Ok(None),
            }
        }
        if let Some(found) = self.long_run(&clock.share(4))? {
            return Ok(Some(found));
        }
        let clock = clock.at_most(TIME_TO_DEEPEN);
        for _ in (SHORT..depth).take_while(|_| !clock.is_over()) {
            path.add_ticks(1);
            if let Solution::Sat(values) = self.solve(&mut path, Term::bool(true), &clock)? {
                return Ok(Some(Found { path, values }));
            }
        }
        Ok(None)
    }

    fn long_run(&mut self, clock: &Clock) -> Result<Option<Found<'a>>, ProverError> {
        for shape in SHAPES.into_iter().take_while(|_| !clock.is_over()) {
            let mut path = Path::from_start_up(self.system);
            shape.iter().for_each(|&period| path.add_laps(period));
            if let Solution::Sat(values) = self.solve(&mut path, Term::bool(true), &clock.share(2))? {
                return Ok(Some(Found { path, values }));
            }
        }
        Ok(None)
    }

    /// Values for which `path` meets `wish`, is a true run in every lap, and ends in a state that is truly stuck.
    fn solve(&mut self, path: &mut Path, wish: Term, clock: &Clock) -> Result<Solution, ProverError> {
        for _ in 0..REFINEMENTS {
            let goal = path.kept & wish & path.ends_in(self.stuck.suspects() & self.wanted);
            let values = match self.session.solve(goal, Tactic::Afresh, clock)? {
                Solution::Sat(values) => values,
                other => return Ok(other),
            };
            match self.stuck.try_state(&path.last_state(&values), &mut self.session, clock)? {
                Trial::Stuck => {}
                Trial::Escaped => continue,
                Trial::Unknown => break,
            }
            let lap = Term::var("#lap", Sort::Int);
            let follows = Term::all(path.legs.iter().map(|leg| path.follows(leg, lap)));
            let strays =
                !substitute(
                    &[follows],
                    |var| if var == lap { var } else { Term::constant(values.get(var), var.sort()) },
                )[0];
            match self.session.solve(strays, Tactic::Incremental, clock)? {
                Solution::Unsat => return Ok(Solution::Sat(values)),
                Solution::Sat(stray) => path.kept = path.kept & stray.fix(follows),
                Solution::Unknown(_) => break,
            }
        }
        Ok(Solution::Unknown(Unanswered::GaveUp))
    }

    /// Makes a run short, and then its inputs steady and 0, as far as that goes in little time.
    pub fn polish(&mut self, found: &mut Found) -> Result<(), ProverError> {
        let clock = Clock::new(TIME_TO_POLISH);
        let legs = &found.path.legs;
        let laps = legs.iter().fold(Term::int(0), |sum, leg| sum + leg.further_laps * Term::index(leg.block.len()));
        let ticks: Vec<Vec<Term>> = legs.iter().flat_map(|leg| leg.block.clone()).collect();
        let strides: Vec<Term> = legs.iter().flat_map(|leg| leg.input_strides.clone()).collect();

        let mut least = 0;
        while let most = found.values.evaluate(&[laps])[0]
            && least < most
            && !clock.is_over()
        {
            let bound = least.midpoint(most - 1);
            // Many runs are already as short as they can be, and one question shows that.
            if !self.grant(found, laps.below(Term::int(most)), &clock)? {
                break;
            } else if !self.grant(found, laps.at_most(Term::int(bound)), &clock)? {
                least = bound + 1;
            }
        }
        found.path.kept = found.path.kept & laps.at_most(Term::int(found.values.evaluate(&[laps])[0]));

        let is_zero = |cell: Term| cell.equals(Term::constant(0, cell.sort()));
        let columns = (0..self.system.inputs.len()).map(|at| Term::all(ticks.iter().map(|tick| is_zero(tick[at]))));
        let cells = ticks.iter().flatten().copied().map(is_zero);
        for wish in strides.into_iter().map(is_zero).chain(columns).chain(cells).take_while(|_| !clock.is_over()) {
            self.grant(found, wish, &clock)?;
        }
        Ok(())
    }

    /// Keeps `wish` from now on if some run into a dead end meets it, and gives whether one does.
    fn grant(&mut self, found: &mut Found, wish: Term, clock: &Clock) -> Result<bool, ProverError> {
        if found.values.evaluate(&[wish])[0] == 0 {
            let Solution::Sat(values) = self.solve(&mut found.path, wish, clock)? else { return Ok(false) };
            found.values = values;
        }
        found.path.kept = found.path.kept & wish;
        Ok(true)
    }
}
