//! Picks, from many guesses, an inductive set that proves the goals.
//!
//! This is Houdini, driven by need. A query assumes all the guesses for one state, and only those in its
//! unsatisfiable core become goals themselves. A step that breaks one of these shows a state that the
//! guesses must allow, and so does away with all that do not.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::guesses::Guesses;
use super::problem::Problem;
use super::region::Tier;
use super::visit::{Candidate, Goal, Step, Verdict, Visit};
use crate::engine::clock::Clock;
use crate::engine::kernel::{Cause, Cti, Failure, Origin};
use crate::engine::model::Owner;
use crate::engine::model::event::owners;
use crate::engine::solver::{Solvers, Unanswered};
use crate::tools::ProverError;

/// It can be left when the time is over, and taken up again.
#[derive(Default)]
pub struct Selection {
    /// The guesses that some proof has used, and that no step has broken.
    used: Vec<Candidate>,
    settled: Vec<Settled>,
    failures: Vec<Failure>,
}

/// Goals that hold of the ticks from `state`, as long as the guesses in `support` do.
struct Settled {
    state: usize,
    goals: Vec<Goal>,
    support: Vec<Candidate>,
}

/// What a selection may spend.
pub struct Effort<'a> {
    pub solvers: &'a Solvers<'a>,
    pub clock: &'a Clock,
    /// For one query.
    pub patience: Duration,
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
    /// Works until every goal is proved or fails for good.
    pub fn complete(
        &mut self,
        problem: &Problem,
        guesses: &mut Guesses,
        all_or_nothing: bool,
        effort: &Effort,
    ) -> Result<Selected, ProverError> {
        let states = 0..problem.ticks.len();
        while states.clone().any(|state| !self.pending(problem, state).is_empty()) {
            for state in states.clone().rev() {
                if let Some(why) = self.visit(problem, guesses, state, effort)? {
                    return Ok(Selected::Unanswered(why));
                }
                if all_or_nothing && self.failures.iter().any(|failure| matches!(failure.owner, Owner::Check(_))) {
                    return Ok(Selected::NotAll);
                }
            }
        }
        Ok(Selected::AllBut(std::mem::take(&mut self.failures)))
    }

    fn pending(&self, problem: &Problem, state: usize) -> Vec<Goal> {
        let owned = owners(&problem.ticks[state].events)
            .into_iter()
            .filter(|owner| self.failures.iter().all(|failure| failure.owner != *owner));
        let successors = problem.successors(state);
        let guessed = self.used.iter().copied().filter(|guess| successors.contains(&guess.state));
        let settled = self.settled.iter().filter(|settled| settled.state == state);
        let done: FxHashSet<&Goal> = settled.flat_map(|settled| &settled.goals).collect();
        owned.map(Goal::Of).chain(guessed.map(Goal::Guess)).filter(|goal| !done.contains(goal)).collect()
    }

    /// Settles the goals of the ticks from `state`, or gives why the solver did not answer.
    fn visit(
        &mut self,
        problem: &Problem,
        guesses: &mut Guesses,
        state: usize,
        effort: &Effort,
    ) -> Result<Option<Unanswered>, ProverError> {
        let mut goals = self.pending(problem, state);
        if goals.is_empty() {
            return Ok(None);
        }
        let mut visit = Visit::new(effort.solvers, problem, state);
        let in_view = visit.states_in_view();
        // Simple guesses get the first try, and the others only the goals that those leave.
        let mut tier = Tier::Signs;
        while !goals.is_empty() {
            let clock = effort.clock.at_most(effort.patience);
            let used: Vec<Candidate> =
                self.used.iter().copied().filter(|guess| in_view.contains(&guess.state)).collect();
            match visit.ask(&[used.clone(), guesses.of(&in_view, tier)].concat(), &goals, &clock)? {
                Verdict::Unanswered(why) => return Ok(Some(why)),
                Verdict::Broken(step) => {
                    let rules_it_out = |&higher: &Tier| !visit.allows(&guesses.of(&in_view, higher), &step);
                    if let Some(higher) = guesses.tiers_above(tier).find(rules_it_out) {
                        goals = step.broken;
                        tier = higher;
                        continue;
                    }
                    self.drop_guesses(problem, guesses, &step);
                    self.drop_owners(problem, state, step);
                }
                Verdict::Proved(mut support) => {
                    let mut new: Vec<Candidate> =
                        support.iter().copied().filter(|guess| !used.contains(guess)).collect();
                    if guesses.is_given() {
                        new = visit.fewest(&used, new, &goals, &clock)?;
                        support = [used, new.clone()].concat();
                    }
                    self.used.extend(new);
                    self.settled.push(Settled { state, goals, support });
                }
            }
            goals = self.pending(problem, state);
            tier = Tier::Signs;
        }
        Ok(None)
    }

    /// The guesses that `step` breaks are lost, and others too that do not allow where it ends.
    fn drop_guesses(&mut self, problem: &Problem, guesses: &mut Guesses, step: &Step) {
        let guess = |goal: &Goal| if let Goal::Guess(guess) = *goal { Some(guess) } else { None };
        let refuted: Vec<Candidate> = step.broken.iter().filter_map(guess).collect();
        if refuted.is_empty() {
            return;
        }
        let lost = guesses.allow(problem, &refuted, &step.sample, &self.used);
        self.used.retain(|guess| !lost.contains(guess));
        self.settled.retain(|settled| !settled.support.iter().any(|guess| lost.contains(guess)));
    }

    /// The guesses that the settled goals of owners rest on, directly or through others, in the order of first use.
    pub fn needed(&self) -> Vec<Candidate> {
        let mut rests_on: FxHashMap<Candidate, Vec<&[Candidate]>> = FxHashMap::default();
        let mut reached: Vec<&[Candidate]> = Vec::new();
        for Settled { goals, support, .. } in &self.settled {
            for goal in goals {
                match goal {
                    Goal::Of(_) => reached.push(support),
                    Goal::Guess(guess) => rests_on.entry(*guess).or_default().push(support),
                }
            }
        }
        let mut needed = FxHashSet::default();
        while let Some(support) = reached.pop() {
            let new = support.iter().filter(|&&guess| needed.insert(guess));
            reached.extend(new.filter_map(|guess| rests_on.remove(guess)).flatten());
        }
        self.used.iter().copied().filter(|guess| needed.contains(guess)).collect()
    }

    /// For when an owner is dropped, since any proof may have assumed its claims.
    pub fn unsettle(&mut self) {
        self.settled.clear();
    }

    fn drop_owners(&mut self, problem: &Problem, state: usize, step: Step) {
        let origin = Origin::States(state..state + 1);
        let execution = problem.ticks[state].clone();
        let cti = Cti { model: problem.model.clone(), origin, execution, values: step.values };
        let cause = Cause::NotInductive(Arc::new(cti));
        for goal in step.broken {
            if let Goal::Of(owner) = goal {
                self.failures.push(Failure { owner, cause: cause.clone() });
            }
        }
    }
}
