//! Decides the checks of one node: first by its own annotations, and then by a race between a search for
//! counterexamples and stronger proofs.

mod attempt;
mod board;
mod covers;
pub mod discharge;
pub mod failure;
mod findings;
mod memory;
mod remarks;
mod strengthen;
#[cfg(test)]
mod tests;
mod witnessed;

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

pub use self::attempt::Attempt;
pub use self::board::Board;
use self::failure::Failure;
use self::memory::{Memory, Summary};
use self::strengthen::{Strengthened, close_instances, strengthen};
use self::witnessed::Witnessed;
use super::clock::Clock;
use super::command::Owner;
use super::job::Job;
use super::model::{Oversized, Plan};
use super::search::{self, Assumptions, Searched};
use super::solver::Solvers;
use super::{Settings, parallel, why3};
use crate::outcome::{Finding, NodeOutcome, Subject, Verdict};
use crate::tools::ProverError;

/// How long to look for a run that calls a function with arguments for which it is already known to fail.
const SEARCH_FOR_A_CALL: Duration = Duration::from_secs(2);

pub struct Context<'a> {
    pub job: &'a Job<'a>,
    pub settings: &'a Settings,
    pub solvers: &'a Solvers<'a>,
    /// How many solvers this node may keep busy.
    pub jobs: usize,
    pub witnessed: Witnessed,
}

/// Verifies a node. Also gives the plan of its proof.
pub fn verify(context: &Context) -> Result<(NodeOutcome, Plan), ProverError> {
    let (job, start, clock) = (context.job, Instant::now(), Clock::new(context.settings.timeout));
    let memory = Memory::new(context);
    let (mut outcome, plan) = match memory.recall() {
        Some(summary) => {
            (NodeOutcome { cached: true, ..findings::outcome(job, &summary, |_| Finding::Proved) }, Plan::default())
        }
        None => decide(context, &memory, &clock)?,
    };
    outcome.stats.seconds = start.elapsed().as_secs_f64();
    Ok((outcome, plan))
}

fn decide(context: &Context, memory: &Memory, clock: &Clock) -> Result<(NodeOutcome, Plan), ProverError> {
    let job = context.job;
    let satisfiable = match search::assumptions(context, &clock.share(3))? {
        Assumptions::Vacuous(vacuity) => return Ok((findings::vacuous(job, vacuity), Plan::default())),
        Assumptions::Satisfiable => true,
        Assumptions::Unknown => false,
    };
    let Ok(first) = Attempt::new(context, Plan::default().all_plain(job), clock)? else {
        return Ok((findings::oversized(job), Plan::default()));
    };
    let (Strengthened { best, broken_by }, searched) = race(context, first, clock)?;
    // The search may have used all the time, and what is proved by now should not be lost for that.
    let grace = || Clock::new(clock.left().max(context.settings.timeout / 4));
    let best = close_instances(context, best, &grace().share(2))?;
    let Ok(best) = confirm(context, best, &grace())? else { return Ok((findings::oversized(job), Plan::default())) };

    let summary = Summary::of(job, &best, satisfiable);
    let simulated = |subject| {
        let inputs = broken_by.get(&subject).cloned().or_else(|| context.witnessed.broken_by(subject))?;
        search::replay(job, subject, &inputs)
    };
    let finding = |subject| findings::finding(context, subject, &best, &searched, simulated(subject));
    let mut outcome = findings::outcome(job, &summary, finding);
    findings::distrust_if_contradicted(&mut outcome, &best);
    if satisfiable && outcome.verdict() == Verdict::Proved {
        memory.remember(&summary);
    }
    Ok((outcome, best.plan))
}

fn race(context: &Context, first: Attempt, clock: &Clock) -> Result<(Strengthened, Searched), ProverError> {
    let open = first.unproved(context);
    if open.is_empty() || clock.is_over() {
        return Ok((Strengthened { best: first, broken_by: FxHashMap::default() }, Searched::default()));
    }
    let only_calls = open.iter().all(|subject| matches!(first.failures.get(subject), Some(Failure::Call(..))));
    let board = Board::new(open, &clock.at_most(if only_calls { SEARCH_FOR_A_CALL } else { Duration::MAX }));
    let halt = |_: &ProverError| board.close(|_| true);
    let (searched, strengthened) = parallel::both(
        || search::counterexamples(context, &board).inspect_err(halt),
        || strengthen(context, first, &board).inspect_err(halt),
    );
    Ok((strengthened?, searched?))
}

/// With the Why3 backend, the solver has only found out what to ask: Why3 has to prove it.
fn confirm(context: &Context, mut attempt: Attempt, clock: &Clock) -> Result<Result<Attempt, Oversized>, ProverError> {
    let Some(why3) = &context.settings.tools.why3 else { return Ok(Ok(attempt)) };
    loop {
        let (unproved, goals) = why3::prove(context, why3, &attempt.obligations, clock)?;
        attempt.queries = goals;
        if unproved.is_empty() {
            return Ok(Ok(attempt));
        }
        let mut plan = attempt.plan;
        plan.dropped.extend(&unproved);
        let Ok(next) = Attempt::new(context, plan, clock)? else { return Ok(Err(Oversized)) };
        let checks = unproved
            .into_iter()
            .filter_map(|owner| if let Owner::Check(subject) = owner { Some(subject) } else { None });
        let failures: FxHashMap<Subject, Failure> = attempt
            .failures
            .into_iter()
            .chain(checks.map(|subject| (subject, Failure::TooHard)))
            .chain(next.failures)
            .collect();
        let leaned_on = attempt.leaned_on.into_iter().chain(next.leaned_on).collect();
        attempt = Attempt { failures, leaned_on, ..next };
    }
}
