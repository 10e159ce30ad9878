//! Says why a check is undecided, and what to try.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::blame::root_causes;
use super::checks::mention;
use super::step::failed_step;
use crate::engine::kernel::{Cause, Failure, Induction};
use crate::engine::model::{Owner, Task};
use crate::engine::portfolio::{Ending, Report};
use crate::engine::settings::Settings;
use crate::engine::solver::Unanswered;
use crate::outcome::{Doubt, Subject};

pub struct Doubts<'a> {
    task: &'a Task<'a>,
    settings: &'a Settings,
    induction: &'a Induction,
    reports: &'a [Report],
    root_causes: OnceCell<FxHashMap<Owner, BTreeSet<Subject>>>,
}

impl<'a> Doubts<'a> {
    pub fn new(
        task: &'a Task<'a>,
        settings: &'a Settings,
        induction: &'a Induction,
        reports: &'a [Report],
    ) -> Doubts<'a> {
        Doubts { task, settings, induction, reports, root_causes: OnceCell::new() }
    }

    pub fn about(&self, subject: Subject) -> Doubt {
        let owner = Owner::Check(subject);
        let no_run = self.extent_of_search();
        let leaned_on = self.leaned_on(owner);
        if !leaned_on.is_empty() {
            let reason = format!("its proof leans on what is not proved: {}; {no_run}", leaned_on.join(", "));
            return Doubt { reason, help: "mend that first".to_owned(), step: None };
        }
        let failure = self.failure(owner);
        let prover = self.settings.tools.solver.name;
        let (cause, help) = match failure.map(|failure| &failure.cause) {
            Some(Cause::NotInductive(_)) => {
                let infer = if self.settings.infer { "" } else { ", or leave out `--no-infer`" };
                let help = format!("if no run gets to these values, add an invariant that rules them out{infer}");
                ("the induction fails".to_owned(), help)
            }
            Some(Cause::Unconfirmed) => (
                format!("{prover} proves it, but not through Why3"),
                "raise `--timeout`, or pass `--backend smt`".to_owned(),
            ),
            Some(Cause::Unanswered(Unanswered::GaveUp)) => (
                format!("{prover} gave up"),
                "try the other `--prover`, or avoid multiplying and dividing by variables".to_owned(),
            ),
            Some(Cause::Unanswered(Unanswered::OutOfTime)) | None => {
                (format!("the time ran out before {prover} had an answer"), "raise `--timeout`".to_owned())
            }
        };
        let step = failure.and_then(|failure| failed_step(self.task, owner, failure.cti()?));
        Doubt { reason: format!("{cause}, and {no_run}{}", self.mishaps()), help, step }
    }

    /// Names each engine that crashed or gave up.
    fn mishaps(&self) -> String {
        let mishap = |report: &Report| match &report.ending {
            Ending::GaveUp => Some(format!("; {} gave up", report.engine)),
            Ending::Crashed(how) => Some(format!("; {} stopped, since {how}", report.engine)),
            Ending::Unfinished | Ending::Exhausted => None,
        };
        self.reports.iter().filter_map(mishap).collect()
    }

    /// The most telling failure. Those that inference met withstand all its lemmas, so they say the most.
    fn failure(&self, owner: Owner) -> Option<&Failure> {
        let of_kernel = self.induction.setbacks.iter().flat_map(|setback| &setback.failures);
        let of_engines = self.reports.iter().flat_map(|report| &report.progress.failures);
        of_kernel
            .chain(of_engines)
            .filter(|failure| failure.owner == owner)
            .max_by_key(|failure| failure.cti().is_some())
    }

    fn leaned_on(&self, owner: Owner) -> Vec<String> {
        let causes = self.root_causes.get_or_init(|| root_causes(&self.induction.setbacks));
        let unproved =
            causes.get(&owner).into_iter().flatten().filter(|&&other| !self.induction.certificate().claims(other));
        unproved.take(5).map(|&other| mention(self.task, other)).collect()
    }

    fn extent_of_search(&self) -> String {
        let depth = self.settings.depth;
        match self.reports.iter().map(|report| report.progress.safe_ticks).max().unwrap_or(0) {
            0 => "the search for a counterexample did not get past the first tick".to_owned(),
            ticks if ticks < depth => format!("the search for a counterexample gave up after {ticks} of {depth} ticks"),
            ticks => format!("no counterexample was found within {ticks} ticks"),
        }
    }
}
