//! Replays a run on the interpreter. Nothing else makes a counterexample.

use kairos_lang::core::{FunctionId, Role, SiteId};
use kairos_lang::interpreter::{Breach, Stop, Tick, failures_of_call};

use super::base::Kernel;
use crate::engine::clock::Clock;
use crate::engine::model::{Stimulus, Task};
use crate::outcome::{Counterexample, Subject, TickRecord};

const ITERATIONS_A_TICK: u64 = 20_000_000;

/// A counterexample that the interpreter has replayed. Only the kernel can make one.
#[derive(Clone)]
pub struct Refutation {
    subject: Subject,
    counterexample: Counterexample,
}

impl Refutation {
    pub fn subject(&self) -> Subject {
        self.subject
    }

    pub fn counterexample(&self) -> &Counterexample {
        &self.counterexample
    }

    /// The length of its run; 0 for a call of a function.
    pub fn ticks(&self) -> u128 {
        self.counterexample.ticks.len() as u128
    }
}

impl Kernel<'_> {
    /// The run up to the tick that breaks `subject`, if there is one, and the run keeps the assumptions.
    pub fn replay(&self, subject: Subject, stimulus: &Stimulus, clock: &Clock) -> Option<Refutation> {
        run(self.task, subject, stimulus, clock).map(|counterexample| Refutation { subject, counterexample })
    }

    /// The call of `function` on these cells of arguments, if it meets the `requires` and goes wrong at `site`.
    pub fn replay_call(&self, site: SiteId, function: FunctionId, cells: &[i128]) -> Option<Refutation> {
        let unit = self.task.unit;
        let mut rest = cells;
        let mut arguments = Vec::new();
        for parameter in unit[function].parameters.iter().map(|&var| &unit[var]) {
            let value = rest.split_off(..parameter.ty.cells())?;
            let (least, greatest) = unit.cell_range(&parameter.ty);
            value.iter().all(|cell| (least..=greatest).contains(cell)).then_some(())?;
            arguments.push((parameter.name.text.clone(), unit.value_text(&parameter.ty, value)));
        }
        let counterexample = Counterexample { ticks: Vec::new(), arguments };
        let refutation = Refutation { subject: Subject::Safety(site), counterexample };
        failures_of_call(unit, function, cells)?.contains(&site).then_some(refutation)
    }
}

fn run(task: &Task, subject: Subject, stimulus: &Stimulus, clock: &Clock) -> Option<Counterexample> {
    let (unit, node) = (task.unit, task.node);
    let (mut machine, mut ticks) = (task.machine()?, Vec::new());
    let is_internal = |role| matches!(role, Role::InstanceOutput | Role::Local | Role::Ghost | Role::Observer);
    let laps = stimulus.0.iter().flat_map(|stretch| (0..stretch.times).map(|_| &stretch.block));
    for cells in laps.take_while(|_| !clock.is_over()).flatten() {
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
