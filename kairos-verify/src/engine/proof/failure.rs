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
        origin: Origin,
        execution: &Execution,
        owner: Owner,
        values: &Valuation,
    ) -> Failure {
        let unit = job.unit;
        let state = match origin {
            Origin::State(state) => state,
            Origin::Function(function) => {
                let cells = unit[function].parameters.iter().flat_map(|&var| cells_of(unit, "", var));
                return Failure::Call(function, cells.map(|cell| values.get(cell)).collect());
            }
        };
        let (mut step, mut read) = (
            FailedStep { state, transition: None, before: Vec::new(), inputs: Vec::new(), after: Vec::new() },
            Vec::new(),
        );
        let truths = values.evaluate(&execution.events.iter().map(|event| event.term).collect::<Vec<_>>());
        let (mut chosen, mut completes) = (None, true);
        for (event, truth) in execution.events.iter().zip(truths) {
            match event.role {
                Role::Cover(Cover::Transition { index, .. }) if truth != 0 => chosen = Some(index),
                role if truth == 0 && role.owner() == Some(owner) => {
                    read.push(event.term);
                    completes &= !role.blocks();
                }
                _ => {}
            }
        }
        step.transition = chosen.filter(|&index| index < job.node.states[state].transitions.len());

        // Only what the goal depends on is shown.
        let read: FxHashSet<Term> = variables(&read).into_iter().collect();
        let shown: Vec<&Cell> = model.cells.iter().filter(|cell| cell.meaning != Meaning::Bookkeeping).collect();
        let finals = values.evaluate(&shown.iter().map(|cell| execution.value(cell.term)).collect::<Vec<_>>());
        for (cell, last) in shown.into_iter().zip(finals) {
            let entry = |name: String, value| (name, cell.value_text(unit, value));
            let name = cell.shown_name();
            for back in (0..=cell.depth).filter(|&back| read.contains(&cell.term.at(back))) {
                let value = values.get(cell.term.at(back));
                match (back, cell.life) {
                    (0, _) => step.inputs.push(entry(name.clone(), value)),
                    (1, Life::Stored) => step.before.push(entry(name.clone(), value)),
                    (1, _) => step.before.push(entry(format!("pre({name})"), value)),
                    _ => step.before.push(entry(format!("pre_k({name}, {back})"), value)),
                }
            }
            let is_variable = cell.life == Life::Stored && matches!(cell.meaning, Meaning::Var { .. });
            if completes && is_variable && (read.contains(&cell.term.at(1)) || last != values.get(cell.term.at(1))) {
                step.after.push(entry(name, last));
            }
        }
        Failure::Step(step)
    }
}
