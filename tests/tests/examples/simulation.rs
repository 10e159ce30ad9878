//! Random runs that keep a node's assumptions, on the interpreter.

use std::collections::BTreeMap;

use fastrand::Rng;
use kairos_lang::core::{NodeId, Op, Unit};
use kairos_lang::interpreter::{Breach, Machine};

const TICKS: usize = 50;
/// Draws for one tick, before the run is ended for want of inputs that keep the assumptions.
const ATTEMPTS: usize = 100;
/// Ticks that a run chooses from while it steers.
const CANDIDATES: usize = 8;

/// Runs of an original node, against which its mutants are held.
pub struct Recording {
    node: NodeId,
    runs: Vec<Vec<Sample>>,
}

struct Sample {
    inputs: Vec<i128>,
    outputs: Vec<i128>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Behaviour {
    /// The same outputs as the original.
    Same,
    /// Other outputs, within the contract.
    Different,
    /// A broken clause, or a fault.
    Wrong,
}

impl Recording {
    /// Records at least `count` runs.
    ///
    /// # Panics
    /// If the node itself breaks its contract, or if no run takes one of its transitions.
    pub fn new(unit: &Unit, node: NodeId, count: usize, rng: &mut Rng) -> Recording {
        let start = Machine::new(unit, node).unwrap();
        let mut driver = Driver { choices: choices(unit, node), visits: BTreeMap::new(), rng };
        let transitions: usize = unit[node].states.iter().map(|state| state.transitions.len()).sum();
        let mut runs = Vec::new();
        while runs.len() < count || driver.visits.keys().filter(|step| step.1.is_some()).count() < transitions {
            assert!(runs.len() < 50 * count, "`{}` took only {:?}", unit[node].name.text, driver.visits);
            runs.push(driver.record(start.clone()));
        }
        Recording { node, runs }
    }

    pub fn replay(&self, mutant: &Unit) -> Behaviour {
        let start = Machine::new(mutant, self.node).unwrap();
        let mut behaviour = Behaviour::Same;
        for run in &self.runs {
            let mut machine = start.clone();
            for sample in run {
                let tick = machine.step(&sample.inputs);
                if tick.stop.is_some() || !tick.breaches.is_empty() {
                    return Behaviour::Wrong;
                } else if machine.outputs() != sample.outputs {
                    behaviour = Behaviour::Different;
                }
            }
        }
        behaviour
    }
}

/// For each cell of the inputs: small numbers, the extremes, and the unit's constants with their neighbours.
fn choices(unit: &Unit, node: NodeId) -> Vec<Vec<i128>> {
    let constants =
        unit.exprs.iter().filter_map(|expr| if let Op::Const(value) = expr.op { Some(value) } else { None });
    let near: Vec<i128> = constants.flat_map(|value| [value - 1, value, value + 1]).chain(-3..=8).collect();
    let mut choices = Vec::new();
    for &input in &unit[node].inputs {
        let (least, greatest) = unit.cell_range(&unit[input].ty);
        let mut values: Vec<i128> = near.iter().copied().chain([least, greatest]).collect();
        values.retain(|value| (least..=greatest).contains(value));
        values.sort_unstable();
        values.dedup();
        choices.extend(std::iter::repeat_n(values, unit[input].ty.cells()));
    }
    choices
}

/// Makes runs that between them take every transition.
struct Driver<'r> {
    choices: Vec<Vec<i128>>,
    /// How often each transition of each state has been taken.
    visits: BTreeMap<Step, usize>,
    rng: &'r mut Rng,
}

/// A state, and the transition taken from it.
type Step = (usize, Option<usize>);

impl Driver<'_> {
    /// At first a run steers for what is rarely taken. Then each input rests, more or less, so that timers run out.
    fn record(&mut self, mut machine: Machine) -> Vec<Sample> {
        let steered = self.rng.usize(1..TICKS / 2);
        let restlessness: Vec<f32> =
            self.choices.iter().map(|_| self.rng.choice([0., 0., 0.05, 0.5]).unwrap()).collect();
        let mut run: Vec<Sample> = Vec::new();
        while run.len() < TICKS {
            let steering = run.len() < steered;
            let rest = run[..run.len().min(steered)].last();
            let attempt = |_| {
                let draw = |cell: usize| match rest {
                    Some(rest) if self.rng.f32() >= if steering { 0.3 } else { restlessness[cell] } => {
                        rest.inputs[cell]
                    }
                    _ => *self.rng.choice(&self.choices[cell]).unwrap(),
                };
                let inputs: Vec<i128> = (0..restlessness.len()).map(draw).collect();
                let mut next = machine.clone();
                let tick = next.step(&inputs);
                if matches!(tick.breaches.first(), Some(Breach::Requires(_))) {
                    return None;
                }
                assert!(tick.stop.is_none() && tick.breaches.is_empty(), "{tick:?} on {inputs:?}");
                Some(((machine.state(), tick.transition), inputs, next))
            };
            let candidates = (0..ATTEMPTS).filter_map(attempt).take(if steering { CANDIDATES } else { 1 });
            let Some((step, inputs, next)) = candidates.min_by_key(|(step, ..)| self.visits.get(step)) else { break };
            *self.visits.entry(step).or_default() += 1;
            machine = next;
            run.push(Sample { inputs, outputs: machine.outputs().to_vec() });
        }
        run
    }
}
