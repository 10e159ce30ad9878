//! Puts one obligation to a solver: all its goals at once, and one by one only if that is too hard.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::Context;
use super::failure::Failure;
use crate::engine::clock::Clock;
use crate::engine::command::{Cover, Owner, Role};
use crate::engine::execute::{Event, met, reaches};
use crate::engine::logic::{Kind, Term, Valuation};
use crate::engine::obligation::{Obligation, Obligations};
use crate::engine::solver::{Answer, Script, Tactic};
use crate::tools::ProverError;

/// Nonlinear goals are far easier alone, so a group with one is given up this soon.
const NONLINEAR_GROUP: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Discharged {
    /// Each with the values under which it fails, if there are any.
    pub failures: Vec<(Owner, Failure, Option<Valuation>)>,
    /// The covers that may be possible. It is complete only if nothing failed.
    pub possible: Vec<Cover>,
    pub queries: usize,
}

/// Asserts the leading assumptions, and gives the other events, each under a name.
pub fn load(script: &mut Script, events: &[Event]) -> Vec<Event> {
    let (known, rest) = events.split_at(events.iter().take_while(|event| event.role == Role::Assume).count());
    script.assert(Term::all(known.iter().map(|event| event.term)));
    let names = script.define(&rest.iter().map(|event| event.term).collect::<Vec<_>>());
    rest.iter().zip(names).map(|(event, term)| Event { term, ..*event }).collect()
}

/// The owners of the goals among `events`, each once.
pub fn owners(events: &[Event]) -> Vec<Owner> {
    let mut seen = FxHashSet::default();
    events.iter().filter_map(|event| event.role.owner()).filter(|&owner| seen.insert(owner)).collect()
}

/// That a goal of one of `owners` fails.
pub fn fails(events: &[Event], owners: &[Owner]) -> Term {
    let owners: FxHashSet<&Owner> = owners.iter().collect();
    reaches(events, |role| role.owner().is_some_and(|owner| owners.contains(&owner)))
}

/// With `until_a_failure`, it gives at most the failures of one step.
pub fn discharge(
    context: &Context,
    all: &Obligations,
    obligation: &Obligation,
    until_a_failure: bool,
    clock: &Clock,
) -> Result<Discharged, ProverError> {
    let (execution, mut session) = (all.execute(obligation), context.solvers.session());
    let events = load(session.script(), &execution.events);
    let tactic = if execution.has(|term| term.is_nonlinear() || matches!(term.kind(), Kind::Div | Kind::Mod)) {
        Tactic::Afresh
    } else {
        Tactic::AfreshLinear
    };
    let group_time = if execution.has(Term::is_nonlinear) { NONLINEAR_GROUP } else { Duration::MAX };
    let (mut groups, mut result) = (vec![owners(&events)], Discharged::default());
    while let Some(mut group) = groups.pop() {
        if group.is_empty() || (until_a_failure && !result.failures.is_empty()) {
            continue;
        }
        result.queries += 1;
        let time = clock.share(4).at_most(if group.len() > 1 { group_time } else { Duration::MAX });
        match session.solve(
            fails(&events, &group),
            if group.len() > 1 { tactic } else { Tactic::Incremental },
            &time,
        )? {
            Err(Answer::Unsat) => {}
            Err(_) if group.len() > 1 => groups.extend(group.into_iter().rev().map(|owner| vec![owner])),
            Err(_) => result.failures.push((group[0], Failure::TooHard, None)),
            Ok(values) => {
                let broken: Vec<Role> = met(&events, |at| values.get(events[at].term) != 0);
                let failed: Vec<Owner> =
                    group.extract_if(.., |owner| broken.iter().any(|role| role.owner() == Some(*owner))).collect();
                if failed.is_empty() {
                    return Err(session.nonsense("values that break no goal"));
                }
                for owner in failed {
                    let failure = Failure::at(context.job, &all.model, &obligation.origin, &execution, owner, &values);
                    result.failures.push((owner, failure, Some(values.clone())));
                }
                groups.push(group);
            }
        }
    }
    if result.failures.is_empty() {
        result.possible = super::covers::possible(context, &mut session, &events, tactic, clock)?;
    }
    Ok(result)
}
