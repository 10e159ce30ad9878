//! Guesses invariants. Nothing here is trusted: a guess becomes a lemma of the plan, and is proved with it.
//!
//! Guesses are formulas over the registers, the values that a tick finds left by earlier ones.

mod affine;
mod guesses;
pub(super) mod horn;
mod problem;
mod region;
mod scale;
mod select;
mod source;
mod visit;
mod vocabulary;

use std::time::Duration;

use rustc_hash::FxHashSet;

use self::guesses::Guesses;
use self::problem::Problem;
use self::select::Selection;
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

/// What inference is asked for.
pub struct Request<'a> {
    pub method: Method,
    pub wanted: &'a [Subject],
    /// Those, and every other owner whose goals are not proved yet.
    pub unproved: &'a FxHashSet<Owner>,
    /// Whether to give up as soon as one check fails, because something stronger comes next anyway.
    pub all_or_nothing: bool,
    pub clock: Clock,
}

/// Adds lemmas to `plan` that should prove some of the wanted checks, and drops from it what they will not
/// prove. Gives whether there are such lemmas. `failed` hears why each check fails that does.
pub fn infer(
    context: &Context,
    request: &Request,
    plan: &mut Plan,
    exploration: Option<&mut Exploration>,
    mut failed: impl FnMut(Subject, Failure),
) -> Result<bool, ProverError> {
    let Some(mut problem) = Problem::new(context.job, plan, request.unproved) else { return Ok(false) };
    let mut guesses = match request.method {
        Method::Horn => Guesses::Given(horn::lemmas(context, request, plan)),
        method => Guesses::learn(&problem, exploration, method == Method::Conditional),
    };
    if guesses.is_empty() {
        return Ok(false);
    }
    let mut selection = Selection::new(&problem);
    loop {
        let Some(failures) =
            selection.complete(context, &problem, &mut guesses, request.all_or_nothing, &request.clock)?
        else {
            return Ok(false);
        };
        if failures.is_empty() {
            break;
        }
        for (owner, failure) in failures {
            plan.dropped.insert(owner);
            if let Owner::Check(subject) = owner {
                failed(subject, failure);
            }
        }
        let is_left = request.wanted.iter().any(|&subject| !plan.dropped.contains(&Owner::Check(subject)));
        let Some(next) = Problem::new(context.job, plan, request.unproved).filter(|_| is_left) else {
            return Ok(false);
        };
        problem = Problem { registers: problem.registers, ..next };
    }
    let (mut pruned, mut found) = (Selection::new(&problem), Guesses::Given(selection.needed.clone()));
    let failures = pruned.complete(context, &problem, &mut found, true, &request.clock.at_most(PRUNING))?;
    let needed = if failures.is_some_and(|failures| failures.is_empty()) { pruned.needed } else { selection.needed };
    for (state, lemmas) in needed.into_iter().enumerate() {
        plan.lemmas.extend(lemmas.into_iter().map(|lemma| (state, lemma.one_tick_earlier())));
    }
    Ok(true)
}
