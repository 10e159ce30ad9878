//! What inference works on: the goals that are still open, and the registers that they depend on.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::kernel::Obligations;
use crate::engine::logic::Term;
use crate::engine::model::{Cell, Certificate, Execution, Model, Owner, Role, Task, command, cone, control, started};

/// The obligations of the control states, executed.
pub struct Problem {
    pub model: Arc<Model>,
    pub ticks: Vec<Arc<Execution>>,
    /// The registers that the goals depend on.
    pub registers: Vec<Term>,
    pub dropped: FxHashSet<Owner>,
    /// The k of k-induction.
    pub depth: u32,
}

impl Problem {
    /// Only the goals of `unproved` owners are kept. The others hold, and are assumed.
    pub fn new(task: &Task, certificate: &Certificate, unproved: &FxHashSet<Owner>) -> Option<Problem> {
        Problem::with_depth(task, certificate, unproved, 1)
    }

    /// The same, by induction over `depth` ticks.
    pub fn with_depth(
        task: &Task,
        certificate: &Certificate,
        unproved: &FxHashSet<Owner>,
        depth: u32,
    ) -> Option<Problem> {
        let certificate = Certificate { characterised: BTreeSet::new(), depth, ..certificate.clone() };
        let all = Obligations::new(task, &certificate).ok()?;
        let tick = |state: usize| {
            let mut tick = all.execute(&all.ticks(state..state + 1));
            tick.events.retain(|event| !matches!(event.role, Role::Check(owner) if !unproved.contains(&owner)));
            let proved = tick
                .events
                .iter_mut()
                .filter(|event| event.role.owner().is_some_and(|owner| !unproved.contains(&owner)));
            proved.for_each(|event| event.role = Role::Assume);
            Arc::new(tick)
        };
        let ticks: Vec<Arc<Execution>> = (0..task.node.states.len()).map(tick).collect();
        let registers =
            all.model.registers().map(|(var, _)| var).filter(|var| ![control(""), started()].contains(&var.at(0)));
        let goals = ticks
            .iter()
            .flat_map(|tick| &tick.events)
            .filter(|event| event.role.owner().is_some())
            .map(|event| event.term);
        let guards = ticks.iter().map(|tick| tick.value(control("")));
        let roots: Vec<Term> = goals.chain(guards).chain(command::terms(&all.model.before)).collect();
        let registers =
            cone(&registers.collect::<Vec<_>>(), &roots, |var| ticks.iter().map(|tick| tick.next(var)).collect());
        Some(Problem { model: all.model, ticks, registers, dropped: certificate.dropped, depth })
    }

    /// The states in which the ticks before one from `state` may have ended: the last tick first, up to the depth.
    pub fn past(&self, state: usize) -> Vec<BTreeSet<usize>> {
        let past = std::iter::successors(Some(BTreeSet::from([state])), |ends| Some(self.model.sources(ends)));
        past.take(self.depth as usize).collect()
    }

    /// The values that `register` may have in the next tick, one for each control state.
    pub fn updates(&self, register: Term) -> Vec<Term> {
        self.ticks.iter().map(|tick| tick.next(register)).collect()
    }

    pub fn cell(&self, register: Term) -> Option<&Cell> {
        self.model.cells.iter().find(|cell| cell.term == register.at(0))
    }

    pub fn successors(&self, state: usize) -> BTreeSet<usize> {
        self.model.steps[state].iter().map(|step| step.target).collect()
    }
}
