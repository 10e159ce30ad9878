//! What is tried when the user's own annotations are not enough: inference, and opening instances.

use std::collections::BTreeSet;

use kairos_lang::core::{Instance, NodeId, Unit};
use rustc_hash::FxHashMap;

use super::Context;
use super::attempt::Attempt;
use super::board::Board;
use super::failure::Failure;
use crate::engine::clock::Clock;
use crate::engine::command::Owner;
use crate::engine::infer::{self, Method, Request};
use crate::engine::model::Plan;
use crate::engine::search::{Exploration, Inputs};
use crate::outcome::Subject;
use crate::tools::ProverError;

pub struct Strengthened {
    pub best: Attempt,
    /// Runs that random simulation found to break a check. They are not replayed yet, and may be long.
    pub broken_by: FxHashMap<Subject, Inputs>,
}

/// Improves on `first` for as long as `board` has open checks.
pub fn strengthen(context: &Context, first: Attempt, board: &Board) -> Result<Strengthened, ProverError> {
    let job = context.job;
    let mut exploration = Exploration::new(job, &board.clock);
    let broken_by = exploration.as_ref().map(Exploration::broken_by).unwrap_or_default();
    let mut best = first;
    let all_open = paths(job.unit, job.id, "");
    let methods: &[Method] = if context.settings.infer { &[Method::Simple, Method::Conditional] } else { &[] };
    let mut stages: Vec<(bool, Option<Method>)> = methods.iter().map(|&method| (false, Some(method))).collect();
    if !all_open.is_empty() {
        stages.push((true, None));
        stages.extend(methods.iter().map(|&method| (true, Some(method))));
    }
    stages.extend(context.settings.infer.then_some((true, Some(Method::Horn))));

    for (open, method) in stages {
        let hopeless = |subject: &Subject| {
            broken_by.contains_key(subject) || matches!(best.failures.get(subject), Some(Failure::Call(..)))
        };
        let wanted: Vec<Subject> = board.open().0.into_iter().filter(|subject| !hopeless(subject)).collect();
        if wanted.is_empty() || board.clock.is_over() {
            break;
        }
        let dropped =
            best.unproved(context).into_iter().filter(|subject| !wanted.contains(subject)).map(Owner::Check).collect();
        let opened = if open { all_open.clone() } else { BTreeSet::new() };
        let mut plan = Plan { dropped, opened, lemmas: best.plan.lemmas.clone(), ..Plan::default() }.all_plain(job);
        if let Some(method) = method {
            let (unproved, mut failures) = (&best.plan.dropped, Vec::new());
            let all_or_nothing = method == Method::Conditional && !open && !all_open.is_empty();
            let request = Request {
                method,
                wanted: &wanted,
                unproved,
                all_or_nothing,
                clock: board.clock.at_most(board.clock.left() * 3 / 4),
            };
            let found = infer::infer(context, &request, &mut plan, exploration.as_mut(), |subject, why| {
                failures.push((subject, why))
            })?;
            // These steps withstand all that inference knows, so they say more than the first ones.
            best.failures.extend(failures);
            if !found {
                continue;
            }
        }
        // A proof that has needed a characteristic still does.
        plan.plain = best.plan.plain.clone();
        if let Some(better) = attempt(context, plan, &best, &board.clock)?
            .filter(|next| wanted.iter().any(|&subject| next.proves(subject)))
        {
            best = better;
            board.close(|subject| best.proves(subject));
        }
    }
    Ok(Strengthened { best, broken_by })
}

/// Closes each instance whose contract is enough after all.
pub fn close_instances(context: &Context, mut best: Attempt, clock: &Clock) -> Result<Attempt, ProverError> {
    for path in best.plan.opened.clone() {
        if best.plan.opened.contains(&path) && !clock.is_over() {
            let mut plan = best.plan.clone();
            plan.opened.retain(|other| *other != path && !other.starts_with(&format!("{path}.")));
            best = attempt(context, plan, &best, clock)?.unwrap_or(best);
        }
    }
    Ok(best)
}

/// An attempt with `plan`, if it proves all that `best` does.
fn attempt(context: &Context, plan: Plan, best: &Attempt, clock: &Clock) -> Result<Option<Attempt>, ProverError> {
    let Ok(mut next) = Attempt::new(context, plan, clock)? else { return Ok(None) };
    next.failures = best.failures.clone().into_iter().chain(next.failures).collect();
    next.leaned_on = best.leaned_on.clone();
    next.queries += best.queries;
    Ok(context.job.subjects.iter().all(|&subject| next.proves(subject) || !best.proves(subject)).then_some(next))
}

/// The paths of the instances in `node`, at any depth.
fn paths(unit: &Unit, node: NodeId, prefix: &str) -> BTreeSet<String> {
    let subtree = |instance: &Instance| {
        let path = format!("{prefix}{}", instance.name.text);
        paths(unit, instance.node, &format!("{path}.")).into_iter().chain([path])
    };
    unit[node].instances.iter().flat_map(subtree).collect()
}
