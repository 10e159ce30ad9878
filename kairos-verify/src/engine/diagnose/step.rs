//! A counterexample to induction, in the user's terms.

use rustc_hash::FxHashSet;

use super::elements::cells_read;
use crate::engine::kernel::Cti;
use crate::engine::logic::{Sort, Term, variables};
use crate::engine::model::{Cell, Cover, Life, Meaning, Owner, Role, Task};
use crate::outcome::FailedStep;

/// It shows only the values that make the goal of `owner` fail. A function's obligation has no step.
pub fn failed_step(task: &Task, owner: Owner, cti: &Cti) -> Option<FailedStep> {
    let Cti { model, execution, values, .. } = cti;
    let state = cti.origin.state()?;
    let mut step = FailedStep { state, transition: None, before: Vec::new(), inputs: Vec::new(), after: Vec::new() };
    let truths = values.evaluate(&execution.events.iter().map(|event| event.term).collect::<Vec<_>>());
    let mut decisive = Vec::new();
    for (event, truth) in execution.events.iter().zip(truths) {
        match event.role {
            Role::Cover(Cover::Transition { index, .. }) if truth != 0 => {
                step.transition = Some(index).filter(|&index| index < task.node.states[state].transitions.len());
            }
            role if truth == 0 && role.owner() == Some(owner) && decisive.is_empty() => {
                decisive = values.decisive(event.term)
            }
            _ => {}
        }
    }
    let reads = decisive.clone();
    let decisive: FxHashSet<Term> = decisive.into_iter().collect();
    let claimed = variables(
        &model.claims.iter().filter(|claim| claim.owner == owner).map(|claim| claim.term).collect::<Vec<_>>(),
    );
    let shown: Vec<&Cell> = model.cells.iter().filter(|cell| cell.meaning != Meaning::Bookkeeping).collect();
    let finals = values.evaluate(&shown.iter().map(|cell| execution.value(cell.term)).collect::<Vec<_>>());
    for (cell, last) in shown.into_iter().zip(finals) {
        let entries = |name: String, value| match cell.term.sort() {
            Sort::Bool | Sort::Int => vec![(name, cell.value_text(task.unit, value))],
            Sort::Array => cells_read(task.unit, cti, &reads, cell, &name, value),
        };
        let name = cell.shown_name(task.node);
        for back in (0..=cell.depth).filter(|&back| decisive.contains(&cell.term.at(back))) {
            let value = values.get(cell.term.at(back));
            match (back, cell.life) {
                (0, _) => step.inputs.extend(entries(name.clone(), value)),
                (1, Life::Stored) => step.before.extend(entries(name.clone(), value)),
                (1, _) => step.before.extend(entries(format!("pre({name})"), value)),
                _ => step.before.extend(entries(format!("pre_k({name}, {back})"), value)),
            }
        }
        if cell.life == Life::Stored && matches!(cell.meaning, Meaning::Var { .. }) && claimed.contains(&cell.term) {
            step.after.extend(entries(name, last));
        }
    }
    Some(step)
}
