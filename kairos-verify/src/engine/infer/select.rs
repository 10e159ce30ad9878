//! Picks, from many guesses, an inductive set that proves the goals.
//!
//! This is Houdini, driven by need. A query assumes all the guesses for one state, and only those in its
//! unsatisfiable core become goals themselves. A step that breaks one of these shows a state that the
//! guesses must allow, and so does away with all that do not.

use rustc_hash::FxHashSet;

use super::guesses::Guesses;
use super::problem::Problem;
use super::visit::{Goal, Verdict, Visit};
use crate::engine::clock::Clock;
use crate::engine::command::Owner;
use crate::engine::logic::{Term, Valuation};
use crate::engine::obligation::Origin;
use crate::engine::proof::Context;
use crate::engine::proof::discharge::owners;
use crate::engine::proof::failure::Failure;
use crate::tools::ProverError;

pub struct Selection {
    /// For each state, the guesses that some proof has used.
    pub needed: Vec<Vec<Term>>,
    /// For each state, the goals that are settled for the ticks from it.
    done: Vec<FxHashSet<Goal>>,
    failed: Vec<(Owner, Failure)>,
}

impl Selection {
    pub fn new(problem: &Problem) -> Selection {
        Selection { needed: vec![Vec::new(); problem.ticks.len()], done: Vec::new(), failed: Vec::new() }
    }

    /// Works until every goal is proved or fails for good, and gives those that fail. `None` if the solver gives up,
    /// or with `all_or_nothing` if a check fails.
    pub fn complete(
        &mut self,
        context: &Context,
        problem: &Problem,
        guesses: &mut Guesses,
        all_or_nothing: bool,
        clock: &Clock,
    ) -> Result<Option<Vec<(Owner, Failure)>>, ProverError> {
        self.done = vec![FxHashSet::default(); problem.ticks.len()];
        let mut states: Vec<usize> = (0..problem.ticks.len()).collect();
        while !states.is_empty() {
            for &state in states.iter().rev() {
                if !self.visit(context, problem, guesses, state, clock)?
                    || (all_or_nothing && self.failed.iter().any(|failed| matches!(failed.0, Owner::Check(_))))
                {
                    return Ok(None);
                }
            }
            states = (0..problem.ticks.len()).filter(|&state| !self.pending(problem, state).is_empty()).collect();
        }
        Ok(Some(std::mem::take(&mut self.failed)))
    }

    fn pending(&self, problem: &Problem, state: usize) -> Vec<Goal> {
        let owned = owners(&problem.ticks[state].events)
            .into_iter()
            .filter(|owner| self.failed.iter().all(|failed| failed.0 != *owner));
        let guessed = problem
            .successors(state)
            .into_iter()
            .flat_map(|next| self.needed[next].iter().map(move |&guess| Goal::Guess(next, guess)));
        owned.map(Goal::Of).chain(guessed).filter(|goal| !self.done[state].contains(goal)).collect()
    }

    fn visit(
        &mut self,
        context: &Context,
        problem: &Problem,
        guesses: &mut Guesses,
        state: usize,
        clock: &Clock,
    ) -> Result<bool, ProverError> {
        let mut visit = Visit::new(context, problem, state);
        loop {
            let mut goals = self.pending(problem, state);
            if goals.is_empty() {
                return Ok(true);
            }
            // Simple guesses get the first try, and the others only the goals that those leave.
            let mut tier = 0;
            let (broken, values) = loop {
                let assumed = [self.needed[state].clone(), guesses.of(state, tier)].concat();
                match visit.ask(problem, &assumed, &goals, clock)? {
                    None => return Ok(false),
                    Some(Verdict::Proved(mut used)) => {
                        used.retain(|guess| !self.needed[state].contains(guess));
                        if guesses.is_given() {
                            used = visit.fewest(problem, &self.needed[state], used, &goals, clock)?;
                        }
                        self.needed[state].extend(used);
                        self.done[state].extend(goals);
                        break (Vec::new(), Valuation::default());
                    }
                    Some(Verdict::Broken(broken, _)) if tier + 1 < guesses.tiers() => {
                        (goals, tier) = (broken, tier + 1)
                    }
                    Some(Verdict::Broken(broken, values)) => break (broken, values),
                }
            };
            let mut refuted = Vec::new();
            for goal in broken {
                match goal {
                    Goal::Guess(next, guess) => refuted.push((next, guess)),
                    Goal::Of(owner) => {
                        let failure = Failure::at(
                            context.job,
                            &problem.model,
                            &Origin::States(state..state + 1),
                            &problem.ticks[state],
                            owner,
                            &values,
                        );
                        self.failed.push((owner, failure));
                    }
                }
            }
            if !refuted.is_empty() {
                let sample: Vec<i128> =
                    visit.next[..problem.registers.len()].iter().map(|&name| values.get(name)).collect();
                let alive = guesses.allow(problem, &refuted, &sample, &self.needed);
                for (state, alive) in alive.into_iter().enumerate() {
                    if alive.len() < self.needed[state].len() {
                        self.needed[state] = alive;
                        self.done[state].clear();
                    }
                }
            }
        }
    }
}
