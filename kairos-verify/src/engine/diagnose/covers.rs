//! Finds the transitions and premises that a proof's hypotheses rule out. That leads to warnings, and to no verdict.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashSet;

use crate::engine::clock::Clock;
use crate::engine::kernel::{Kernel, Obligations, groups, load, tactic_for};
use crate::engine::logic::{Term, operands_first};
use crate::engine::model::event::{met, reaches};
use crate::engine::model::{Cover, Role, command};
use crate::engine::parallel;
use crate::engine::solver::{Solution, Tactic};
use crate::tools::ProverError;

/// For the ticks from one state.
const TIME: Duration = Duration::from_secs(1);

/// The covers that the hypotheses of valid `obligations` are not shown to rule out. Those that a simulation
/// has `seen` are not asked about.
pub fn possible(
    kernel: Kernel,
    obligations: &Obligations,
    seen: FxHashSet<Cover>,
    clock: &Clock,
) -> Result<Vec<Cover>, ProverError> {
    let states = &kernel.task.node.states;
    let idle = states
        .iter()
        .enumerate()
        .map(|(state, declared)| Cover::Transition { state, index: declared.transitions.len() });
    let possible = Mutex::new(seen.into_iter().chain(idle).collect());
    let is_nonlinear = operands_first(&obligations.model.terms()).into_iter().any(Term::is_nonlinear);
    let one_by_one = || (0..states.len()).map(|state| state..state + 1).collect();
    let groups = if is_nonlinear { one_by_one() } else { groups(&obligations.model, kernel.jobs) };
    parallel::try_map(&groups, kernel.jobs, |group| from_states(kernel, obligations, group, &possible, clock))?;
    Ok(possible.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().collect())
}

/// Adds to `possible` what a tick from one of `states` may cover.
fn from_states(
    kernel: Kernel,
    obligations: &Obligations,
    states: &Range<usize>,
    possible: &Mutex<FxHashSet<Cover>>,
    clock: &Clock,
) -> Result<(), ProverError> {
    let known = || possible.lock().unwrap_or_else(PoisonError::into_inner);
    let obligation = obligations.ticks(states.clone());
    let mut open = command::covers(&obligation.block);
    open.retain(|cover| !known().contains(cover));
    if open.is_empty() {
        return Ok(());
    }
    let mut execution = obligations.execute(&obligation);
    execution.events.retain(|event| match event.role {
        Role::Cover(cover) => open.contains(&cover),
        role => role.blocks(),
    });
    // Most answers are `sat`, which a solver finds fastest with what the last question taught it.
    let mut tactic = if execution.has(Term::is_nonlinear) { tactic_for(&execution) } else { Tactic::Incremental };
    let mut session = kernel.solvers.session();
    let events = load(session.script(), &execution.events);
    let clock = clock.share(8).at_most(TIME * states.len() as u32);
    loop {
        open.retain(|cover| !known().contains(cover));
        let some_open = reaches(&events, |role| matches!(role, Role::Cover(cover) if open.contains(&cover)));
        let is_first_way = tactic == Tactic::Incremental;
        let covered = match session.solve(some_open, tactic, &clock.share(if is_first_way { 3 } else { 1 }))? {
            Solution::Unsat => return Ok(()),
            Solution::Unknown(_) if is_first_way => {
                tactic = tactic_for(&execution);
                continue;
            }
            Solution::Unknown(_) => Vec::new(),
            Solution::Sat(values) => {
                let roles = met(&events, |at| values.get(events[at].term) != 0);
                open.iter().copied().filter(|&cover| roles.contains(&Role::Cover(cover))).collect()
            }
        };
        if covered.is_empty() {
            known().extend(open);
            return Ok(());
        }
        known().extend(covered);
    }
}
