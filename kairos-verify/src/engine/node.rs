//! Verifies one node: from the cache, or by its own annotations and then by the portfolio.

use std::time::Instant;

use kairos_lang::warning::Code;

use super::clock::Clock;
use super::diagnose::checks::{checks, heading};
use super::diagnose::{self, Assumptions, Basis, Doubts, Scouting, Summary, SurveyEntry, covers};
use super::engines::simulate::Exploration;
use super::kernel::{Kernel, ProofCache, Unchecked, Verdicts};
use super::model::{Certificate, Task};
use super::settings::Settings;
use super::{parallel, portfolio};
use crate::outcome::{Doubt, Finding, NodeOutcome, Obstacle, Remark, Stats, Subject, Vacuity};
use crate::tools::ProverError;

const REPORT_A_FAULT: &str =
    "the prover or Kairos has a fault: try the other `--prover`, and please report it with the node";

pub struct Verified {
    pub outcome: NodeOutcome,
    /// That of its proof, unless that came from the cache.
    pub certificate: Certificate,
}

impl From<NodeOutcome> for Verified {
    fn from(outcome: NodeOutcome) -> Verified {
        Verified { outcome, certificate: Certificate::default() }
    }
}

pub fn verify(kernel: Kernel, settings: &Settings) -> Result<Verified, ProverError> {
    let task = kernel.task;
    let start = Instant::now();
    let clock = Clock::new(settings.timeout);
    let options = format!("{} {} {}", settings.infer, settings.depth, settings.induction);
    let cache = settings.cache.as_ref().map(|cache| ProofCache::new(cache, task, options));
    let mut verified = match cache.as_ref().and_then(ProofCache::recall) {
        Some((verdicts, summary)) => recalled(kernel, settings, cache.as_ref(), &verdicts, &summary, &clock)?.into(),
        None => match decide(kernel, settings, cache.as_ref(), &clock) {
            Ok(verified) => verified,
            Err(Unchecked::Oversized) => oversized(task).into(),
            Err(Unchecked::Prover(error)) => return Err(error),
        },
    };
    verified.outcome.stats.seconds = start.elapsed().as_secs_f64();
    Ok(verified)
}

fn decide(
    kernel: Kernel,
    settings: &Settings,
    cache: Option<&ProofCache>,
    clock: &Clock,
) -> Result<Verified, Unchecked> {
    let task = kernel.task;
    let standby = kernel.standby();
    let satisfiable = match diagnose::assumptions(task, kernel.solvers, settings.depth, &clock.share(3))? {
        Assumptions::Vacuous(vacuity) => return Ok(vacuous(task, vacuity).into()),
        Assumptions::Satisfiable => true,
        Assumptions::Unknown => false,
    };
    let annotated = Certificate::default().with_depth(settings.induction, task.node);
    let (scouting, first) =
        parallel::both(|| Scouting::new(kernel, settings, clock), || kernel.check(annotated, clock));
    let scouting = scouting?;
    let mut results = portfolio::race(kernel, settings, first?, clock)?;

    // The race may have used all the time, and what is proved by now should not be lost for that.
    let grace = || Clock::new(clock.left().max(settings.timeout / 4));
    for (subject, stimulus) in scouting.simulation.iter().flat_map(Exploration::broken_by) {
        if let Some(refutation) = kernel.replay(subject, &stimulus, &grace()) {
            results.add_refutation(refutation, false);
        }
    }
    let refutations = results.refutations();
    let best = portfolio::simplify(kernel, results.best, &grace().share(2))?;
    let proof = kernel.confirm(best, &standby, &grace())?;
    let verdicts = Verdicts::new(task, &proof, &refutations);

    let induction = proof.induction();
    let model = &induction.obligations().model;
    let summary = Summary {
        inferred: diagnose::as_source(task, model),
        opened: model.opened.clone(),
        induction: Some(induction.certificate().depth).filter(|&depth| depth > 1),
        possible: covers::possible(kernel, induction.obligations(), scouting.seen(), clock)?,
        satisfiable,
        goals: induction.queries,
    };
    let basis = Basis { certificate: Some(induction.certificate()), possible: &summary.possible };
    let survey = scouting.complete(kernel, settings, basis, &grace())?;
    if let Some(cache) = cache.filter(|_| satisfiable && verdicts.are_all_proved(task)) {
        cache.remember(&proof, &verdicts, &summary);
        SurveyEntry::new(task, settings, Some(cache)).inspect(|entry| entry.remember(&survey));
    }
    let doubts = Doubts::new(task, settings, induction, &results.history);
    let outcome = match verdicts.contradicted {
        Some(subject) => contradicted(task, &verdicts, &summary, subject),
        None => NodeOutcome {
            remarks: diagnose::remarks(task, &summary, &survey, settings.depth),
            ..outcome(task, &verdicts, &summary, |subject| doubts.about(subject))
        },
    };
    Ok(Verified { outcome, certificate: induction.certificate().clone() })
}

/// It has no warnings. `doubt` explains each check that has no verdict.
fn outcome(task: &Task, verdicts: &Verdicts, summary: &Summary, doubt: impl Fn(Subject) -> Doubt) -> NodeOutcome {
    let finding = |subject| verdicts.of(subject).cloned().unwrap_or_else(|| Finding::Undecided(doubt(subject)));
    NodeOutcome {
        node: task.id,
        checks: checks(task, finding),
        vacuity: None,
        remarks: Vec::new(),
        inferred: summary.inferred.clone(),
        opened: summary.opened.clone(),
        induction: summary.induction,
        stats: Stats {
            product_states: task.keys.is_whole.then_some(task.keys.product_states),
            summaries: task.keys.is_whole.then_some(task.keys.summaries),
            goals: summary.goals,
            seconds: 0.0,
        },
        cached: false,
    }
}

fn same_doubt(obstacle: Obstacle, reason: &str, help: &str) -> impl Fn(Subject) -> Doubt {
    move |_| Doubt { obstacle, reason: reason.to_owned(), help: help.to_owned(), step: None, searched: 0 }
}

/// The survey is made again if it is the only thing that an edit has outdated.
fn recalled(
    kernel: Kernel,
    settings: &Settings,
    cache: Option<&ProofCache>,
    verdicts: &Verdicts,
    summary: &Summary,
    clock: &Clock,
) -> Result<NodeOutcome, ProverError> {
    let task = kernel.task;
    let entry = SurveyEntry::new(task, settings, cache);
    let survey = match entry.as_ref().and_then(SurveyEntry::recall) {
        Some(survey) => survey,
        None => {
            let basis = Basis { certificate: None, possible: &summary.possible };
            let survey = Scouting::new(kernel, settings, clock)?.complete(kernel, settings, basis, clock)?;
            entry.inspect(|entry| entry.remember(&survey));
            survey
        }
    };
    let remarks = diagnose::remarks(task, summary, &survey, settings.depth);
    let doubt = same_doubt(Obstacle::NotTried, "the cache has no verdict on it", "pass `--no-cache`");
    Ok(NodeOutcome { cached: true, remarks, ..outcome(task, verdicts, summary, doubt) })
}

fn vacuous(task: &Task, vacuity: Vacuity) -> NodeOutcome {
    let doubt = same_doubt(
        Obstacle::NotTried,
        "no inputs can keep the assumptions, so a proof would say nothing",
        "mend the `requires` first",
    );
    NodeOutcome { vacuity: Some(vacuity), ..outcome(task, &Verdicts::default(), &Summary::default(), doubt) }
}

fn oversized(task: &Task) -> NodeOutcome {
    let reason = "the node is too large to verify once its functions, arrays and instances are written out";
    let doubt = same_doubt(
        Obstacle::NotTried,
        reason,
        "split it into nodes with contracts of their own, or use shorter arrays",
    );
    outcome(task, &Verdicts::default(), &Summary::default(), doubt)
}

/// A run breaks `subject`, although the proof claims it.
fn contradicted(task: &Task, verdicts: &Verdicts, summary: &Summary, subject: Subject) -> NodeOutcome {
    let span = heading(task, subject).span;
    let reason = format!("its proof also holds the check on line {}, which a run breaks", span.line);
    let message = "a proof of this was accepted, and yet a run breaks it".to_owned();
    let remark =
        Remark { code: Code::ContradictedProof, span, message, help: Some(REPORT_A_FAULT.to_owned()), run: None };
    NodeOutcome {
        remarks: vec![remark],
        ..outcome(task, verdicts, summary, same_doubt(Obstacle::Prover, &reason, REPORT_A_FAULT))
    }
}
