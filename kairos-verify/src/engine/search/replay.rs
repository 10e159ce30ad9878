//! Replays a run on the interpreter. Nothing else makes a counterexample.

use kairos_lang::core::Role;
use kairos_lang::interpreter::{Breach, Stop, Tick};

use super::Inputs;
use crate::engine::job::Job;
use crate::outcome::{Counterexample, Subject, TickRecord};

const ITERATIONS_A_TICK: u64 = 20_000_000;

/// The run up to the tick that breaks `subject`, if there is one that keeps the assumptions.
pub fn replay(job: &Job, subject: Subject, inputs: &Inputs) -> Option<Counterexample> {
    let (unit, node) = (job.unit, job.node);
    let (mut machine, mut ticks) = (job.machine()?, Vec::new());
    let is_internal = |role| matches!(role, Role::InstanceOutput | Role::Local | Role::Ghost | Role::Observer);
    for cells in inputs {
        let (mut rest, mut values) = (&cells[..], Vec::new());
        for input in node.inputs.iter().map(|&input| &unit[input].ty) {
            let (value, (least, greatest)) = (rest.split_off(..input.cells())?, unit.cell_range(input));
            values.push(value.iter().all(|cell| (least..=greatest).contains(cell)).then(|| value.to_vec())?);
        }
        let tick = machine.step_within(cells, ITERATIONS_A_TICK)?;
        let breaks_assumption = tick.breaches.iter().any(|breach| matches!(breach, Breach::Requires(_)));
        let (shows, completes) = (shows(&tick, subject), tick.stop.is_none());
        if breaks_assumption || !(shows || completes) {
            return None;
        }
        let internals = node.vars().filter(|&var| completes && is_internal(unit[var].role));
        ticks.push(TickRecord {
            inputs: values,
            outputs: completes.then(|| node.outputs.iter().map(|&var| machine.value(var).to_vec()).collect()),
            internals: internals.map(|var| (var, machine.value(var).to_vec())).collect(),
            state: machine.state(),
        });
        if shows {
            return Some(Counterexample { ticks, arguments: Vec::new() });
        }
    }
    None
}

fn shows(tick: &Tick, subject: Subject) -> bool {
    let stops = matches!(tick.stop, Some(Stop::Fault(site) | Stop::Endless(site)) if subject == Subject::Safety(site));
    let breach = match subject {
        Subject::Ensures(clause) => Breach::Ensures(clause),
        Subject::Invariant(clause) => Breach::Invariant(clause),
        Subject::Safety(site) => Breach::Site(site),
        Subject::Call { instance, clause } => Breach::Call { instance, clause },
    };
    stops || tick.breaches.contains(&breach)
}
