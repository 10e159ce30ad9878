//! Whether any inputs can keep the assumptions.

use super::simulate::Simulator;
use super::system::System;
use super::unroll::Unrolling;
use crate::engine::clock::Clock;
use crate::engine::command::Role;
use crate::engine::model::Model;
use crate::engine::proof::Context;
use crate::engine::solver::Answer;
use crate::outcome::Vacuity;
use crate::tools::ProverError;

pub enum Assumptions {
    /// Some inputs keep them to the depth of the search.
    Satisfiable,
    Vacuous(Vacuity),
    Unknown,
}

pub fn assumptions(context: &Context, clock: &Clock) -> Result<Assumptions, ProverError> {
    let mut clauses: Vec<usize> = (0..context.job.node.requires.len()).collect();
    let ticks = match lost_after(context, &clauses, context.settings.depth.max(1), clock)? {
        Ok(ticks) => ticks,
        Err(Answer::Sat) => return Ok(Assumptions::Satisfiable),
        Err(_) => return Ok(Assumptions::Unknown),
    };
    for clause in clauses.clone() {
        let others: Vec<usize> = clauses.iter().copied().filter(|&other| other != clause).collect();
        if lost_after(context, &others, ticks, clock)?.is_ok() {
            clauses = others;
        }
    }
    Ok(Assumptions::Vacuous(Vacuity { clauses, ticks }))
}

/// The least number of ticks, up to `depth`, for which no inputs keep `clauses`.
fn lost_after(
    context: &Context,
    clauses: &[usize],
    depth: usize,
    clock: &Clock,
) -> Result<Result<usize, Answer>, ProverError> {
    let Ok(model) = Model::of_assumptions(context.job, clauses) else { return Ok(Err(Answer::Unknown)) };
    let system = System::new(model);
    if clauses.is_empty() || Simulator::new(&system).lasts(depth, clock) {
        return Ok(Err(Answer::Sat));
    }
    let kept = [system.all(Role::blocks)];
    let mut run = Unrolling::new(&system, &kept, context.solvers.session());
    for ticks in 1..=depth {
        let kept = run.advance(&kept)[0];
        match run.solve(kept, &[], clock)? {
            Ok(_) => {}
            Err(Answer::Unsat) => return Ok(Ok(ticks)),
            Err(answer) => return Ok(Err(answer)),
        }
    }
    Ok(Err(Answer::Sat))
}
