//! Has Why3 prove obligations. What it cannot prove whole is narrowed down under brief limits, and the goals that
//! are left get the long ones, last.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compact::Modules;
use super::part::{Part, Stage, plan};
use super::process::{Outcome, Standby};
use crate::engine::clock::Clock;
use crate::engine::kernel::base::Kernel;
use crate::engine::kernel::failure::{Cause, Failure};
use crate::engine::kernel::obligation::Obligations;
use crate::engine::kernel::patience::Patience;
use crate::engine::kernel::screen::processes;
use crate::engine::model::Owner;
use crate::engine::parallel;
use crate::engine::solver::Unanswered;
use crate::tools::ProverError;

/// Why3 keeps all the modules of a file in memory.
const MOST_MODULES_A_FILE: usize = 10;
/// Why3 starts a solver anew for each goal, so no limit is shorter than this.
const SHORTEST_LIMIT: Duration = Duration::from_millis(500);

pub struct Attempt {
    /// Why3 has proved every goal of every other owner.
    pub unproved: Vec<Failure>,
    /// How many goals it was given.
    pub goals: usize,
}

pub fn prove(kernel: &Kernel, standby: &Standby, all: &Obligations, clock: &Clock) -> Result<Attempt, ProverError> {
    let patience = Patience::new(clock);
    let asker = Asker { kernel, standby, all, patience: &patience };
    let mut agenda = Agenda { pending: plan(kernel, all, &patience)?, ..Agenda::default() };
    let mut goals = 0;
    while !clock.is_over() && agenda.has_goals() {
        let parts = agenda.take_next(goals == 0);
        goals += parts.len();
        let outcomes = asker.ask(&parts)?;
        for (part, outcome) in parts.into_iter().zip(outcomes) {
            agenda.record(part, outcome, all);
        }
    }
    // With every check refuted there may be nothing to ask. A Why3 that is broken is reported all the same.
    if goals == 0 && !kernel.task.subjects.is_empty() {
        goals = 1;
        standby.run(kernel.solvers.tools, Modules::default(), |_| Duration::ZERO, &patience)?;
    }
    Ok(Attempt { unproved: agenda.unproved(), goals })
}

/// Each goal is proved, or is in a pending part, or has an owner that has been given up.
#[derive(Default)]
struct Agenda {
    pending: Vec<Part>,
    /// The owners that have failed by themselves, and why they last did.
    suspects: FxHashMap<Owner, Unanswered>,
    given_up: Vec<Owner>,
}

impl Agenda {
    /// Drops the goals that no longer matter, and sets those of suspects apart, so that they hold up no others.
    fn has_goals(&mut self) -> bool {
        let mut apart = Vec::new();
        for part in &mut self.pending {
            part.owners.retain(|owner| !self.given_up.contains(owner));
            if !part.stage.is_of_a_suspect() {
                let suspects: Vec<Owner> =
                    part.owners.extract_if(.., |owner| self.suspects.contains_key(owner)).collect();
                apart.extend(suspects.into_iter().map(|owner| part.only(&[owner], Stage::Retried)));
            }
        }
        self.pending.extend(apart);
        self.pending.retain(|part| !part.owners.is_empty());
        !self.pending.is_empty()
    }

    /// The parts of the earliest stage. At first that is all of them, with those that may be hard at the end.
    fn take_next(&mut self, is_first: bool) -> Vec<Part> {
        let earliest = self.pending.iter().map(|part| part.stage).min();
        let mut parts: Vec<Part> =
            self.pending.extract_if(.., |part| is_first || Some(part.stage) == earliest).collect();
        parts.sort_by_key(|part| part.stage != Stage::Whole);
        parts
    }

    fn record(&mut self, part: Part, outcome: Outcome, all: &Obligations) {
        let why = match outcome {
            Outcome::Valid => return,
            Outcome::NotAsked => return self.pending.push(part),
            Outcome::Unproved(why) => why,
        };
        let owners = part.owners.clone();
        let successors = part.successors(all);
        if successors.iter().flatten().all(|part| part.stage.is_of_a_suspect()) {
            self.suspects.extend(owners.iter().map(|&owner| (owner, why)));
        }
        match successors {
            Some(parts) => self.pending.extend(parts),
            None => self.given_up.extend(owners),
        }
    }

    fn unproved(self) -> Vec<Failure> {
        let unasked = self.pending.into_iter().flat_map(|part| part.owners).map(|owner| (owner, Unanswered::OutOfTime));
        let given_up = self.given_up.into_iter().map(|owner| (owner, self.suspects[&owner]));
        let mut seen = FxHashSet::default();
        let once = given_up.chain(unasked).filter(|&(owner, _)| seen.insert(owner));
        once.map(|(owner, why)| Failure { owner, cause: Cause::Unconfirmed(why) }).collect()
    }
}

struct Asker<'a> {
    kernel: &'a Kernel<'a>,
    standby: &'a Standby,
    all: &'a Obligations,
    patience: &'a Patience,
}

impl Asker<'_> {
    /// Deals `parts` out to files, for the cores. Once a goal has run out of time, no further file is begun.
    fn ask(&self, parts: &[Part]) -> Result<Vec<Outcome>, ProverError> {
        let are_all_whole = parts.iter().all(|part| part.stage == Stage::Whole);
        let jobs = self.kernel.jobs;
        let is_small = are_all_whole && parts.len() <= MOST_MODULES_A_FILE;
        let cores = if is_small { processes(self.all.model.steps.len(), jobs) } else { jobs };
        let count = parts.len().div_ceil(MOST_MODULES_A_FILE).next_multiple_of(cores).min(parts.len());
        let files: Vec<Vec<&Part>> = (0..count).map(|file| parts.iter().skip(file).step_by(count).collect()).collect();
        let has_timed_out = AtomicBool::new(false);
        let outcomes = parallel::try_map(&files, jobs, |file| {
            if has_timed_out.load(Ordering::Relaxed) {
                return Ok(vec![Outcome::NotAsked; file.len()]);
            }
            let outcomes = self.ask_file(file)?;
            has_timed_out.fetch_or(outcomes.contains(&Outcome::Unproved(Unanswered::OutOfTime)), Ordering::Relaxed);
            Ok(outcomes)
        })?;
        Ok((0..parts.len()).map(|at| outcomes[at % count][at / count]).collect())
    }

    fn ask_file(&self, parts: &[&Part]) -> Result<Vec<Outcome>, ProverError> {
        let mut modules = Modules::default();
        for part in parts {
            if self.patience.clock.is_over() {
                return Ok(vec![Outcome::NotAsked; parts.len()]);
            }
            modules.add(self.kernel.task, &self.all.model, &part.question());
        }
        let limit = |at: usize| {
            SHORTEST_LIMIT.max(match parts[at].stage {
                Stage::Narrowed => self.patience.brief(1),
                Stage::Whole => self.patience.long(2),
                Stage::Retried | Stage::Last => self.patience.long(4),
            })
        };
        self.standby.run(self.kernel.solvers.tools, modules, limit, self.patience)
    }
}
