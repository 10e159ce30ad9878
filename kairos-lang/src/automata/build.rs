//! Chooses the form of a formula's automaton, with timers or with a state for each tick, and builds it.

use std::ops::RangeBounds;

use super::atoms::{Atoms, Grain};
use super::budget::{Allowance, Budget};
use super::dead_end::may_have_dead_end;
use super::explore::explore;
use super::minimise::minimise;
use super::tableau::{Deadlines, Tableau};
use super::{Automaton, TooLarge, edges};
use crate::core::{ExprId, Op, Unit};
use crate::limits::{AUTOMATON_STATES, AUTOMATON_WORK, LONG_DEADLINE, with_deep_stack};

/// The work spent on one automaton with timers.
pub const TIMED_WORK: usize = AUTOMATON_WORK / 4;

impl Automaton {
    /// The automaton of a safety formula. The same formula always gives the same automaton.
    pub fn new(unit: &Unit, formula: ExprId) -> Result<Automaton, TooLarge> {
        Automaton::within_allowance(unit, formula, &mut Allowance::new(usize::MAX))
    }

    /// Long deadlines get timers. Only if those might notice a breach late, and a state for each tick is
    /// affordable, are they unfolded instead.
    pub fn within_allowance(unit: &Unit, formula: ExprId, allowance: &mut Allowance) -> Result<Automaton, TooLarge> {
        let mut late = Err(TooLarge);
        if has_deadline(unit, &[formula], LONG_DEADLINE..) {
            match Automaton::timed(unit, formula, LONG_DEADLINE, allowance) {
                Ok(automaton) if automaton.is_prompt => return Ok(automaton),
                other => late = other,
            }
        }
        let built = Automaton::unfolded(unit, formula, AUTOMATON_STATES, allowance).or(late);
        // Several short deadlines can have too many states between them.
        if built.is_err() && has_deadline(unit, &[formula], 2..LONG_DEADLINE) {
            return Automaton::timed(unit, formula, 2, allowance);
        }
        built
    }

    /// The minimal automaton with no timer, if it has at most `states` states. A lower limit gives up after less
    /// work, too.
    pub fn unfolded(
        unit: &Unit,
        formula: ExprId,
        states: usize,
        allowance: &mut Allowance,
    ) -> Result<Automaton, TooLarge> {
        let work = states.saturating_mul(AUTOMATON_WORK / AUTOMATON_STATES).clamp(AUTOMATON_WORK / 30, AUTOMATON_WORK);
        with_tableau(unit, &[formula], Deadlines::Unfolded, work, allowance, |tableau, _| {
            build(tableau, formula, states)
        })
    }

    /// The automaton in which the deadlines of `shortest` ticks or more have timers.
    pub fn timed(
        unit: &Unit,
        formula: ExprId,
        shortest: u32,
        allowance: &mut Allowance,
    ) -> Result<Automaton, TooLarge> {
        let deadlines = Deadlines::TimedFrom(shortest);
        with_tableau(unit, &[formula], deadlines, TIMED_WORK, allowance, |tableau, choice| {
            let automaton = build(tableau, formula, AUTOMATON_STATES)?;
            Ok(Automaton { is_prompt: automaton.is_prompt && choice == Choice::Best, ..automaton })
        })
    }
}

fn build(mut tableau: Tableau, formula: ExprId, states: usize) -> Result<Automaton, TooLarge> {
    let budget = tableau.bdds.budget;
    let machine = minimise(&explore(&mut tableau, formula, before_merging(states))?, budget)?;
    if machine.states.len() > states {
        return Err(TooLarge);
    }
    // Minimising has removed the dead ends that do not depend on a timer.
    let is_prompt =
        tableau.timers.timers.is_empty() || may_have_dead_end(&machine, &tableau.timers, budget) == Ok(false);
    edges::automaton(&machine, tableau, is_prompt)
}

/// Whether timers fail `formula` because it can leave too many deadlines of one length pending.
pub fn deadlines_pile_up(unit: &Unit, formula: ExprId) -> bool {
    let runs_out = |mut tableau: Tableau, _| match explore(&mut tableau, formula, before_merging(AUTOMATON_STATES)) {
        Err(TooLarge) if !tableau.timers.have_run_out => Err(TooLarge),
        explored => Ok(explored.is_err()),
    };
    with_tableau(unit, &[formula], Deadlines::TimedFrom(2), TIMED_WORK, &mut Allowance::new(1), runs_out) == Ok(true)
}

/// Whether `formulas` hold a `within` or a `during` of one of these `lengths`.
pub fn has_deadline(unit: &Unit, formulas: &[ExprId], lengths: impl RangeBounds<u32>) -> bool {
    let is_one = |id: ExprId| matches!(unit[id].op, Op::Within(ticks) | Op::During(ticks) if lengths.contains(&ticks));
    unit.reachable(formulas.iter().copied()).into_iter().any(is_one)
}

/// How many states to explore in the hope that they merge into `states`.
pub fn before_merging(states: usize) -> usize {
    states.saturating_mul(2).saturating_add(1000)
}

/// How the atoms of a tableau were chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// They are as fine as the formula's conditions allow, whatever the form of the automaton.
    Best,
    /// They are coarse because this construction ran out of work.
    Fallback,
}

/// Runs `build` with fine atoms and, if those take too much of `work`, with coarse ones.
pub fn with_tableau<T: Send>(
    unit: &Unit,
    formulas: &[ExprId],
    deadlines: Deadlines,
    work: usize,
    allowance: &mut Allowance,
    build: impl Fn(Tableau, Choice) -> Result<T, TooLarge> + Sync,
) -> Result<T, TooLarge> {
    /// Formulas up to this size fit on any thread's stack.
    const SHALLOW: usize = 200;

    let left = if deadlines == Deadlines::Unfolded { &mut allowance.unfolded } else { &mut allowance.timed };
    if *left == 0 {
        return Err(TooLarge);
    }
    let fine = Atoms::new(unit, formulas, Grain::Fine);
    let mut attempt = |atoms: &Atoms, work, choice| {
        let budget = Budget::new(work);
        let built = Tableau::new(unit, atoms, deadlines, &budget).and_then(|tableau| build(tableau, choice));
        *left = left.saturating_sub(atoms.visited + budget.spent());
        built
    };
    let mut attempts = || {
        if !fine.is_finer_than_coarse {
            return attempt(&fine, work, Choice::Best);
        }
        attempt(&fine, work / 2, Choice::Best).or_else(|TooLarge| {
            let has_fine_diagrams = Tableau::new(unit, &fine, deadlines, &Budget::new(AUTOMATON_WORK)).is_ok();
            let choice = if has_fine_diagrams { Choice::Fallback } else { Choice::Best };
            attempt(&Atoms::new(unit, formulas, Grain::Coarse), work / 2, choice)
        })
    };
    if fine.size <= SHALLOW { attempts() } else { with_deep_stack(attempts) }
}
