//! Where guesses come from: all that holds of the samples seen so far, or a given list.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::weighted_sums;
use super::motion::{Motion, Sample, held, project};
use super::problem::Problem;
use super::region::{Regions, Tier};
use super::upstream::upstream;
use super::visit::Candidate;
use super::vocabulary::Vocabulary;
use crate::engine::engines::simulate::{Exploration, Simulator};
use crate::engine::logic::{Circuit, Term};
use crate::engine::model::{Role, control, started};

/// With derived templates, runs under steady inputs add to the samples: so many at first, and after each broken guess.
const FIRST_HOLDS: usize = 32;
const HOLDS_A_STEP: usize = 2;

/// The forms of the guesses. Each has those before it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Templates {
    /// For each control state: literals, bounds, linear equalities and congruences.
    Simple,
    /// The same under a condition, such as the state of an automaton, and clauses of two literals.
    Conditional,
    /// Derived from how the registers move: bounds on weighted sums, and conditions on the stages of a pipeline.
    Derived,
}

pub enum Guesses {
    Learned(Box<Learner>),
    /// For each state.
    Given(Vec<Vec<Term>>),
}

pub struct Learner {
    vocabulary: Vocabulary,
    states: Vec<Regions>,
    templates: Templates,
    /// Whether it has guesses that the templates before its own lack.
    is_new: bool,
    /// It has the registers of the exploration.
    simulator: Option<Simulator>,
    /// Where the simulator keeps whether a tick has run.
    started: Option<usize>,
    /// Where a sample of the exploration has each register of the problem, and last the control state.
    columns: Vec<Option<usize>>,
    /// Guesses that a solver has refuted, whatever the samples say.
    refuted: FxHashSet<Candidate>,
}

impl Guesses {
    pub fn learn(problem: &Problem, exploration: Option<&Exploration>, templates: Templates) -> Guesses {
        let states = problem.ticks.iter().map(|_| Regions::default()).collect();
        let known: FxHashMap<Term, usize> =
            exploration.iter().flat_map(|it| it.registers.iter().copied().zip(0..)).collect();
        let columns: Vec<Option<usize>> =
            problem.registers.iter().chain([&control("").at(1)]).map(|register| known.get(register).copied()).collect();
        let mut seen = FxHashSet::default();
        let samples =
            exploration.iter().flat_map(|exploration| exploration.samples()).map(|sample| project(&columns, sample));
        let samples: Vec<Sample> = samples.filter(|sample| seen.insert(sample.clone())).collect();
        let mut vocabulary = Vocabulary::new(problem, &samples, templates > Templates::Simple);
        let mut is_new = templates < Templates::Derived;
        if let Some(exploration) = exploration.filter(|_| templates == Templates::Derived) {
            let motion = Motion::observe(problem, exploration, &columns, &samples);
            let atoms = upstream(problem, &vocabulary.atoms);
            let sums = weighted_sums(problem, &vocabulary.numbers, &motion);
            is_new = !atoms.is_empty() || !sums.laws.is_empty() || !sums.others.is_empty();
            vocabulary.extend(problem, atoms, sums.laws, sums.others);
        }
        let simulator = exploration.map(|exploration| exploration.simulator.clone());
        let started = known.get(&started().at(1)).copied();
        let mut learner = Learner {
            vocabulary,
            states,
            templates,
            is_new,
            simulator,
            started,
            columns,
            refuted: FxHashSet::default(),
        };
        learner.add(&samples);
        if let Some(exploration) = exploration.filter(|_| templates == Templates::Derived) {
            learner.add_holds(exploration);
        }
        learner.states.iter_mut().for_each(Regions::end_seeding);
        Guesses::Learned(Box::new(learner))
    }

    pub fn is_given(&self) -> bool {
        matches!(self, Guesses::Given(_))
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Guesses::Given(guesses) if guesses.iter().all(Vec::is_empty))
    }

    pub fn adds_to_earlier_templates(&self) -> bool {
        matches!(self, Guesses::Learned(learner) if learner.is_new)
    }

    /// The tiers above `tier` that have further guesses.
    pub fn tiers_above(&self, tier: Tier) -> impl Iterator<Item = Tier> {
        let highest = match self {
            Guesses::Given(_) => Tier::Bounds,
            Guesses::Learned(learner) => match learner.templates {
                Templates::Simple => Tier::Bounds,
                Templates::Conditional => Tier::Conditions,
                Templates::Derived => Tier::ConditionalSums,
            },
        };
        let all = [Tier::Bounds, Tier::Conditions, Tier::ConditionalSums];
        all.into_iter().filter(move |&other| tier < other && other <= highest)
    }

    /// The guesses for `states`, up to a tier. Simple ones come first.
    pub fn of(&self, states: &BTreeSet<usize>, tier: Tier) -> Vec<Candidate> {
        let formulas = |state: usize| match self {
            Guesses::Given(guesses) => guesses[state].iter().copied().filter(|_| tier > Tier::Signs).collect(),
            Guesses::Learned(learner) => learner.states[state].guesses(&learner.vocabulary, tier),
        };
        let is_refuted =
            |guess: &Candidate| matches!(self, Guesses::Learned(learner) if learner.refuted.contains(guess));
        let of_state = |&state: &usize| formulas(state).into_iter().map(move |formula| Candidate { state, formula });
        states.iter().flat_map(of_state).filter(|guess| !is_refuted(guess)).collect()
    }

    /// Takes in a step that ends with the registers at `sample`, and so breaks the guesses in `refuted`, which
    /// are all for one state. Gives those of `needed` that are guesses no longer.
    pub fn allow(
        &mut self,
        problem: &Problem,
        refuted: &[Candidate],
        sample: &[i128],
        needed: &[Candidate],
    ) -> FxHashSet<Candidate> {
        let state = refuted[0].state;
        let mut samples = vec![(state, sample.to_vec())];
        match self {
            Guesses::Given(guesses) => {
                guesses[state].retain(|&formula| !refuted.contains(&Candidate { state, formula }))
            }
            Guesses::Learned(learner) => {
                learner.refuted.extend(refuted);
                samples.extend(learner.onward(problem, state, sample));
                learner.add(&samples);
            }
        }
        let mut lost: FxHashSet<Candidate> = refuted.iter().copied().collect();
        let formulas: Vec<Term> = needed.iter().map(|guess| guess.formula).collect();
        let mut circuit = Circuit::new(&problem.registers, &formulas);
        for (state, sample) in &samples {
            circuit.run(sample);
            let judged = needed.iter().zip(circuit.results());
            lost.extend(judged.filter(|(guess, truth)| guess.state == *state && *truth == 0).map(|(guess, _)| guess));
        }
        lost
    }
}

impl Learner {
    fn add(&mut self, samples: &[Sample]) {
        let conditional = self.templates > Templates::Simple;
        let mut groups: BTreeMap<(usize, Vec<bool>), Vec<&[i128]>> = BTreeMap::new();
        for (state, sample) in samples {
            let mut conditions = if conditional { self.vocabulary.point(sample).atoms } else { Vec::new() };
            conditions.truncate(self.vocabulary.conditions);
            groups.entry((*state, conditions)).or_default().push(sample);
        }
        for ((state, _), group) in groups {
            self.states[state].add(&mut self.vocabulary, &group, conditional);
        }
    }

    fn add_holds(&mut self, exploration: &Exploration) {
        let mut simulator = exploration.simulator.clone();
        let starts: Vec<&[i128]> = exploration.samples().collect();
        for _ in 0..FIRST_HOLDS {
            let Some(start) = simulator.rng().choice(&starts) else { return };
            let run = held(&mut simulator, start, |_| false);
            self.add(&run.iter().map(|sample| project(&self.columns, sample)).collect::<Vec<_>>());
        }
    }

    /// An inductive set that allows a state allows all that follow it, and simulation finds those cheaply.
    fn onward(&mut self, problem: &Problem, state: usize, sample: &[i128]) -> Vec<Sample> {
        let Some(simulator) = self.simulator.as_mut().filter(|_| !problem.model.is_abstract) else {
            return Vec::new();
        };
        let mut registers: Vec<i128> =
            (0..simulator.initial.len()).map(|at| (Some(at) == self.started).into()).collect();
        for (column, &value) in self.columns.iter().zip(sample.iter().chain([&(state as i128)])) {
            column.inspect(|&at| registers[at] = value);
        }
        let breaks_a_goal = |role: Role| role.owner().is_some_and(|owner| !problem.dropped.contains(&owner));
        let mut samples = simulator.onward(&registers, breaks_a_goal);
        if self.templates == Templates::Derived {
            samples.extend((0..HOLDS_A_STEP).flat_map(|_| held(simulator, &registers, breaks_a_goal)));
        }
        samples.iter().map(|sample| project(&self.columns, sample)).collect()
    }
}
