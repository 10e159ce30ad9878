//! Dead ends: runs that keep the assumptions up to a tick for which no inputs do.
//!
//! Only the assumptions are searched, since they read nothing but inputs. An `int` input may be any integer on the
//! tick that is stuck, as it may in a proof.

mod escape;
mod finite;
mod path;
mod route;
mod search;
mod stuck;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::finite::never_gets_stuck;
use self::route::Route;
use self::search::Search;
use self::stuck::may_repeat;
use crate::engine::clock::Clock;
use crate::engine::logic::{Term, Valuation, substitute};
use crate::engine::model::{Arrays, Model, Role, System, Task};
use crate::engine::solver::{Session, Solution, Solvers, Tactic};
use crate::tools::ProverError;

const TIME_TO_BLAME: Duration = Duration::from_secs(5);

#[derive(Serialize, Deserialize)]
pub struct DeadEnd {
    /// The `requires` that no inputs keep together after the route, in order. None of them can be left out.
    pub clauses: Vec<usize>,
    pub route: Route,
}

/// One dead end for each `requires` that is the first to be involved in some, as far as they are found.
pub fn dead_ends(task: &Task, solvers: &Solvers, depth: usize, clock: &Clock) -> Result<Vec<DeadEnd>, ProverError> {
    let all: Vec<usize> = (0..task.node.requires.len()).collect();
    let Some(system) = system_of(task, &all).filter(|system| !may_repeat(system) && !never_gets_stuck(system)) else {
        return Ok(Vec::new());
    };
    let mut search = Search::new(&system, solvers.session());
    let mut dead_ends: Vec<DeadEnd> = Vec::new();
    for number in 0..all.len() {
        let Some(mut found) = search.run(depth, clock)? else { break };
        search.polish(&mut found)?;
        let clauses = involved(task, &found.path.last_state(&found.values), &mut search.session)?;
        let kept = kept(task, &clauses).filter(|_| clauses.len() < all.len());
        dead_ends.push(DeadEnd { clauses, route: found.path.route(&found.values) });

        // The search goes on among the states in which some inputs keep these clauses.
        let Some(kept) = kept else { break };
        let own_inputs = |var: Term| match var.back() {
            0 => Term::var(&format!("{}#other{number}", var.name()), var.sort()),
            _ => var,
        };
        search.wanted = search.wanted & substitute(&[kept], own_inputs)[0];
    }
    dead_ends.sort_by_key(|dead_end| dead_end.clauses[0]);
    dead_ends.dedup_by_key(|dead_end| dead_end.clauses[0]);
    Ok(dead_ends)
}

fn system_of(task: &Task, clauses: &[usize]) -> Option<System> {
    Model::of_assumptions(task, clauses, Arrays::CellByCell).ok().map(System::new)
}

/// That a tick keeps `clauses`.
fn kept(task: &Task, clauses: &[usize]) -> Option<Term> {
    Some(system_of(task, clauses)?.all(Role::blocks))
}

/// As few `requires` as it takes for no inputs to keep them in the stuck `state`. Later ones are left out first.
fn involved(task: &Task, state: &Valuation, session: &mut Session) -> Result<Vec<usize>, ProverError> {
    let clock = Clock::new(TIME_TO_BLAME);
    let mut clauses: Vec<usize> = (0..task.node.requires.len()).collect();
    for clause in clauses.clone().into_iter().rev() {
        let others: Vec<usize> = clauses.iter().copied().filter(|&other| other != clause).collect();
        if let Some(kept) = kept(task, &others).filter(|_| !others.is_empty())
            && let Solution::Unsat = session.solve(state.fix(kept), Tactic::Incremental, &clock)?
        {
            clauses = others;
        }
    }
    Ok(clauses)
}
