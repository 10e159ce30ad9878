//! Puts one obligation to a solver: all its goals at once, and one by one only if that is too hard.

use std::sync::Arc;
use std::time::Duration;

use super::failure::{Cause, Cti, Failure};
use super::obligation::{Obligation, Obligations};
use crate::engine::clock::Clock;
use crate::engine::logic::{Kind, Term};
use crate::engine::model::event::{Event, fails, met, owners};
use crate::engine::model::{Execution, Role};
use crate::engine::solver::{Script, Solution, Solvers, Tactic};
use crate::tools::ProverError;

/// Nonlinear goals are far easier alone, so a group with one is given up this soon.
const NONLINEAR_GROUP: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Discharged {
    /// Every other goal is valid, unless the search for failures ended early.
    pub failures: Vec<Failure>,
    pub queries: usize,
}

/// Asserts the leading assumptions, and gives the other events, each under a name.
pub fn load(script: &mut Script, events: &[Event]) -> Vec<Event> {
    let (known, rest) = events.split_at(events.iter().take_while(|event| event.role == Role::Assume).count());
    script.assert(Term::all(known.iter().map(|event| event.term)));
    let names = script.define(&rest.iter().map(|event| event.term).collect::<Vec<_>>());
    rest.iter().zip(names).map(|(event, term)| Event { term, ..*event }).collect()
}

/// How many of the failures of an obligation are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failures {
    All,
    /// Only whether there is one.
    First,
}

/// The best way to ask about many goals of `execution` at once.
pub fn tactic_for(execution: &Execution) -> Tactic {
    let divides = |term: Term| matches!(term.kind(), Kind::Div | Kind::Mod);
    if execution.has(|term| term.is_nonlinear() || divides(term)) { Tactic::Afresh } else { Tactic::AfreshLinear }
}

pub fn discharge(
    solvers: &Solvers,
    all: &Obligations,
    obligation: &Obligation,
    wanted: Failures,
    clock: &Clock,
) -> Result<Discharged, ProverError> {
    let execution = Arc::new(all.execute(obligation));
    let mut session = solvers.session();
    let events = load(session.script(), &execution.events);
    let group_tactic = tactic_for(&execution);
    let group_time = if execution.has(Term::is_nonlinear) { NONLINEAR_GROUP } else { Duration::MAX };

    let mut groups = vec![owners(&events)];
    let mut result = Discharged::default();
    while let Some(mut group) = groups.pop() {
        if group.is_empty() || (wanted == Failures::First && !result.failures.is_empty()) {
            continue;
        }
        result.queries += 1;
        let is_alone = group.len() == 1;
        let tactic = if is_alone { Tactic::Incremental } else { group_tactic };
        let time = clock.share(4).at_most(if is_alone { Duration::MAX } else { group_time });
        match session.solve(fails(&events, &group), tactic, &time)? {
            Solution::Unsat => {}
            Solution::Unknown(why) if is_alone => {
                result.failures.push(Failure { owner: group[0], cause: Cause::Unanswered(why) });
            }
            Solution::Unknown(_) => groups.extend(group.into_iter().rev().map(|owner| vec![owner])),
            Solution::Sat(values) => {
                let broken = met(&events, |at| values.get(events[at].term) != 0);
                let failed: Vec<_> =
                    group.extract_if(.., |owner| broken.iter().any(|role| role.owner() == Some(*owner))).collect();
                if failed.is_empty() {
                    return Err(session.nonsense("values that break no goal"));
                }
                let origin = obligation.origin.clone();
                let cti = Cti { model: all.model.clone(), origin, execution: execution.clone(), values };
                let cause = Cause::NotInductive(Arc::new(cti));
                result.failures.extend(failed.into_iter().map(|owner| Failure { owner, cause: cause.clone() }));
                groups.push(group);
            }
        }
    }
    Ok(result)
}
