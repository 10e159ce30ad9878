//! Verifies one node: from the cache, or by its own annotations and then by the portfolio.

use std::time::Instant;

use kairos_lang::warning::Code;

use super::clock::Clock;
use super::diagnose::checks::{checks, heading};
use super::diagnose::{self, Assumptions, Doubts, Summary, covers};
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
    let options = format!("{} {}", settings.infer, settings.depth);
    let cache = settings.cache.as_ref().map(|cache| ProofCache::new(cache, task, options));
    let mut verified = match cache.as_ref().and_then(ProofCache::recall) {
        Some((verdicts, summary)) => recalled(task, &verdicts, &summary).into(),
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
    // A short simulation runs beside every proof. It would expose a false one, and it meets most covers.
    let (simulation, first) =
        parallel::both(|| Exploration::short(task, &clock.share(8)), || kernel.check(Certificate::default(), clock));
    let mut results = portfolio::race(kernel, settings, first?, clock)?;

    // The race may have used all the time, and what is proved by now should not be lost for that.
    let grace = || Clock::new(clock.left().max(settings.timeout / 4));
    for (subject, stimulus) in simulation.iter().flat_map(Exploration::broken_by) {
        if let Some(refutation) = kernel.replay(subject, &stimulus, &grace()) {
            results.add_refutation(refutation, false);
        }
    }
    let refutations = results.refutations();
    let best = portfolio::close_instances(kernel, results.best, &grace().share(2))?;
    let proof = kernel.confirm(best, &standby, &grace())?;
    let verdicts = Verdicts::new(task, &proof, &refutations);

    let induction = proof.induction();
    let model = &induction.obligations().model;
    let seen = simulation.as_ref().map(Exploration::covered).unwrap_or_default();
    let summary = Summary {
        inferred: diagnose::as_source(task, model),
        opened: model.opened.clone(),
        possible: Some(covers::possible(kernel, induction.obligations(), seen, clock)?),
        satisfiable,
        goals: induction.queries,
    };
    if let Some(cache) = cache.filter(|_| satisfiable) {
        cache.remember(&proof, &verdicts, &summary);
    }
    let doubts = Doubts::new(task, settings, induction, &results.history);
    let outcome = match verdicts.contradicted {
        Some(subject) => contradicted(task, &verdicts, &summary, subject),
        None => outcome(task, &verdicts, &summary, |subject| doubts.about(subject)),
    };
    Ok(Verified { outcome, certificate: induction.certificate().clone() })
}

/// `doubt` explains each check that has no verdict.
fn outcome(task: &Task, verdicts: &Verdicts, summary: &Summary, doubt: impl Fn(Subject) -> Doubt) -> NodeOutcome {
    let finding = |subject| verdicts.of(subject).cloned().unwrap_or_else(|| Finding::Undecided(doubt(subject)));
    NodeOutcome {
        node: task.id,
        checks: checks(task, finding),
        vacuity: None,
        remarks: diagnose::remarks(task, summary),
        inferred: summary.inferred.clone(),
        opened: summary.opened.clone(),
        stats: Stats {
            product_states: task.keys.product_states,
            summaries: task.keys.summaries,
            goals: summary.goals,
            seconds: 0.0,
        },
        cached: false,
    }
}

fn same_doubt(obstacle: Obstacle, reason: &str, help: &str) -> impl Fn(Subject) -> Doubt {
    move |_| Doubt { obstacle, reason: reason.to_owned(), help: help.to_owned(), step: None, searched: 0 }
}

fn recalled(task: &Task, verdicts: &Verdicts, summary: &Summary) -> NodeOutcome {
    let doubt = same_doubt(Obstacle::NotTried, "the cache has no verdict on it", "pass `--no-cache`");
    NodeOutcome { cached: true, ..outcome(task, verdicts, summary, doubt) }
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
    let remark = Remark { code: Code::ContradictedProof, span, message, help: Some(REPORT_A_FAULT.to_owned()) };
    NodeOutcome {
        remarks: vec![remark],
        ..outcome(task, verdicts, summary, same_doubt(Obstacle::Prover, &reason, REPORT_A_FAULT))
    }
}
