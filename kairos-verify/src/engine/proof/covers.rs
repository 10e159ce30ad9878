//! Finds the transitions and triggers that can never happen. That leads to warnings, and to no verdict.

use std::time::Duration;

use super::Context;
use crate::engine::clock::Clock;
use crate::engine::command::{Cover, Role};
use crate::engine::execute::{Event, met, reaches};
use crate::engine::solver::{Answer, Session, Tactic};
use crate::tools::ProverError;

const TIME: Duration = Duration::from_secs(1);

/// The covers among `events` that are not shown to be impossible.
pub fn possible(
    context: &Context,
    session: &mut Session,
    events: &[Event],
    tactic: Tactic,
    clock: &Clock,
) -> Result<Vec<Cover>, ProverError> {
    let (job, witnessed) = (context.job, &context.witnessed);
    let covers = events.iter().filter_map(|event| if let Role::Cover(cover) = event.role { Some(cover) } else { None });

    let is_idle = |cover: &Cover| matches!(*cover, Cover::Transition { state, index } if index == job.node.states[state].transitions.len());
    let (mut possible, mut open): (Vec<Cover>, Vec<Cover>) = witnessed
        .with_covers(job, &clock.share(8), |known| covers.partition(|cover| known.contains(cover) || is_idle(cover)));
    let clock = clock.share(8).at_most(TIME);
    loop {
        let before = open.len();
        match session.solve(
            reaches(events, |role| matches!(role, Role::Cover(cover) if open.contains(&cover))),
            tactic,
            &clock,
        )? {
            Err(Answer::Unsat) => return Ok(possible),
            Err(_) => {}
            Ok(values) => {
                let covered = met(events, |at| values.get(events[at].term) != 0);
                possible.extend(open.extract_if(.., |cover| covered.contains(&Role::Cover(*cover))));
            }
        }
        witnessed.with_covers(job, &clock, |known| known.extend(&possible));
        if open.len() == before {
            return Ok([possible, open].concat());
        }
    }
}
