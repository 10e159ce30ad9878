//! The goals of one obligation, loaded into a solver, with real arithmetic or with an abstraction of it.

use std::time::{Duration, Instant};

use super::patience::Patience;
use crate::engine::logic::{Kind, Term, Valuation, operands_first};
use crate::engine::model::event::{Event, fails, met};
use crate::engine::model::{Execution, Owner, Role};
use crate::engine::nonlinear::Abstraction;
use crate::engine::solver::{Script, Session, Solution, Solvers, Tactic, Unanswered};
use crate::tools::ProverError;

/// Asserts the leading assumptions, and gives the other events, each under a name.
pub fn load(script: &mut Script, events: &[Event]) -> Vec<Event> {
    let (known, rest) = events.split_at(events.iter().take_while(|event| event.role == Role::Assume).count());
    script.assert(Term::all(known.iter().map(|event| event.term)));
    let names = script.define(&rest.iter().map(|event| event.term).collect::<Vec<_>>());
    rest.iter().zip(names).map(|(event, term)| Event { term, ..*event }).collect()
}

/// The best way to ask about many goals of `execution` at once.
pub fn tactic_for(execution: &Execution) -> Tactic {
    tactic_of(parts(&execution.events))
}

/// The same, for formulas that are made of these operations.
pub fn tactic_of(operations: impl IntoIterator<Item = Term>) -> Tactic {
    let is_hard = |term: Term| term.is_nonlinear() || matches!(term.kind(), Kind::Div | Kind::Mod);
    if operations.into_iter().any(is_hard) { Tactic::Afresh } else { Tactic::AfreshLinear }
}

fn parts(events: &[Event]) -> Vec<Term> {
    operands_first(&events.iter().map(|event| event.term).collect::<Vec<_>>())
}

pub struct Goals<'a> {
    session: Session<'a>,
    events: Vec<Event>,
    /// For many goals at once.
    pub tactic: Tactic,
    pub abstraction: Option<Abstraction>,
    pub queries: usize,
}

/// What a solver says of the goals of some owners.
pub enum Reply {
    Valid,
    /// These values break goals of these owners, in real arithmetic.
    Broken(Vec<Owner>, Valuation),
    /// The abstraction is too coarse for these owners, or else they are broken.
    Unclear(Vec<Owner>),
    Unanswered(Unanswered),
}

impl<'a> Goals<'a> {
    pub fn exact(solvers: &'a Solvers, events: &[Event]) -> Goals<'a> {
        let mut session = solvers.session();
        let named = load(session.script(), events);
        Goals { session, events: named, tactic: tactic_of(parts(events)), abstraction: None, queries: 0 }
    }

    /// With an unknown for each nonlinear operation, and the bounds on each.
    pub fn abstracted(solvers: &'a Solvers, events: &[Event]) -> Goals<'a> {
        let mut abstraction = Abstraction::new(events);
        let mut goals = Goals::exact(solvers, &abstraction.events(events));
        goals.session.assert(abstraction.take_bounds());
        Goals { abstraction: Some(abstraction), ..goals }
    }

    /// Adds the facts about pairs of unknowns, and gives whether there are any.
    pub fn compare_unknowns(&mut self) -> bool {
        let comparisons = Term::all(self.abstraction.as_ref().map(Abstraction::comparisons));
        self.session.assert(comparisons);
        !comparisons.is(true)
    }

    pub fn ask(
        &mut self,
        owners: &[Owner],
        tactic: Tactic,
        limit: Duration,
        patience: &Patience,
    ) -> Result<Reply, ProverError> {
        let start = Instant::now();
        self.queries += 1;
        let values = match self.session.solve(fails(&self.events, owners), tactic, &patience.clock.at_most(limit))? {
            Solution::Unsat => return Ok(Reply::Valid),
            Solution::Sat(values) => values,
            Solution::Unknown(why) => {
                patience.wasted_since(start);
                return Ok(Reply::Unanswered(why));
            }
        };
        let broken = self.broken_by(&values, owners)?;
        let Some(abstraction) = &self.abstraction else { return Ok(Reply::Broken(broken, values)) };
        let really_fails = fails(&self.events, &broken) & abstraction.pinned(&values);
        Ok(match self.session.solve(really_fails, tactic, &patience.clock.at_most(patience.brief(1)))? {
            Solution::Sat(values) => Reply::Broken(self.broken_by(&values, owners)?, values),
            Solution::Unsat | Solution::Unknown(_) => Reply::Unclear(broken),
        })
    }

    /// At least one of `owners`.
    fn broken_by(&mut self, values: &Valuation, owners: &[Owner]) -> Result<Vec<Owner>, ProverError> {
        let roles = met(&self.events, |at| values.get(self.events[at].term) != 0);
        let is_broken = |owner: &Owner| roles.iter().any(|role| role.owner() == Some(*owner));
        let broken: Vec<Owner> = owners.iter().copied().filter(is_broken).collect();
        if broken.is_empty() { Err(self.session.nonsense("values that break no goal")) } else { Ok(broken) }
    }
}
