//! One attempt at a proof: drop what fails and try the rest again, until all that is left is proved.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::discharge::{Discharged, discharge};
use super::failure::Failure;
use crate::engine::clock::Clock;
use crate::engine::command::{Cover, Owner, Role};
use crate::engine::logic::{Term, Valuation};
use crate::engine::model::{Oversized, Plan, started};
use crate::engine::obligation::{Obligation, Obligations};
use crate::engine::parallel;
use crate::outcome::Subject;
use crate::tools::ProverError;

/// Once so many states have needed their characteristic, the others are not tried without.
const PLAIN_FAILURES: usize = 3;

/// Every goal of `obligations` is proved. They neither hold nor assume anything of what `plan` drops.
pub struct Attempt {
    pub plan: Plan,
    pub obligations: Obligations,
    /// For each check that this attempt dropped.
    pub failures: FxHashMap<Subject, Failure>,
    /// For what failed only once something else was dropped, the checks at the root of that.
    pub leaned_on: FxHashMap<Owner, Vec<Subject>>,
    pub possible: FxHashSet<Cover>,
    pub queries: usize,
}

impl Attempt {
    pub fn new(context: &Context, mut plan: Plan, clock: &Clock) -> Result<Result<Attempt, Oversized>, ProverError> {
        let (mut failures, mut leaned_on, mut queries) = (FxHashMap::default(), FxHashMap::default(), 0);
        // The obligations of the round before, and what failed in it.
        let mut earlier: Option<(Obligations, Vec<Owner>)> = None;
        loop {
            let Ok(obligations) = Obligations::new(context.job, &plan) else { return Ok(Err(Oversized)) };
            let list = obligations.grouped(1);
            // Characteristics take long to build, so once the time is over a failure without one is final.
            let is_plain = |one: &Obligation| {
                one.origin.state().is_some_and(|state| plan.plain.contains(&state)) && !clock.is_over()
            };
            let not_plain = AtomicUsize::new(0);
            let results = parallel::try_map(&list, context.jobs, |one| {
                if is_plain(one) && not_plain.load(Ordering::Relaxed) >= PLAIN_FAILURES {
                    return Ok(None);
                }
                let result = discharge(context, &obligations, one, is_plain(one), clock)?;
                let needs_more = is_plain(one) && !result.failures.is_empty();
                not_plain.fetch_add(needs_more.into(), Ordering::Relaxed);
                Ok((!needs_more).then_some(result))
            })?;
            // Nothing is given up before its state has been tried with its characteristic.
            let unsettled: Vec<usize> = list
                .iter()
                .zip(&results)
                .filter(|(_, result)| result.is_none())
                .filter_map(|(one, _)| one.origin.state())
                .collect();
            if !unsettled.is_empty() {
                plan.plain.retain(|state| !unsettled.contains(state));
                continue;
            }
            let results: Vec<Discharged> = results.into_iter().flatten().collect();
            queries += results.iter().map(|result| result.queries).sum::<usize>();
            if results.iter().all(|result| result.failures.is_empty()) {
                let possible = results.into_iter().flat_map(|result| result.possible).collect();
                return Ok(Ok(Attempt { plan, obligations, failures, leaned_on, possible, queries }));
            }

            let mut dropped = Vec::new();
            for (one, result) in list.iter().zip(results) {
                for (owner, failure, values) in result.failures {
                    let is_new = plan.dropped.insert(owner);
                    dropped.extend(is_new.then_some(owner));
                    if let (true, Some((obligations, failed)), Some(values)) = (is_new, &earlier, values) {
                        let roots = roots(missed(obligations, failed, one.origin.state(), &values), &leaned_on);
                        leaned_on.extend((!roots.is_empty()).then_some((owner, roots)));
                    }
                    if let Owner::Check(subject) = owner
                        && matches!(failures.get(&subject), None | Some(Failure::TooHard))
                    {
                        failures.insert(subject, failure);
                    }
                }
            }
            earlier = Some((obligations, dropped));
        }
    }

    pub fn proves(&self, subject: Subject) -> bool {
        !self.plan.dropped.contains(&Owner::Check(subject))
    }

    pub fn unproved(&self, context: &Context) -> Vec<Subject> {
        context.job.subjects.iter().copied().filter(|&subject| !self.proves(subject)).collect()
    }
}

/// The checks at the root of the failures of `owners`.
fn roots(owners: Vec<Owner>, leaned_on: &FxHashMap<Owner, Vec<Subject>>) -> Vec<Subject> {
    let roots = owners.into_iter().flat_map(|owner| match (leaned_on.get(&owner), owner) {
        (Some(roots), _) => roots.clone(),
        (None, Owner::Check(subject)) => vec![subject],
        (None, _) => Vec::new(),
    });
    roots.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Those of `dropped` that would have ruled out a tick from `state` under `values`; all, if that cannot be told.
fn missed(before: &Obligations, dropped: &[Owner], state: Option<usize>, values: &Valuation) -> Vec<Owner> {
    let mut assumed: Vec<(Owner, Term)> = Vec::new();
    if let Some(state) = state {
        let claims = before
            .model
            .claims
            .iter()
            .filter(|claim| dropped.contains(&claim.owner) && claim.state.is_none_or(|its| its == state));
        assumed.extend(claims.map(|claim| (claim.owner, started().at(1).implies(claim.term.one_tick_later()))));
        let events = before.execute(&before.ticks(state..state + 1)).events.into_iter();
        assumed.extend(
            events.filter_map(
                |event| if let Role::Assert(owner) = event.role { Some((owner, event.term)) } else { None },
            ),
        );
    }
    let truths = values.evaluate(&assumed.iter().map(|pair| pair.1).collect::<Vec<_>>());
    let broken = assumed.into_iter().zip(truths).filter(|((owner, _), truth)| *truth == 0 && dropped.contains(owner));
    Some(broken.map(|((owner, _), _)| owner).collect::<Vec<_>>())
        .filter(|owners| !owners.is_empty())
        .unwrap_or_else(|| dropped.to_vec())
}
