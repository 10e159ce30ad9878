//! Guesses invariants. Nothing here is trusted: a guess becomes a lemma of the plan, and is proved with it.
//!
//! Guesses are formulas over the registers, the values that a tick finds left by earlier ones.

mod affine;
mod guesses;
pub(super) mod horn;
mod region;
mod select;
mod source;
mod vocabulary;

use std::time::Duration;

use self::guesses::Guesses;
use self::select::{Problem, Selection};
pub use self::source::as_source;
use super::clock::Clock;
use super::command::Owner;
use super::model::Plan;
use super::proof::Context;
use super::proof::failure::Failure;
use super::search::Exploration;
use crate::outcome::Subject;
use crate::tools::ProverError;

/// How long to spend on leaving out the lemmas that a proof can do without.
const PRUNING: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// For each control state: literals, bounds, linear equalities and congruences.
    Simple,
    /// The same under a condition, such as the state of an automaton, and clauses of two literals.
    Conditional,
    /// z3's Horn-clause engine.
    Horn,
}

/// Adds lemmas to `plan` that should prove `wanted`, and drops from it what they will not prove.
/// Gives why, for each check that failed.
pub fn infer(
    context: &Context,
    method: Method,
    plan: &mut Plan,
    wanted: &[Subject],
    exploration: Option<&mut Exploration>,
    clock: &Clock,
) -> Result<Vec<(Subject, Failure)>, ProverError> {
    let mut failures = Vec::new();
    if !find(context, method, plan, wanted, exploration, clock, &mut failures)? {
        plan.dropped.extend(wanted.iter().map(|&subject| Owner::Check(subject)));
    }
    Ok(failures)
}

fn find(
    context: &Context,
    method: Method,
    plan: &mut Plan,
    wanted: &[Subject],
    exploration: Option<&mut Exploration>,
    clock: &Clock,
    failures: &mut Vec<(Subject, Failure)>,
) -> Result<bool, ProverError> {
    let Some(mut problem) = Problem::new(context.job, plan) else { return Ok(false) };
    let mut guesses = match method {
        Method::Horn => Guesses::Given(horn::lemmas(context, plan, wanted, clock)),
        _ => Guesses::learn(&problem, exploration, method == Method::Conditional),
    };
    if guesses.is_empty() {
        return Ok(false);
    }
    let mut selection = Selection::new(&problem);
    loop {
        let Some(failed) = selection.complete(context, &problem, &mut guesses, clock)? else { return Ok(false) };
        if failed.is_empty() {
            break;
        }
        for (owner, failure) in failed {
            plan.dropped.insert(owner);
            failures.extend(if let Owner::Check(subject) = owner { Some((subject, failure)) } else { None });
        }
        let is_left = wanted.iter().any(|&subject| !plan.dropped.contains(&Owner::Check(subject)));
        let Some(next) = Problem::new(context.job, plan).filter(|_| is_left) else { return Ok(false) };
        problem = Problem { registers: problem.registers, ..next };
    }
    let mut pruned = Selection::new(&problem);
    let outcome =
        pruned.complete(context, &problem, &mut Guesses::Given(selection.needed.clone()), &clock.at_most(PRUNING))?;
    let needed = if outcome.is_some_and(|failed| failed.is_empty()) { pruned.needed } else { selection.needed };
    for (state, lemmas) in needed.into_iter().enumerate() {
        plan.lemmas.extend(lemmas.into_iter().map(|lemma| (state, lemma.one_tick_earlier())));
    }
    Ok(true)
}
