//! Simulates long runs under steady inputs, on the interpreter. Its jumps make a hold of any length cheap,
//! as long as the values stay or count at a steady pace.
//!
//! Each trial goes on from a state that an earlier one reached: it holds a short block of inputs, first for a
//! while and then for good. So runs of several phases grow step by step.

mod palette;
mod shrink;
mod trial;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use self::palette::Palette;
use self::trial::{Held, Trial};
use super::engine::{Engine, Reply, Request, Run};
use super::simulate::SharedExploration;
use crate::engine::model::{Inputs, Stimulus, Stretch, Task};
use crate::outcome::Subject;
use crate::tools::ProverError;

/// The most states that trials start from.
const FOOTHOLDS: usize = 400;
const MOST_STRETCHES: usize = 40;
/// The most ticks of a block that is made of earlier stretches.
const LONGEST_BLOCK: u128 = 2048;
/// The ticks that an ordinary hold may step through. Now and then one gets many more.
const STEPS: u64 = 1200;

pub struct Steady<'a> {
    task: &'a Task<'a>,
    exploration: &'a SharedExploration,
    search: Option<Search>,
    /// The checks whose run from random simulation it has shrunk.
    shrunk: Vec<Subject>,
}

struct Search {
    rng: Rng,
    palette: Palette,
    start: Trial,
    footholds: Vec<Trial>,
    /// The [`Trial::likeness`] of each state that has been a foothold.
    seen: FxHashSet<u64>,
    trials: u64,
}

impl<'a> Steady<'a> {
    pub fn new(task: &'a Task<'a>, exploration: &'a SharedExploration) -> Steady<'a> {
        Steady { task, exploration, search: None, shrunk: Vec::new() }
    }

    /// Random simulation dawdles, and its run may be too long for bounded model checking to replace.
    fn shrink_simulated(&mut self, request: &Request) -> Option<Run> {
        let is_wanted = |subject: &Subject| request.shortenable.contains(subject) && !self.shrunk.contains(subject);
        let exploration = self.exploration.made().filter(|_| request.shortenable.iter().any(is_wanted))?;
        let (subject, stimulus) = exploration.broken_by().into_iter().find(|(subject, _)| is_wanted(subject))?;
        self.shrunk.push(subject);
        let start = Trial::new(self.task.machine()?);
        let stimulus = shrink::shrink(&start, &Palette::new(self.task, None), subject, stimulus, &request.question);
        Some(Run { subject, stimulus, is_shortest: false })
    }

    fn start(&self, request: &Request) -> Option<Search> {
        let start = Trial::new(self.task.machine()?);
        let exploration = self.exploration.get(self.task, &request.clock);
        let palette = Palette::new(self.task, exploration);
        let mut search = Search {
            rng: Rng::with_seed(1),
            palette,
            start,
            footholds: Vec::new(),
            seen: FxHashSet::default(),
            trials: 0,
        };
        for stimulus in exploration.iter().flat_map(|exploration| exploration.ways_to_covers()) {
            let mut trial = search.start.clone();
            if stimulus
                .0
                .into_iter()
                .all(|stretch| trial.hold(stretch, &[], u64::MAX, &request.clock) == Held::Throughout)
            {
                search.keep(&trial);
            }
        }
        Some(search)
    }
}

impl Engine for Steady<'_> {
    fn name(&self) -> &'static str {
        "simulation under steady inputs"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        if let Some(run) = self.shrink_simulated(request) {
            return Ok(Reply::Run(run));
        }
        if self.search.is_none() && !request.open.is_empty() {
            self.search = self.start(request);
        }
        let Some(search) = self.search.as_mut().filter(|_| !request.open.is_empty()) else {
            return Ok(Reply::Exhausted);
        };
        while !request.turn.is_over() {
            if let Some((subject, found)) = search.try_once(request) {
                let stimulus = shrink::shrink(&search.start, &search.palette, subject, found.stimulus, &request.clock);
                return Ok(Reply::Run(Run { subject, stimulus, is_shortest: false }));
            }
        }
        Ok(Reply::Paused)
    }
}

impl Search {
    /// Gives a run that breaks an open check, if this trial finds one.
    fn try_once(&mut self, request: &Request) -> Option<(Subject, Trial)> {
        self.trials += 1;
        // One trial in 16 may take 16 times the steps, one in 256 may take 256 times, and so on.
        let steps = STEPS << (self.trials.trailing_zeros() / 4 * 4);
        let from_start = self.trials <= self.palette.plain_choices() || self.rng.u8(..8) == 0;
        let mut trial = self.rng.choice(&self.footholds).filter(|_| !from_start).unwrap_or(&self.start).clone();
        let block = self.block(&trial.stimulus);
        for times in [self.palette.duration(&mut self.rng), u128::MAX] {
            let stretch = Stretch { block: block.clone(), times };
            match trial.hold(stretch, &request.open, steps, &request.question) {
                Held::Breaks(subject) => return Some((subject, trial)),
                Held::Throughout if times == u128::MAX => {}
                Held::Throughout => self.keep(&trial),
                Held::Partly => {
                    self.keep(&trial);
                    break;
                }
            }
        }
        None
    }

    /// Mostly one tick; else a few, or all that the latest stretches of `before` did, with one more tick.
    fn block(&mut self, before: &Stimulus) -> Vec<Inputs> {
        if let Some(inputs) = self.palette.plain(self.trials - 1) {
            return vec![inputs];
        }
        let latest = before.0.last().and_then(|stretch| stretch.block.last());
        let mut block = vec![self.palette.inputs(latest, &mut self.rng)];
        match self.rng.u8(..8) {
            0..=3 => {}
            4..=6 => {
                for _ in 0..[1, 1, 1, 2, 2, 3, 5][self.rng.usize(..7)] {
                    block.push(self.palette.inputs(block.last(), &mut self.rng));
                }
            }
            _ => {
                let recent = Stimulus(before.0[before.0.len().saturating_sub(self.rng.usize(1..=6))..].to_vec());
                if recent.ticks() <= LONGEST_BLOCK {
                    block.extend(
                        recent.0.iter().flat_map(|stretch| (0..stretch.times).flat_map(|_| stretch.block.clone())),
                    );
                }
            }
        }
        block
    }

    /// Makes `trial` a foothold, unless an earlier one was much like it.
    fn keep(&mut self, trial: &Trial) {
        if trial.stimulus.0.len() >= MOST_STRETCHES || !trial.has_room() || !self.seen.insert(trial.likeness()) {
            return;
        }
        if self.footholds.len() == FOOTHOLDS {
            self.footholds.swap_remove(self.rng.usize(..FOOTHOLDS));
        }
        self.footholds.push(trial.clone());
    }
}
