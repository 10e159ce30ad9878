//! Functions whose `requires` no arguments meet. All that is proved of such a function says nothing.

use serde::{Deserialize, Serialize};

use crate::engine::clock::Clock;
use crate::engine::logic::Term;
use crate::engine::model::{Model, Task};
use crate::engine::solver::{Solution, Solvers, Tactic};
use crate::tools::ProverError;

#[derive(Serialize, Deserialize)]
pub struct Uncallable {
    /// An index into [`Task::functions`].
    pub function: usize,
    /// As few of its `requires` as it takes, in order.
    pub clauses: Vec<usize>,
}

pub fn uncallable(task: &Task, solvers: &Solvers, clock: &Clock) -> Result<Vec<Uncallable>, ProverError> {
    let mut session = solvers.session();
    let mut found = Vec::new();
    for (function, &id) in task.functions.iter().enumerate() {
        let mut clauses: Vec<usize> = (0..task.unit[id].requires.len()).collect();
        if clauses.is_empty() {
            continue;
        }
        let Ok(requirements) = Model::requirements(task, id) else { continue };
        let mut is_unmet = |clauses: &[usize]| {
            let met = Term::all(clauses.iter().map(|&clause| requirements[clause]));
            Ok::<_, ProverError>(matches!(session.solve(met, Tactic::Incremental, &clock.share(4))?, Solution::Unsat))
        };
        if !is_unmet(&clauses)? {
            continue;
        }
        for clause in clauses.clone().into_iter().rev() {
            let others: Vec<usize> = clauses.iter().copied().filter(|&other| other != clause).collect();
            if is_unmet(&others)? {
                clauses = others;
            }
        }
        found.push(Uncallable { function, clauses });
    }
    Ok(found)
}
