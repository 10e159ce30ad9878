//! Replays a run on the interpreter. Nothing else makes a counterexample.

use std::time::{Duration, Instant};

use kairos_lang::core::{FunctionId, SiteId, Unit, VarId};
use kairos_lang::interpreter::{Breach, Effort, Ending, Repeated, Stop, Tick, failures_of_call};

use super::base::Kernel;
use crate::engine::clock::Clock;
use crate::engine::model::{Stimulus, Stretch, Task};
use crate::outcome::{Counterexample, Recording, Run, Subject};

const ITERATIONS_A_TICK: u64 = 20_000_000;
/// A run that has been found is run once more for its values, whatever the clock says. That may take this
/// long, besides a few times as long as it took at first.
const TIME_TO_RECORD: Duration = Duration::from_secs(5);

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
        self.counterexample.ticks.len()
    }
}

impl Kernel<'_> {
    /// The run up to the tick that breaks `subject`, if there is one, and the run keeps the assumptions.
    /// The stimulus may go on for far longer.
    pub fn replay(&self, subject: Subject, stimulus: &Stimulus, clock: &Clock) -> Option<Refutation> {
        // A run can also fault inside an instance that it misuses, at a site that is no check of this node.
        self.task.subjects.contains(&subject).then_some(())?;
        let (task, start) = (self.task, Instant::now());
        let sought = breach_of(subject);
        let tolerated = |breach: &Breach| *breach != sought && !breaks_assumption(breach);
        let effort = Effort { steps: u64::MAX, iterations: ITERATIONS_A_TICK, is_interrupted: &|| clock.is_over() };
        let Cut { before, last } = Cut::find(task, stimulus, &tolerated, effort)?;

        // It is this second run that counts, since it is the one that is shown.
        let clock = Clock::new(TIME_TO_RECORD + 4 * start.elapsed());
        let effort = Effort { is_interrupted: &|| clock.is_over(), ..effort };
        let recording = Recording::new(task.unit, task.node, task.machine()?, &tolerated, effort);
        let (ticks, tick) = recording.of(&before, last, self.depth)?;
        let counterexample = Counterexample { ticks, arguments: Vec::new() };
        let refutes = shows(&tick, subject) && !tick.breaches.iter().any(breaks_assumption);
        refutes.then_some(Refutation { subject, counterexample })
    }

    /// The call of `function` on these cells of arguments, if it meets the `requires` and goes wrong at `site`.
    pub fn replay_call(&self, site: SiteId, function: FunctionId, cells: &[i128]) -> Option<Refutation> {
        let unit = self.task.unit;
        fit(unit, &unit[function].parameters, cells).then_some(())?;
        let mut rest = cells;
        let mut arguments = Vec::new();
        for parameter in unit[function].parameters.iter().map(|&var| &unit[var]) {
            let value = rest.split_off(..parameter.ty.cells())?;
            arguments.push((parameter.name.text.clone(), unit.value_text(&parameter.ty, value)));
        }
        let counterexample = Counterexample { ticks: Run::default(), arguments };
        let refutation = Refutation { subject: Subject::Safety(site), counterexample };
        failures_of_call(unit, function, cells)?.contains(&site).then_some(refutation)
    }
}

/// A stimulus up to the first tick that stops or has a breach that is not tolerated.
struct Cut<'s> {
    before: Vec<Stretch>,
    last: &'s [i128],
}

impl<'s> Cut<'s> {
    fn find(
        task: &Task,
        stimulus: &'s Stimulus,
        tolerated: &dyn Fn(&Breach) -> bool,
        effort: Effort,
    ) -> Option<Cut<'s>> {
        let mut machine = task.machine()?;
        for (at, Stretch { block, times }) in stimulus.0.iter().enumerate() {
            block.iter().all(|cells| fit(task.unit, &task.node.inputs, cells)).then_some(())?;
            let Repeated { ticks, ending } = machine.repeat(block, *times, tolerated, effort);
            match ending {
                Ending::Finished => {}
                Ending::OutOfEffort => return None,
                Ending::BeforeBreach => {
                    let length = block.len() as u128;
                    let (start, rest) = block.split_at((ticks % length) as usize);
                    let mut before = stimulus.0[..at].to_vec();
                    before.push(Stretch { block: block.clone(), times: ticks / length });
                    before.push(Stretch { block: start.to_vec(), times: 1 });
                    return Some(Cut { before, last: &rest[0] });
                }
            }
        }
        None
    }
}

/// Whether `cells` are a value for each of `vars`, within its type.
fn fit(unit: &Unit, vars: &[VarId], mut cells: &[i128]) -> bool {
    let fits = |&var: &VarId| {
        let (least, greatest) = unit.cell_range(&unit[var].ty);
        let value = cells.split_off(..unit[var].ty.cells());
        value.is_some_and(|value| value.iter().all(|cell| (least..=greatest).contains(cell)))
    };
    vars.iter().all(fits) && cells.is_empty()
}

fn breaks_assumption(breach: &Breach) -> bool {
    matches!(breach, Breach::Requires(_))
}

fn breach_of(subject: Subject) -> Breach {
    match subject {
        Subject::Ensures(clause) => Breach::Ensures(clause),
        Subject::Invariant(clause) => Breach::Invariant(clause),
        Subject::Safety(site) => Breach::Site(site),
        Subject::Call { instance, clause } => Breach::Call { instance, clause },
    }
}

fn shows(tick: &Tick, subject: Subject) -> bool {
    let stops = matches!(tick.stop, Some(Stop::Fault(site) | Stop::Endless(site)) if subject == Subject::Safety(site));
    stops || tick.breaches.contains(&breach_of(subject))
}
