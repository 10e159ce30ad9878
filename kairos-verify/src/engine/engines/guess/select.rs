//! Picks, from many guesses, an inductive set that proves the goals.
//!
//! This is Houdini, driven by need. A query assumes all the guesses for one state, and only those in its
//! unsatisfiable core become goals themselves. A step that breaks one of these shows a state that the
//! guesses must allow, and so does away with all that do not.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::guesses::Guesses;
use super::problem::Problem;
use super::visit::{Goal, Verdict, Visit};
use crate::engine::clock::Clock;
use crate::engine::kernel::{Cause, Cti, Failure, Origin};
use crate::engine::logic::{Term, Valuation};
use crate::engine::model::Owner;
use crate::engine::model::event::owners;
use crate::engine::solver::{Solvers, Unanswered};
use crate::tools::ProverError;

pub struct Selection {
    /// For each state, the guesses that some proof has used.
    pub needed: Vec<Vec<Term>>,
    /// For each state, the goals that are settled for the ticks from it.
    done: Vec<FxHashSet<Goal>>,
    failures: Vec<Failure>,
}

/// How a selection ends.
pub enum Selected {
    /// Every goal is proved but these, which fail for good.
    AllBut(Vec<Failure>),
    /// A check fails, and all were wanted or none.
    NotAll,
    Unanswered(Unanswered),
}

impl Selection {
    pub fn new(problem: &Problem) -> Selection {
        Selection { needed: vec![Vec::new(); problem.ticks.len()], done: Vec::new(), failures: Vec::new() }
    }

    /// Works until every goal is proved or fails for good.
    pub fn complete(
        &mut self,
        solvers: &Solvers,
        problem: &Problem,
        guesses: &mut Guesses,
        all_or_nothing: bool,
        clock: &Clock,
    ) -> Result<Selected, ProverError> {
        self.done = vec![FxHashSet::default(); problem.ticks.len()];
        let mut states: Vec<usize> = (0..problem.ticks.len()).collect();
        while !states.is_empty() {
            for &state in states.iter().rev() {
                if let Some(why) = self.visit(solvers, problem, guesses, state, clock)? {
                    return Ok(Selected::Unanswered(why));
                }
                if all_or_nothing && self.failures.iter().any(|failure| matches!(failure.owner, Owner::Check(_))) {
                    return Ok(Selected::NotAll);
                }
            }
            states = (0..problem.ticks.len()).filter(|&state| !self.pending(problem, state).is_empty()).collect();
        }
        Ok(Selected::AllBut(std::mem::take(&mut self.failures)))
    }

    fn pending(&self, problem: &Problem, state: usize) -> Vec<Goal> {
        let owned = owners(&problem.ticks[state].events)
            .into_iter()
            .filter(|owner| self.failures.iter().all(|failure| failure.owner != *owner));
        let guessed = problem
            .successors(state)
            .into_iter()
            .flat_map(|next| self.needed[next].iter().map(move |&guess| Goal::Guess(next, guess)));
        owned.map(Goal::Of).chain(guessed).filter(|goal| !self.done[state].contains(goal)).collect()
    }

    /// Settles the goals of the ticks from `state`, or gives why the solver did not answer.
    fn visit(
        &mut self,
        solvers: &Solvers,
        problem: &Problem,
        guesses: &mut Guesses,
        state: usize,
        clock: &Clock,
    ) -> Result<Option<Unanswered>, ProverError> {
        let mut visit = Visit::new(solvers, problem, state);
        let mut goals = self.pending(problem, state);
        // Simple guesses get the first try, and the others only the goals that those leave.
        let mut tier = 0;
        while !goals.is_empty() {
            let assumed = [self.needed[state].clone(), guesses.of(state, tier)].concat();
            match visit.ask(problem, &assumed, &goals, clock)? {
                Verdict::Unanswered(why) => return Ok(Some(why)),
                Verdict::Broken(broken, _) if tier + 1 < guesses.tiers() => {
                    goals = broken;
                    tier += 1;
                    continue;
                }
                Verdict::Broken(broken, values) => {
                    let sample: Vec<i128> =
                        visit.next[..problem.registers.len()].iter().map(|&name| values.get(name)).collect();
                    self.drop_guesses(problem, guesses, &broken, &sample);
                    self.drop_owners(problem, state, &broken, values);
                }
                Verdict::Proved(mut used) => {
                    used.retain(|guess| !self.needed[state].contains(guess));
                    if guesses.is_given() {
                        used = visit.fewest(problem, &self.needed[state], used, &goals, clock)?;
                    }
                    self.needed[state].extend(used);
                    self.done[state].extend(goals);
                }
            }
            goals = self.pending(problem, state);
            tier = 0;
        }
        Ok(None)
    }

    /// A tick that ends with the registers at `sample` has broken some guesses, and does away with others too.
    fn drop_guesses(&mut self, problem: &Problem, guesses: &mut Guesses, broken: &[Goal], sample: &[i128]) {
        let guess = |goal: &Goal| if let Goal::Guess(next, guess) = *goal { Some((next, guess)) } else { None };
        let refuted: Vec<(usize, Term)> = broken.iter().filter_map(guess).collect();
        if refuted.is_empty() {
            return;
        }
        for (state, alive) in guesses.allow(problem, &refuted, sample, &self.needed).into_iter().enumerate() {
            if alive.len() < self.needed[state].len() {
                self.needed[state] = alive;
                self.done[state].clear();
            }
        }
    }

    fn drop_owners(&mut self, problem: &Problem, state: usize, broken: &[Goal], values: Valuation) {
        let origin = Origin::States(state..state + 1);
        let cti = Cti { model: problem.model.clone(), origin, execution: problem.ticks[state].clone(), values };
        let cause = Cause::NotInductive(Arc::new(cti));
        for &goal in broken {
            if let Goal::Of(owner) = goal {
                self.failures.push(Failure { owner, cause: cause.clone() });
            }
        }
    }
}
