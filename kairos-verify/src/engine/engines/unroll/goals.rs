//! The checks that a search is after, as questions about the latest tick of an unrolling.

use std::time::{Duration, Instant};

use super::polish::Polisher;
use super::unrolling::Unrolling;
use crate::engine::engines::engine::{Reply, Request};
use crate::engine::logic::Term;
use crate::engine::model::event::fails;
use crate::engine::model::{Owner, System};
use crate::engine::solver::{Solution, Unanswered};
use crate::outcome::Subject;
use crate::tools::ProverError;

/// That a check fails on a tick.
#[derive(Clone, Copy)]
struct Goal {
    subject: Subject,
    fails: Term,
}

pub struct Goals {
    /// Over the registers and the inputs of any tick.
    all: Vec<Goal>,
    /// The same on the latest tick, as far as they are not answered yet.
    latest: Vec<Goal>,
    /// The time that the questions have taken.
    spent: Duration,
}

pub enum Asked<'a, 'b> {
    /// The search should go on.
    NoneFails,
    Fails(Subject, Polisher<'a, 'b>),
    /// The solver did not answer, and this is what to tell the portfolio.
    Ends(Reply),
}

impl Goals {
    pub fn new(system: &System, subjects: &[Subject]) -> Goals {
        let goal = |&subject: &Subject| Goal { subject, fails: fails(&system.events, &[Owner::Check(subject)]) };
        let all = subjects.iter().map(goal).filter(|goal| !goal.fails.is(false)).collect();
        Goals { all, latest: Vec::new(), spent: Duration::ZERO }
    }

    pub fn formulas(&self) -> Vec<Term> {
        self.all.iter().map(|goal| goal.fails).collect()
    }

    pub fn retain(&mut self, is_wanted: impl Fn(&Subject) -> bool) {
        self.all.retain(|goal| is_wanted(&goal.subject));
        self.latest.retain(|goal| is_wanted(&goal.subject));
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn are_answered(&self) -> bool {
        self.latest.is_empty()
    }

    /// Adds a tick to `unrolling`, and makes that the latest.
    pub fn advance(&mut self, unrolling: &mut Unrolling) {
        let names = unrolling.advance(&self.formulas());
        self.latest = self.all.iter().zip(names).map(|(goal, fails)| Goal { fails, ..*goal }).collect();
    }

    /// Whether a check can fail on the latest tick. One that can is not asked about again for this tick.
    pub fn ask<'a, 'b>(
        &mut self,
        unrolling: &'a mut Unrolling<'b>,
        request: &Request,
    ) -> Result<Asked<'a, 'b>, ProverError> {
        let failures: Vec<Term> = self.latest.iter().map(|goal| goal.fails).collect();
        let start = Instant::now();
        let solution = unrolling.solve(Term::any(failures.clone()), &failures, &request.question)?;
        self.spent += start.elapsed();
        let values = match solution {
            Solution::Sat(values) => values,
            Solution::Unsat => {
                self.latest.clear();
                return Ok(Asked::NoneFails);
            }
            Solution::Unknown(Unanswered::OutOfTime) => return Ok(Asked::Ends(Reply::Paused)),
            Solution::Unknown(Unanswered::GaveUp | Unanswered::Crashed) => return Ok(Asked::Ends(Reply::GaveUp)),
        };
        let Some(at) = failures.iter().position(|&fails| values.get(fails) != 0) else {
            return Ok(Asked::Ends(Reply::GaveUp));
        };
        let Goal { subject, fails } = self.latest.remove(at);
        let polisher = Polisher::new(unrolling, fails, values, std::mem::take(&mut self.spent), &request.clock)?;
        Ok(polisher.map_or(Asked::NoneFails, |polisher| Asked::Fails(subject, polisher)))
    }
}
