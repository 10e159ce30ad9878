//! Where guesses come from: all that holds of the samples seen so far, or a given list.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use super::region::Regions;
use super::vocabulary::Vocabulary;
use crate::engine::engines::simulate::{Exploration, Simulator};
use crate::engine::logic::{Circuit, Term};
use crate::engine::model::{Role, control, started};

pub enum Guesses {
    Learned(Box<Learner>),
    /// For each state.
    Given(Vec<Vec<Term>>),
}

pub struct Learner {
    vocabulary: Vocabulary,
    states: Vec<Regions>,
    conditional: bool,
    /// It has the registers of the exploration.
    simulator: Option<Simulator>,
    /// Where the simulator keeps whether a tick has run.
    started: Option<usize>,
    /// Where a sample of the exploration has each register of the problem, and last the control state.
    columns: Vec<Option<usize>>,
    /// Guesses that a solver has refuted, whatever the samples say.
    refuted: FxHashSet<(usize, Term)>,
}

impl Guesses {
    pub fn learn(problem: &Problem, exploration: Option<&Exploration>, conditional: bool) -> Guesses {
        let states = problem.ticks.iter().map(|_| Regions::default()).collect();
        let known: FxHashMap<Term, usize> =
            exploration.iter().flat_map(|it| it.registers.iter().copied().zip(0..)).collect();
        let columns: Vec<Option<usize>> =
            problem.registers.iter().chain([&control("").at(1)]).map(|register| known.get(register).copied()).collect();
        let mut seen = FxHashSet::default();
        let samples =
            exploration.iter().flat_map(|exploration| exploration.samples()).map(|sample| project(&columns, sample));
        let samples: Vec<(usize, Vec<i128>)> = samples.filter(|sample| seen.insert(sample.clone())).collect();
        let vocabulary = Vocabulary::new(problem, &samples, conditional);
        let simulator = exploration.map(|exploration| exploration.simulator.clone());
        let started = known.get(&started().at(1)).copied();
        let mut learner =
            Learner { vocabulary, states, conditional, simulator, started, columns, refuted: FxHashSet::default() };
        samples.iter().for_each(|(state, sample)| learner.add(*state, sample));
        learner.states.iter_mut().for_each(Regions::end_seeding);
        Guesses::Learned(Box::new(learner))
    }

    pub fn is_given(&self) -> bool {
        matches!(self, Guesses::Given(_))
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Guesses::Given(guesses) if guesses.iter().all(Vec::is_empty))
    }

    pub fn tiers(&self) -> usize {
        if matches!(self, Guesses::Learned(learner) if learner.conditional) { 3 } else { 2 }
    }

    /// The guesses for `state`, up to a tier. Simple ones come first.
    pub fn of(&self, state: usize, tier: usize) -> Vec<Term> {
        match self {
            Guesses::Given(guesses) => guesses[state].iter().copied().filter(|_| tier > 0).collect(),
            Guesses::Learned(learner) => {
                let mut guesses = learner.states[state].guesses(&learner.vocabulary, tier);
                guesses.retain(|&guess| !learner.refuted.contains(&(state, guess)));
                guesses
            }
        }
    }

    /// Takes in a step that ends with the registers at `sample`, and so breaks the guesses in `refuted`, which
    /// are all for one state. Gives those of `needed` that are still guesses.
    pub fn allow(
        &mut self,
        problem: &Problem,
        refuted: &[(usize, Term)],
        sample: &[i128],
        needed: &[Vec<Term>],
    ) -> Vec<Vec<Term>> {
        let mut samples = vec![(refuted[0].0, sample.to_vec())];
        match self {
            Guesses::Given(guesses) => {
                guesses[refuted[0].0].retain(|&guess| refuted.iter().all(|other| other.1 != guess))
            }
            Guesses::Learned(learner) => {
                learner.refuted.extend(refuted);
                samples.extend(learner.onward(problem, refuted[0].0, sample));
                samples.iter().for_each(|(state, sample)| learner.add(*state, sample));
            }
        }
        let survivors = |(state, needed): (usize, &Vec<Term>)| {
            let mut alive: Vec<bool> = needed.iter().map(|&guess| !refuted.contains(&(state, guess))).collect();
            let mut circuit = None;
            for (_, sample) in samples.iter().filter(|sample| sample.0 == state) {
                let circuit = circuit.get_or_insert_with(|| Circuit::new(&problem.registers, needed));
                circuit.run(sample);
                alive.iter_mut().zip(circuit.results()).for_each(|(alive, truth)| *alive &= truth != 0);
            }
            needed.iter().zip(alive).filter(|(_, alive)| *alive).map(|(&guess, _)| guess).collect()
        };
        needed.iter().enumerate().map(survivors).collect()
    }
}

/// The control state and the registers of the problem, from a sample of the exploration.
fn project(columns: &[Option<usize>], sample: &[i128]) -> (usize, Vec<i128>) {
    let mut values: Vec<i128> = columns.iter().map(|column| column.map_or(0, |at| sample[at])).collect();
    (values.pop().unwrap_or(0) as usize, values)
}

impl Learner {
    fn add(&mut self, state: usize, sample: &[i128]) {
        let point = self.vocabulary.point(sample);
        self.states[state].add(&self.vocabulary, &point, self.conditional);
    }

    /// An inductive set that allows a state allows all that follow it, and simulation finds those cheaply.
    fn onward(&mut self, problem: &Problem, state: usize, sample: &[i128]) -> Vec<(usize, Vec<i128>)> {
        let Some(simulator) = self.simulator.as_mut().filter(|_| !problem.model.is_abstract) else {
            return Vec::new();
        };
        let mut registers: Vec<i128> =
            (0..simulator.initial.len()).map(|at| (Some(at) == self.started).into()).collect();
        for (column, &value) in self.columns.iter().zip(sample.iter().chain([&(state as i128)])) {
            column.inspect(|&at| registers[at] = value);
        }
        let breaks_a_goal = |role: Role| role.owner().is_some_and(|owner| !problem.dropped.contains(&owner));
        simulator.onward(&registers, breaks_a_goal).iter().map(|sample| project(&self.columns, sample)).collect()
    }
}
