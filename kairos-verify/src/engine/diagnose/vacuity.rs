//! Whether any inputs can keep the assumptions.

use crate::engine::clock::Clock;
use crate::engine::engines::simulate::Simulator;
use crate::engine::engines::unroll::Unrolling;
use crate::engine::logic::{Term, Valuation};
use crate::engine::model::{Arrays, Model, Role, System, Task};
use crate::engine::solver::{Solution, Solvers, Tactic};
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
    let Ok(model) = Model::of_assumptions(task, clauses, Arrays::Whole) else { return Ok(Assumptions::Unknown) };
    let system = System::new(model);
    if clauses.is_empty()
        || Simulator::new(&system).lasts(depth, clock)
        || lasts_greedily(&system, solvers, depth, clock)?
    {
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

/// Whether a run gets through so many ticks on which the solver picks any inputs that keep the assumptions. It does
/// unless it meets a dead end, and that is far cheaper than to solve for all the ticks at once.
fn lasts_greedily(system: &System, solvers: &Solvers, ticks: usize, clock: &Clock) -> Result<bool, ProverError> {
    let (vars, next): (Vec<Term>, Vec<Term>) = system.registers.iter().map(|it| (it.var, it.next)).unzip();
    let mut state = Valuation(system.registers.iter().map(|register| (register.var, register.initial)).collect());
    let mut session = solvers.session();
    let clock = clock.share(2);
    for _ in 0..ticks {
        let kept = state.fix(system.all(Role::blocks));
        let Solution::Sat(mut values) = session.solve(kept, Tactic::Incremental, &clock)? else { return Ok(false) };
        values.0.extend(state.0);
        state = Valuation(vars.iter().copied().zip(values.evaluate(&next)).collect());
    }
    Ok(true)
}
