//! Whether any inputs can keep the assumptions.

use crate::engine::clock::Clock;
use crate::engine::engines::simulate::Simulator;
use crate::engine::engines::unroll::Unrolling;
use crate::engine::model::{Model, Role, System, Task};
use crate::engine::solver::{Solution, Solvers};
use crate::outcome::Vacuity;
use crate::tools::ProverError;

pub enum Assumptions {
    /// Some inputs keep them to the depth of the search.
    Satisfiable,
    Vacuous(Vacuity),
    Unknown,
}

/// A vacuity names as few clauses as it takes.
pub fn assumptions(task: &Task, solvers: &Solvers, depth: usize, clock: &Clock) -> Result<Assumptions, ProverError> {
    let all: Vec<usize> = (0..task.node.requires.len()).collect();
    let mut found = together(task, solvers, &all, depth.max(1), clock)?;
    let Assumptions::Vacuous(vacuity) = &mut found else { return Ok(found) };
    for clause in all {
        let others: Vec<usize> = vacuity.clauses.iter().copied().filter(|&other| other != clause).collect();
        if let Assumptions::Vacuous(_) = together(task, solvers, &others, vacuity.ticks, clock)? {
            vacuity.clauses = others;
        }
    }
    Ok(found)
}

/// Whether some inputs keep `clauses` for `depth` ticks, and else after how few ticks none do.
fn together(
    task: &Task,
    solvers: &Solvers,
    clauses: &[usize],
    depth: usize,
    clock: &Clock,
) -> Result<Assumptions, ProverError> {
    let Ok(model) = Model::of_assumptions(task, clauses) else { return Ok(Assumptions::Unknown) };
    let system = System::new(model);
    if clauses.is_empty() || Simulator::new(&system).lasts(depth, clock) {
        return Ok(Assumptions::Satisfiable);
    }
    let kept = [system.all(Role::blocks)];
    let mut run = Unrolling::new(&system, &kept, solvers.session());
    for ticks in 1..=depth {
        let kept = run.advance(&kept)[0];
        match run.solve(kept, &[], clock)? {
            Solution::Sat(_) => {}
            Solution::Unsat => return Ok(Assumptions::Vacuous(Vacuity { clauses: clauses.to_vec(), ticks })),
            Solution::Unknown(_) => return Ok(Assumptions::Unknown),
        }
    }
    Ok(Assumptions::Satisfiable)
}
