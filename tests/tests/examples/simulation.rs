//! Random runs that keep a node's assumptions, on the interpreter.

use std::collections::BTreeMap;

use fastrand::Rng;
use kairos_lang::core::{NodeId, Op, Unit};
use kairos_lang::interpreter::{Breach, Machine};

const TICKS: usize = 50;
/// Draws for one tick, before the run is ended for want of inputs that keep the assumptions.
const ATTEMPTS: usize = 100;
/// Ticks that a run chooses from while it steers.
const CANDIDATES: usize = 12;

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
    /// Records `count` runs.
    ///
    /// # Panics
    /// If the node itself breaks its contract, or if no run reaches one of its states.
    pub fn new(unit: &Unit, node: NodeId, count: usize, rng: &mut Rng) -> Recording {
        let start = Machine::new(unit, node).unwrap();
        let mut driver = Driver { choices: choices(unit, node), visits: BTreeMap::new(), rng };
        let runs = (0..count).map(|_| driver.record(start.clone())).collect();
        for (at, state) in unit[node].states.iter().enumerate() {
            assert!(driver.visits.keys().any(|step| step.0 == at), "no run reaches `{}`", state.name.text);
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
        // Limits and doses matter only when they are large, so the upper half counts three times.
        if values.len() > 8 {
            values.extend(values[values.len() / 2..].repeat(2));
        }
        choices.extend(std::iter::repeat_n(values, unit[input].ty.cells()));
    }
    choices
}

/// Makes runs that spread over the transitions.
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
            let rarity = |step: &Step, state| {
                let stays: usize = self.visits.range((state, None)..(state + 1, None)).map(|visit| visit.1).sum();
                stays * self.visits.get(step).unwrap_or(&0)
            };
            let rarest = candidates.min_by_key(|(step, _, next)| rarity(step, next.state()));
            let Some((step, inputs, next)) = rarest else { break };
            *self.visits.entry(step).or_default() += 1;
            machine = next;
            run.push(Sample { inputs, outputs: machine.outputs().to_vec() });
        }
        run
    }
}
