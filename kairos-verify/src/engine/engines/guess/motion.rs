//! How the registers move: simulated ticks, each with where it starts and where it ends.

use super::problem::Problem;
use super::scale::Scales;
use crate::engine::engines::simulate::{Exploration, Simulator};
use crate::engine::logic::Sort;
use crate::engine::model::Role;

/// Operations that the simulation of one kind of move evaluates, and a bound on the ticks that this makes.
const WORK: usize = 1_000_000;
const MOST_MOVES: usize = 1500;
/// The same for one run under steady inputs.
const WORK_A_HOLD: usize = 100_000;
const LONGEST_HOLD: usize = 300;

/// A control state, and a value for each register of the problem.
pub type Sample = (usize, Vec<i128>);

pub struct Move {
    pub from: Sample,
    pub to: Sample,
}

pub struct Motion<'a> {
    /// Where runs get to.
    pub samples: &'a [Sample],
    /// The registers at start-up.
    pub initial: Vec<i128>,
    /// Ticks of real runs.
    pub moves: Vec<Move>,
    /// Ticks after one register was set to a constant of the node's. They pass guards that short runs do not.
    pub forced: Vec<Move>,
}

/// The control state and the registers of the problem, from a sample of the exploration.
pub fn project(columns: &[Option<usize>], sample: &[i128]) -> Sample {
    let mut values: Vec<i128> = columns.iter().map(|column| column.map_or(0, |at| sample[at])).collect();
    (values.pop().unwrap_or(0) as usize, values)
}

impl<'a> Motion<'a> {
    /// `columns` says where `exploration` has each register of the problem, and last the control state.
    pub fn observe(
        problem: &Problem,
        exploration: &Exploration,
        columns: &[Option<usize>],
        samples: &'a [Sample],
    ) -> Motion<'a> {
        let mut simulator = exploration.simulator.clone();
        let starts: Vec<&[i128]> = exploration.samples().collect();
        let settings = settings(problem, columns);
        let mut motion =
            Motion { samples, initial: project(columns, &simulator.initial).1, moves: Vec::new(), forced: Vec::new() };
        for _ in 0..(WORK / simulator.size()).min(MOST_MOVES) {
            let Some(mut start) = simulator.rng().choice(&starts).map(|start| start.to_vec()) else { break };
            motion.moves.extend(step(&mut simulator, columns, &start));
            if let Some(&(column, value)) = simulator.rng().choice(&settings) {
                start[column] = value;
                motion.forced.extend(step(&mut simulator, columns, &start));
            }
        }
        motion
    }
}

/// The registers after each tick of a run from `start` that holds one choice of inputs, up to any tick that `ends`
/// picks. Such a run takes a ramp to its end, where the bounds on its slope are tight.
pub fn held(simulator: &mut Simulator, start: &[i128], ends: impl Fn(Role) -> bool) -> Vec<Vec<i128>> {
    simulator.restart(start);
    let mut samples: Vec<Vec<i128>> = Vec::new();
    while samples.len() < (WORK_A_HOLD / simulator.size()).min(LONGEST_HOLD) {
        let (roles, completes) = if samples.is_empty() { simulator.step() } else { simulator.hold() };
        let is_at_rest = samples.last().is_some_and(|last| last == simulator.registers());
        if !completes || is_at_rest || roles.into_iter().any(&ends) {
            break;
        }
        samples.push(simulator.registers().to_vec());
    }
    samples
}

fn step(simulator: &mut Simulator, columns: &[Option<usize>], start: &[i128]) -> Option<Move> {
    simulator.restart(start);
    let (_, completes) = simulator.step();
    completes.then(|| Move { from: project(columns, start), to: project(columns, simulator.registers()) })
}

/// Columns with values for them that a guard may be waiting for. The ends of a type are left out, since what
/// saturates or wraps there is no steady movement.
fn settings(problem: &Problem, columns: &[Option<usize>]) -> Vec<(usize, i128)> {
    let scales = Scales::new(problem);
    let mut settings = Vec::new();
    for (&register, column) in problem.registers.iter().zip(columns) {
        let Some(column) = column.filter(|_| register.sort() == Sort::Int) else { continue };
        let greatest = problem.cell(register).and_then(|cell| cell.range).map_or(i64::MAX.into(), |range| range.1);
        let values = scales.thresholds(&[register]).into_iter().filter(|value| (0..greatest - 1).contains(value));
        settings.extend(values.map(|value| (column, value)));
    }
    settings
}
