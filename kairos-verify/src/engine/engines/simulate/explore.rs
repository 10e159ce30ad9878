//! Random simulation, steered towards transitions that are seldom taken.

use rustc_hash::{FxHashMap, FxHashSet};

use super::simulator::Simulator;
use crate::engine::clock::Clock;
use crate::engine::logic::Term;
use crate::engine::model::{Arrays, Cover, Inputs, Owner, Role, Stimulus, System, Task};
use crate::outcome::Subject;

/// Operations that one exploration evaluates, and bounds on the ticks that this makes.
const WORK: usize = 6_000_000;
/// A large node gets this many ticks for each transition and trigger, up to a greater bound on the work.
const TICKS_A_COVER: usize = 40;
const MOST_WORK: usize = 200_000_000;
const FEWEST_TICKS: usize = 50;
const LEAST_WORK_A_TICK: usize = 500;
const LONG_EPISODE: usize = 150;
const FOOTHOLDS: usize = 16;
const LOOP_ITERATIONS: usize = 16;

/// A tick of some run from start-up.
struct Visit {
    earlier: Option<usize>,
    length: usize,
    /// The registers after it, and its inputs.
    values: Vec<i128>,
    completes: bool,
}

pub struct Exploration {
    /// The variables that a sample gives values to.
    pub registers: Vec<Term>,
    pub simulator: Simulator,
    visits: Vec<Visit>,
    /// The shortest run that is known to break each check.
    broken: FxHashMap<Subject, usize>,
    /// The transitions and triggers that were met, each with a number of its own.
    covered: FxHashMap<Cover, usize>,
    /// By that number, the visit that first met each.
    first_meetings: Vec<usize>,
}

impl Exploration {
    /// It ends once it has met every transition and trigger.
    pub fn short(task: &Task, clock: &Clock) -> Option<Exploration> {
        Exploration::with_work(task, Arrays::Whole, WORK / 5, true, clock)
    }

    pub fn new(task: &Task, arrays: Arrays, clock: &Clock) -> Option<Exploration> {
        Exploration::with_work(task, arrays, WORK, false, clock)
    }

    fn with_work(task: &Task, arrays: Arrays, work: usize, until_covered: bool, clock: &Clock) -> Option<Exploration> {
        let system = System::with_arrays(task, LOOP_ITERATIONS, arrays)?;
        let registers = system.registers.iter().map(|register| register.var).collect();
        let mut exploration = Exploration {
            registers,
            simulator: Simulator::new(&system),
            visits: Vec::new(),
            broken: FxHashMap::default(),
            covered: FxHashMap::default(),
            first_meetings: Vec::new(),
        };
        let covers = system.events.iter().filter(|event| matches!(event.role, Role::Cover(_)) && !event.term.is(false));
        let ticks = (work / exploration.simulator.size()).clamp(FEWEST_TICKS, work / LEAST_WORK_A_TICK);
        let ticks = ticks.max((TICKS_A_COVER * covers.clone().count()).min(MOST_WORK / exploration.simulator.size()));
        exploration.explore(ticks, if until_covered { covers.count() } else { usize::MAX }, clock);
        Some(exploration)
    }

    fn explore(&mut self, mut budget: usize, enough_covers: usize, clock: &Clock) {
        // For each transition and trigger, how often it was met, and a fair sample of the ticks that met it.
        let mut footholds: Vec<(usize, Vec<usize>)> = Vec::new();
        while budget > 0 && self.covered.len() < enough_covers && !clock.is_over() {
            let rng = self.simulator.rng();
            let seldom = (0..3).filter_map(|_| rng.choice(&footholds)).min_by_key(|foothold| foothold.0);
            let mut at = seldom.and_then(|foothold| rng.choice(&foothold.1)).copied().filter(|_| rng.u8(..4) > 0);
            let length =
                (if rng.u8(..64) == 0 { LONG_EPISODE } else { [2, 2, 3, 3, 4, 4, 6, 12][rng.usize(..8)] }).min(budget);
            let start = at.map_or(&self.simulator.initial[..], |at| &self.visits[at].values[..]).to_vec();
            self.simulator.restart(&start);
            for _ in 0..length {
                budget -= 1;
                let ((roles, completes), here) = (self.simulator.step(), self.visits.len());
                let length = at.map_or(0, |at| self.visits[at].length) + 1;
                self.visits.push(Visit {
                    earlier: at.replace(here),
                    length,
                    values: self.simulator.values.clone(),
                    completes,
                });
                for role in roles {
                    if let (Role::Cover(cover), true) = (role, completes) {
                        let position = *self.covered.entry(cover).or_insert(footholds.len());
                        footholds.resize(self.covered.len(), (0, Vec::new()));
                        self.first_meetings.resize(self.covered.len(), here);
                        let (count, ticks) = &mut footholds[position];
                        *count += 1;
                        match self.simulator.rng().usize(..*count) {
                            _ if ticks.len() < FOOTHOLDS => ticks.push(here),
                            slot => ticks.get_mut(slot).into_iter().for_each(|tick| *tick = here),
                        }
                    } else if let Some(Owner::Check(subject)) = role.owner() {
                        let best = self.broken.entry(subject).or_insert(here);
                        *best = if length < self.visits[*best].length { here } else { *best };
                    }
                }
                if !completes {
                    break;
                }
            }
        }
    }

    pub fn covered(&self) -> FxHashSet<Cover> {
        self.covered.keys().copied().collect()
    }

    pub fn broken_by(&self) -> Vec<(Subject, Stimulus)> {
        self.broken.iter().map(|(&subject, &last)| (subject, self.way_to(last))).collect()
    }

    /// For each transition and trigger that was met, the first run that met it.
    pub fn ways_to_covers(&self) -> impl Iterator<Item = Stimulus> {
        self.first_meetings.iter().map(|&visit| self.way_to(visit))
    }

    fn way_to(&self, last: usize) -> Stimulus {
        let run = std::iter::successors(Some(&self.visits[last]), |visit| Some(&self.visits[visit.earlier?]));
        let mut inputs: Vec<Inputs> = run.map(|visit| self.inputs_of(visit)).collect();
        inputs.reverse();
        Stimulus::tick_by_tick(inputs)
    }

    fn inputs_of(&self, visit: &Visit) -> Inputs {
        visit.values[self.registers.len()..].to_vec()
    }

    /// The inputs of each tick that kept the assumptions and did not fault.
    pub fn inputs(&self) -> impl Iterator<Item = Inputs> {
        self.visits.iter().filter(|visit| visit.completes).map(|visit| self.inputs_of(visit))
    }

    /// The registers after each tick that was simulated.
    pub fn samples(&self) -> impl Iterator<Item = &[i128]> {
        self.visits.iter().filter(|visit| visit.completes).map(|visit| &visit.values[..self.registers.len()])
    }
}

impl Simulator {
    /// The registers after each tick of a few short runs from `registers`, up to any tick that `ends` picks.
    pub fn onward(&mut self, registers: &[i128], ends: impl Fn(Role) -> bool) -> Vec<Vec<i128>> {
        let mut samples = Vec::new();
        for _ in 0..4 {
            self.restart(registers);
            for _ in 0..(WORK / 400 / self.size()).clamp(2, 12) {
                let (roles, completes) = self.step();
                if !completes || roles.into_iter().any(&ends) {
                    break;
                }
                samples.push(self.registers().to_vec());
            }
        }
        samples
    }
}
