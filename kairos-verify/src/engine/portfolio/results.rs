//! What the kernel has accepted for a node so far, and how far each engine got.

use std::collections::BTreeMap;

use kairos_lang::core::SiteKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::blame::root_causes;
use crate::engine::engines::Progress;
use crate::engine::kernel::{Failure, Induction, Kernel, Origin, Refutation};
use crate::engine::model::{Owner, Task};
use crate::outcome::Subject;

pub struct Results {
    pub best: Induction,
    refuted: BTreeMap<Subject, Refuted>,
    pub history: History,
}

/// What went on in a race, as far as that explains an undecided check.
#[derive(Default)]
pub struct History {
    pub reports: Vec<Report>,
    pub refuted: FxHashSet<Subject>,
    /// Checks that an engine had a certificate for, with a goal of it on which the solver had no answer.
    pub unanswered: FxHashMap<Subject, Failure>,
}

struct Refuted {
    refutation: Refutation,
    is_shortest: bool,
}

/// What a lane is after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Prove,
    Refute,
}

/// What became of one engine.
pub struct Report {
    pub engine: &'static str,
    pub purpose: Purpose,
    pub ending: Ending,
    pub progress: Progress,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It had more to try when the race ended.
    Unfinished,
    Exhausted,
    GaveUp,
    /// With what went wrong.
    Crashed(String),
}

impl Results {
    /// A function that fails in `first` is refuted by those arguments, until some run calls it so.
    pub fn new(kernel: Kernel, first: Induction) -> Results {
        let unit = kernel.task.unit;
        let failures = first.setbacks.iter().flat_map(|setback| &setback.failures);
        let calls = failures.filter_map(|failure| {
            let cti = failure.cti()?;
            let (Some(Subject::Safety(site)), &Origin::Function(function)) = (failure.owner.subject(), &cti.origin)
            else {
                return None;
            };
            let cells = unit[function].parameters.iter().flat_map(|&var| cti.model.layout.parameter_cells(unit, var));
            kernel.replay_call(site, function, &cti.values.evaluate(&cells.collect::<Vec<_>>()))
        });
        let calls: Vec<Refutation> = calls.collect();
        let mut results = Results { best: first, refuted: BTreeMap::new(), history: History::default() };
        calls.into_iter().for_each(|call| results.add_refutation(call, false));
        results
    }

    /// The checks that are neither proved nor refuted.
    pub fn open(&self, task: &Task) -> Vec<Subject> {
        let is_open =
            |subject: &Subject| !self.best.certificate().claims(*subject) && !self.refuted.contains_key(subject);
        task.subjects.iter().copied().filter(is_open).collect()
    }

    /// The checks that are refuted, but perhaps not by a shortest run.
    pub fn shortenable(&self) -> Vec<Subject> {
        self.refuted.iter().filter(|(_, refuted)| !refuted.is_shortest).map(|(&subject, _)| subject).collect()
    }

    /// Whether a run of at most `depth` ticks is known that may not be a shortest one.
    pub fn has_rough_run_within(&self, depth: usize) -> bool {
        let mut rough = self.refuted.values().filter(|refuted| !refuted.is_shortest);
        rough.any(|refuted| (1..=depth as u128).contains(&refuted.refutation.ticks()))
    }

    /// Whether each open check would be proved if it were not for faults that are refuted. A run ends at a fault,
    /// so these checks are unlikely to get a verdict before the faults are mended.
    pub fn waits_only_for_faults(&self, task: &Task) -> bool {
        let is_fault =
            |subject: &Subject| matches!(*subject, Subject::Safety(site) if ends_a_run(task.unit[site].kind));
        let faults: Vec<Owner> = self.refuted.keys().copied().filter(is_fault).map(Owner::Check).collect();
        let causes = if faults.is_empty() { FxHashMap::default() } else { root_causes(&self.best.setbacks) };
        let waits = |subject| {
            causes
                .get(&Owner::Check(subject))
                .is_some_and(|roots| roots.iter().all(|root| faults.contains(&root.owner)))
        };
        self.open(task).into_iter().all(waits)
    }

    pub fn is_final(&self, task: &Task) -> bool {
        self.open(task).is_empty() && self.shortenable().is_empty()
    }

    pub fn refutations(&self) -> Vec<Refutation> {
        self.refuted.values().map(|refuted| refuted.refutation.clone()).collect()
    }

    /// Keeps the better of this and any earlier refutation of the check. A run is better than a bare call.
    pub fn add_refutation(&mut self, refutation: Refutation, is_shortest: bool) {
        self.history.refuted.insert(refutation.subject());
        let is_better = |earlier: &Refuted| match earlier.refutation.ticks() {
            0 => true,
            ticks => refutation.ticks() < ticks || (is_shortest && refutation.ticks() == ticks),
        };
        match self.refuted.get_mut(&refutation.subject()) {
            Some(earlier) if !is_better(earlier) => earlier.is_shortest |= is_shortest,
            _ => _ = self.refuted.insert(refutation.subject(), Refuted { refutation, is_shortest }),
        }
    }

    /// Keeps `induction` if it proves more than the best so far, and gives whether it does.
    pub fn add_induction(&mut self, task: &Task, induction: Induction) -> bool {
        for failure in induction.setbacks.iter().flat_map(|setback| &setback.failures) {
            let cause =
                first_unanswered(&induction).filter(|_| self.best.certificate().dropped.contains(&failure.owner));
            self.history.unanswered.extend(failure.owner.subject().zip(cause.cloned()));
        }
        let is_better = proves_all_of(task, &induction, &self.best) && !proves_all_of(task, &self.best, &induction);
        if is_better {
            self.best = after(&self.best, induction);
        }
        is_better
    }
}

fn ends_a_run(kind: SiteKind) -> bool {
    kind.is_fault() || kind == SiteKind::LoopVariant
}

fn first_unanswered(induction: &Induction) -> Option<&Failure> {
    induction.setbacks.iter().flat_map(|setback| &setback.failures).find(|failure| failure.cti().is_none())
}

pub fn proves_all_of(task: &Task, one: &Induction, other: &Induction) -> bool {
    task.subjects.iter().all(|&subject| one.certificate().claims(subject) || !other.certificate().claims(subject))
}

/// `later`, with the record of the work that went into `earlier`.
pub fn after(earlier: &Induction, mut later: Induction) -> Induction {
    later.setbacks.splice(..0, earlier.setbacks.iter().cloned());
    later.queries += earlier.queries;
    later
}
