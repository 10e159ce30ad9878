//! What inference works on: the goals that are still open, and the registers that they depend on.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::kernel::Obligations;
use crate::engine::logic::Term;
use crate::engine::model::{Certificate, Execution, Model, Owner, Role, Task, command, cone, control, started};

/// The obligations of the control states, executed.
pub struct Problem {
    pub model: Arc<Model>,
    pub ticks: Vec<Arc<Execution>>,
    /// The registers that the goals depend on.
    pub registers: Vec<Term>,
    pub dropped: FxHashSet<Owner>,
}

impl Problem {
    /// Only the goals of `unproved` owners are kept. The others hold, and are assumed.
    pub fn new(task: &Task, certificate: &Certificate, unproved: &FxHashSet<Owner>) -> Option<Problem> {
        let all =
            Obligations::new(task, &Certificate { characterised: BTreeSet::new(), ..certificate.clone() }).ok()?;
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
        Some(Problem { model: all.model, ticks, registers, dropped: certificate.dropped.clone() })
    }

    pub fn successors(&self, state: usize) -> BTreeSet<usize> {
        self.model.steps[state].iter().map(|step| step.target).collect()
    }
}
