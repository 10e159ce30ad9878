//! Why a goal was not proved, in the user's terms.

use kairos_lang::core::FunctionId;
use rustc_hash::FxHashSet;

use crate::engine::command::{Cover, Owner, Role};
use crate::engine::execute::Execution;
use crate::engine::job::Job;
use crate::engine::logic::{Term, Valuation, variables};
use crate::engine::model::{Cell, Life, Meaning, Model, cells_of};
use crate::engine::obligation::Origin;
use crate::outcome::FailedStep;

#[derive(Clone, Debug)]
pub enum Failure {
    /// The solver gave up, or the time ran out.
    TooHard,
    Step(FailedStep),
    /// The cells of the arguments for which a function goes wrong.
    Call(FunctionId, Vec<i128>),
}

impl Failure {
    /// From `values` under which a goal of `owner` fails in `execution`.
    pub fn at(
        job: &Job,
        model: &Model,
        origin: &Origin,
        execution: &Execution,
        owner: Owner,
        values: &Valuation,
    ) -> Failure {
        match origin {
            Origin::States(states) => Failure::Step(step(job, model, states.start, execution, owner, values)),
            Origin::Function(function) => {
                let cells = job.unit[*function].parameters.iter().flat_map(|&var| cells_of(job.unit, "", var));
                Failure::Call(*function, cells.map(|cell| values.get(cell)).collect())
            }
        }
    }
}

/// It shows only the values that make the goal fail.
fn step(job: &Job, model: &Model, state: usize, execution: &Execution, owner: Owner, values: &Valuation) -> FailedStep {
    let mut step = FailedStep { state, transition: None, before: Vec::new(), inputs: Vec::new(), after: Vec::new() };
    let truths = values.evaluate(&execution.events.iter().map(|event| event.term).collect::<Vec<_>>());
    let mut decisive = Vec::new();
    for (event, truth) in execution.events.iter().zip(truths) {
        match event.role {
            Role::Cover(Cover::Transition { index, .. }) if truth != 0 => {
                step.transition = Some(index).filter(|&index| index < job.node.states[state].transitions.len());
            }
            role if truth == 0 && role.owner() == Some(owner) && decisive.is_empty() => {
                decisive = values.decisive(event.term)
            }
            _ => {}
        }
    }
    let decisive: FxHashSet<Term> = decisive.into_iter().collect();
    let claimed = variables(
        &model.claims.iter().filter(|claim| claim.owner == owner).map(|claim| claim.term).collect::<Vec<_>>(),
    );
    let shown: Vec<&Cell> = model.cells.iter().filter(|cell| cell.meaning != Meaning::Bookkeeping).collect();
    let finals = values.evaluate(&shown.iter().map(|cell| execution.value(cell.term)).collect::<Vec<_>>());
    for (cell, last) in shown.into_iter().zip(finals) {
        let entry = |name: String, value| (name, cell.value_text(job.unit, value));
        let name = cell.shown_name(job.node);
        for back in (0..=cell.depth).filter(|&back| decisive.contains(&cell.term.at(back))) {
            let value = values.get(cell.term.at(back));
            match (back, cell.life) {
                (0, _) => step.inputs.push(entry(name.clone(), value)),
                (1, Life::Stored) => step.before.push(entry(name.clone(), value)),
                (1, _) => step.before.push(entry(format!("pre({name})"), value)),
                _ => step.before.push(entry(format!("pre_k({name}, {back})"), value)),
            }
        }
        if cell.life == Life::Stored && matches!(cell.meaning, Meaning::Var { .. }) && claimed.contains(&cell.term) {
            step.after.push(entry(name, last));
        }
    }
    step
}
