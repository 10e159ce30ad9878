//! One attempt at a proof: drop what fails and try the rest again, until all that is left is proved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::discharge::discharge;
use super::failure::Failure;
use crate::engine::clock::Clock;
use crate::engine::command::{Cover, Owner};
use crate::engine::model::{Oversized, Plan};
use crate::engine::obligation::{Obligation, Obligations};
use crate::engine::parallel;
use crate::outcome::Subject;
use crate::tools::ProverError;

/// Every goal of `obligations` is proved. They neither hold nor assume anything of what `plan` drops.
pub struct Attempt {
    pub plan: Plan,
    pub obligations: Obligations,
    /// For each check that this attempt dropped.
    pub failures: FxHashMap<Subject, Failure>,
    /// For a check that was proved at first, the checks that had been dropped when it no longer was.
    pub leaned_on: FxHashMap<Subject, Vec<Subject>>,
    pub possible: FxHashSet<Cover>,
    pub queries: usize,
}

impl Attempt {
    pub fn new(context: &Context, mut plan: Plan, clock: &Clock) -> Result<Result<Attempt, Oversized>, ProverError> {
        let (mut failures, mut leaned_on, mut queries) = (FxHashMap::default(), FxHashMap::default(), 0);
        loop {
            let Ok(obligations) = Obligations::new(context.job, &plan) else { return Ok(Err(Oversized)) };
            let list = obligations.grouped(1);
            let is_plain = |one: &Obligation| one.origin.state().is_some_and(|state| plan.plain.contains(&state));
            let results = parallel::try_map(&list, context.jobs, |one| {
                discharge(context, &obligations, one, is_plain(one), clock)
            })?;
            queries += results.iter().map(|result| result.queries).sum::<usize>();
            if results.iter().all(|result| result.failures.is_empty()) {
                let possible = results.into_iter().flat_map(|result| result.possible).collect();
                return Ok(Ok(Attempt { plan, obligations, failures, leaned_on, possible, queries }));
            }
            // Nothing is given up before its state has been tried with its characteristic.
            let failed = list.iter().zip(&results).filter(|(one, result)| is_plain(one) && !result.failures.is_empty());
            let failed: Vec<usize> = failed.filter_map(|(one, _)| one.origin.state()).collect();
            if !failed.is_empty() {
                plan.plain.retain(|state| !failed.contains(state));
                continue;
            }
            let direct = |subject: &Subject| failures.contains_key(subject) && !leaned_on.contains_key(subject);
            let earlier: Vec<Subject> = context.job.subjects.iter().copied().filter(direct).collect();
            for (owner, failure) in results.into_iter().flat_map(|result| result.failures) {
                let is_new = plan.dropped.insert(owner);
                let Owner::Check(subject) = owner else { continue };
                if is_new && !earlier.is_empty() && !matches!(failure, Failure::TooHard) {
                    leaned_on.insert(subject, earlier.clone());
                }
                if is_new || matches!(failures.get(&subject), Some(Failure::TooHard)) {
                    failures.insert(subject, failure);
                }
            }
        }
    }

    pub fn proves(&self, subject: Subject) -> bool {
        !self.plan.dropped.contains(&Owner::Check(subject))
    }

    pub fn unproved(&self, context: &Context) -> Vec<Subject> {
        context.job.subjects.iter().copied().filter(|&subject| !self.proves(subject)).collect()
    }
}
