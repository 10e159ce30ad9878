//! Looks for real runs: counterexamples, inputs that keep the assumptions, and samples for inference.

mod explore;
mod inputs;
mod polish;
mod replay;
mod simulate;
mod system;
mod unroll;
mod vacuity;

use rustc_hash::FxHashMap;

pub use self::explore::Exploration;
pub use self::replay::replay;
use self::system::System;
use self::unroll::Unrolling;
pub use self::vacuity::{Assumptions, assumptions};
use super::clock::Clock;
use super::command::Owner;
use super::execute::reaches;
use super::logic::Term;
use super::proof::{Board, Context};
use super::solver::Answer;
use crate::outcome::{Counterexample, Subject};
use crate::tools::ProverError;

/// The cells of the inputs, tick by tick.
pub type Inputs = Vec<Vec<i128>>;

/// How often loops may iterate: a first search with few iterations is quick, and usually enough.
const ITERATIONS: [usize; 2] = [16, 128];

#[derive(Default)]
pub struct Searched {
    pub refuted: FxHashMap<Subject, Counterexample>,
    /// No run of this many ticks was found for the other checks.
    pub ticks: usize,
}

/// Finds a shortest counterexample for each check that is open on `board`, for as long as it is.
pub fn counterexamples(context: &Context, board: &Board) -> Result<Searched, ProverError> {
    let mut searched = Searched::default();
    for iterations in ITERATIONS {
        let Some(system) = System::of_node(context.job, iterations) else { break };
        let is_last = !system.model.has_loops || iterations == ITERATIONS[1];
        let ticks = deepen(context, &system, board, &board.clock.share(if is_last { 1 } else { 2 }), &mut searched)?;
        searched.ticks = searched.ticks.max(ticks);
        if is_last || board.clock.is_over() {
            break;
        }
    }
    Ok(searched)
}

/// Bounded model checking. Gives the number of ticks that it has ruled out.
fn deepen(
    context: &Context,
    system: &System,
    board: &Board,
    clock: &Clock,
    searched: &mut Searched,
) -> Result<usize, ProverError> {
    let fails = |subject| (subject, reaches(&system.events, |role| role.owner() == Some(Owner::Check(subject))));
    let mut goals: Vec<(Subject, Term)> =
        board.open().0.into_iter().map(fails).filter(|goal| !goal.1.is(false)).collect();
    let mut run =
        Unrolling::new(system, &goals.iter().map(|goal| goal.1).collect::<Vec<_>>(), context.solvers.session());
    for tick in 0..context.settings.depth {
        if goals.is_empty() {
            break;
        }
        let names = run.advance(&goals.iter().map(|goal| goal.1).collect::<Vec<_>>());
        let mut now: Vec<(Subject, Term)> = goals.iter().map(|goal| goal.0).zip(names).collect();
        loop {
            let (open, unchanged) = board.open();
            goals.retain(|goal| open.contains(&goal.0));
            now.retain(|goal| open.contains(&goal.0));
            let any = Term::any(now.iter().map(|goal| goal.1));
            let values = match run.solve(
                any,
                &now.iter().map(|goal| goal.1).collect::<Vec<_>>(),
                &unchanged.at_most(clock.left()),
            )? {
                Ok(values) => values,
                Err(Answer::Unsat) => break,
                // A check has just been proved, and the question is easier without it.
                Err(_) if board.open().0 != open => continue,
                Err(_) => return Ok(tick),
            };
            let Some(at) = now.iter().position(|goal| values.get(goal.1) != 0) else { return Ok(tick) };
            let (subject, goal) = now.remove(at);
            let inputs = polish::polish(&mut run, goal, values, clock, goals.len())?;
            if let Some(counterexample) = inputs.and_then(|inputs| replay(context.job, subject, &inputs)) {
                searched.refuted.insert(subject, counterexample);
                board.close(|other| other == subject);
            }
        }
    }
    Ok(context.settings.depth)
}
