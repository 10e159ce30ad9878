//! Says truthfully why a check is undecided, and what to try.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::checks::mention;
use super::step::failed_step;
use crate::engine::kernel::{Cause, Failure, Induction};
use crate::engine::model::{Owner, Task};
use crate::engine::portfolio::{Ending, History, Purpose, Report, root_causes};
use crate::engine::settings::Settings;
use crate::engine::solver::Unanswered;
use crate::message::count;
use crate::outcome::{Doubt, FailedStep, Obstacle, Subject};

const MOST_MENTIONS: usize = 5;

pub struct Doubts<'a> {
    task: &'a Task<'a>,
    settings: &'a Settings,
    induction: &'a Induction,
    history: &'a History,
    root_causes: OnceCell<FxHashMap<Owner, Vec<&'a Failure>>>,
}

/// Why there is no proof.
struct Stuck {
    obstacle: Obstacle,
    reason: String,
    help: String,
    step: Option<FailedStep>,
}

impl Stuck {
    fn new(obstacle: Obstacle, reason: impl Into<String>, help: impl Into<String>) -> Stuck {
        Stuck { obstacle, reason: reason.into(), help: help.into(), step: None }
    }
}

impl<'a> Doubts<'a> {
    pub fn new(
        task: &'a Task<'a>,
        settings: &'a Settings,
        induction: &'a Induction,
        history: &'a History,
    ) -> Doubts<'a> {
        Doubts { task, settings, induction, history, root_causes: OnceCell::new() }
    }

    pub fn about(&self, subject: Subject) -> Doubt {
        let Stuck { obstacle, reason, help, step } = self.stuck(subject, true);
        let searched = self.history.reports.iter().map(|report| report.progress.safe_ticks).max().unwrap_or(0);
        let no_run = match searched {
            0 => "the search for a counterexample did not get past the first tick".to_owned(),
            ticks => format!("no run of up to {} breaks it, and no longer one was found", count(ticks, "tick")),
        };
        let mut sentences = vec![reason, no_run];
        sentences.extend(self.history.reports.iter().filter_map(mishap));
        sentences.dedup();
        Doubt { obstacle, reason: sentences.join("; "), help, step, searched }
    }

    /// With `may_lean`, the blame may go to the checks that the proof of `subject` leaned on.
    fn stuck(&self, subject: Subject, may_lean: bool) -> Stuck {
        let owner = Owner::Check(subject);
        let is_own = |failure: &&Failure| failure.owner == owner;
        let latest = self.induction.setbacks.iter().flat_map(|setback| &setback.failures).rfind(is_own);
        let Some(latest) = latest else { return self.out_of_time() };
        if let Some(unanswered) =
            Some(latest).filter(|failure| failure.cti().is_none()).or(self.history.unanswered.get(&subject))
        {
            return self.explain(unanswered);
        }
        if let Some(stuck) = may_lean.then(|| self.leans(owner)).flatten() {
            return stuck;
        }
        // What an engine has met withstands all its lemmas, and so says the most.
        let of_engines = self.history.reports.iter().flat_map(|report| &report.progress.failures).rfind(is_own);
        match of_engines {
            None if self.settings.infer && (self.history.reports.is_empty() || self.is_proving_unfinished()) => {
                self.out_of_time()
            }
            _ => self.explain(of_engines.unwrap_or(latest)),
        }
    }

    fn explain(&self, failure: &Failure) -> Stuck {
        let prover = self.settings.tools.solver.name;
        match &failure.cause {
            Cause::NotInductive(cti) => {
                Stuck { step: failed_step(self.task, failure.owner, cti), ..self.not_inductive() }
            }
            Cause::Unanswered(Unanswered::OutOfTime) => self.out_of_time(),
            Cause::Unanswered(Unanswered::GaveUp) => Stuck::new(
                Obstacle::Prover,
                format!("{prover} gave up on a goal, and answered `unknown`"),
                "try the other `--prover`, or avoid multiplying and dividing by variables",
            ),
            Cause::Unanswered(Unanswered::Crashed) => {
                Stuck::new(Obstacle::Prover, format!("{prover} crashed on a goal"), "try the other `--prover`")
            }
            Cause::Unconfirmed(why) => {
                let (obstacle, ending, mend) = match why {
                    Unanswered::OutOfTime => (Obstacle::Timeout, "the time ran out", "raise `--timeout`"),
                    Unanswered::GaveUp => (Obstacle::Prover, "it gave up", "try the other `--prover`"),
                    Unanswered::Crashed => (Obstacle::Prover, "it crashed", "try the other `--prover`"),
                };
                let reason = format!("{prover} proves it alone, but through Why3 {ending}");
                Stuck::new(obstacle, reason, format!("{mend}, or pass `--backend smt`"))
            }
        }
    }

    fn out_of_time(&self) -> Stuck {
        let reason =
            format!("the time for a proof ran out, with a timeout of {} s", self.settings.timeout.as_secs_f64());
        Stuck::new(
            Obstacle::Timeout,
            reason,
            "raise `--timeout`, try the other `--prover`, or state the invariants that you know",
        )
    }

    fn not_inductive(&self) -> Stuck {
        let add = "if no run gets to these values, add an invariant that rules them out";
        match (self.settings.infer, self.is_proving_unfinished()) {
            (false, _) => {
                Stuck::new(Obstacle::Induction, "the induction fails", format!("{add}, or leave out `--no-infer`"))
            }
            (true, false) => {
                Stuck::new(Obstacle::Induction, "the induction fails with all that inference can find", add)
            }
            (true, true) => Stuck::new(
                Obstacle::Induction,
                "the induction fails with all that inference found in the time",
                format!("{add}, or raise `--timeout`"),
            ),
        }
    }

    /// If the proof of `owner` failed only for want of something else. Where that ran out of time, so did this.
    fn leans(&self, owner: Owner) -> Option<Stuck> {
        let roots = self.root_causes.get_or_init(|| root_causes(&self.induction.setbacks)).get(&owner)?;
        let dropped = &self.induction.certificate().dropped;
        let mut blamed = BTreeSet::new();
        let mut unanswered = None;
        for root in roots.iter().filter(|root| dropped.contains(&root.owner)) {
            let stuck = root.owner.subject().map_or_else(|| self.explain(root), |subject| self.stuck(subject, false));
            let is_open = root.owner.subject().is_none_or(|subject| !self.history.refuted.contains(&subject));
            if is_open && matches!(stuck.obstacle, Obstacle::Timeout | Obstacle::Prover) {
                unanswered = Some(stuck);
            } else {
                blamed.extend(root.owner.subject());
            }
        }
        if blamed.is_empty() {
            return unanswered;
        }
        let names: Vec<String> =
            blamed.into_iter().take(MOST_MENTIONS).map(|other| mention(self.task, other)).collect();
        Some(Stuck::new(
            Obstacle::Dependency,
            format!("the proof leans on what is not proved: {}", names.join(", ")),
            "mend that first",
        ))
    }

    fn is_proving_unfinished(&self) -> bool {
        self.history
            .reports
            .iter()
            .any(|report| report.purpose == Purpose::Prove && report.ending == Ending::Unfinished)
    }
}

/// Names an engine that crashed or gave up.
fn mishap(report: &Report) -> Option<String> {
    match &report.ending {
        Ending::GaveUp => Some(format!("{} gave up", report.engine)),
        Ending::Crashed(how) => Some(format!("{} stopped, since {how}", report.engine)),
        Ending::Unfinished | Ending::Exhausted => None,
    }
}
