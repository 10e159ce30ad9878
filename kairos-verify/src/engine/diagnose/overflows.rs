//! The operations on `int` whose overflow the hypotheses of a finished proof rule out, with no further induction.

use std::ops::Range;
use std::time::Duration;

use crate::engine::clock::Clock;
use crate::engine::kernel::{Kernel, Obligations, groups, load, tactic_for};
use crate::engine::model::event::{fails, met, owners};
use crate::engine::model::{Certificate, Owner, Role};
use crate::engine::parallel;
use crate::engine::solver::Solution;
use crate::outcome::Subject;
use crate::tools::ProverError;

/// For one question. Inference gets those that are not answered.
const TIME: Duration = Duration::from_secs(1);

/// The task has its operations on `int` as checks. All else that `proof` claims must be true, and is assumed.
pub fn plainly_fitting(kernel: Kernel, proof: &Certificate, clock: &Clock) -> Result<Vec<Subject>, ProverError> {
    let task = kernel.task;
    let sites: Vec<Owner> = task.int_sites.iter().map(|&site| Owner::Check(Subject::Safety(site))).collect();
    let Ok(obligations) = Obligations::new(task, proof) else { return Ok(Vec::new()) };
    let states = groups(&obligations.model, kernel.jobs);
    let doubtful = parallel::try_map(&states, kernel.jobs, |states| {
        doubtful(kernel, &obligations, states.clone(), &sites, clock)
    })?
    .concat();
    Ok(sites.into_iter().filter(|site| !doubtful.contains(site)).filter_map(Owner::subject).collect())
}

/// Those of `sites` that may overflow on a tick from one of `states`.
fn doubtful(
    kernel: Kernel,
    obligations: &Obligations,
    states: Range<usize>,
    sites: &[Owner],
    clock: &Clock,
) -> Result<Vec<Owner>, ProverError> {
    let mut execution = obligations.execute(&obligations.ticks(states));
    let is_site = |role: Role| role.owner().is_some_and(|owner| sites.contains(&owner));
    let Some(last) = execution.events.iter().rposition(|event| is_site(event.role)) else { return Ok(Vec::new()) };
    execution.events.truncate(last + 1);
    execution.events.retain(|event| event.role.blocks());

    let mut session = kernel.solvers.session();
    let events = load(session.script(), &execution.events);
    let mut open: Vec<Owner> = owners(&events).into_iter().filter(|owner| sites.contains(owner)).collect();
    let mut doubtful = Vec::new();
    loop {
        let overflows = match session.solve(fails(&events, &open), tactic_for(&execution), &clock.at_most(TIME))? {
            Solution::Unsat => return Ok(doubtful),
            Solution::Unknown(_) => None,
            Solution::Sat(values) => {
                let broken = met(&events, |at| values.get(events[at].term) != 0);
                open.iter().position(|&site| broken.contains(&Role::Assert(site)))
            }
        };
        let Some(at) = overflows else { return Ok([doubtful, open].concat()) };
        doubtful.push(open.remove(at));
    }
}
