//! Puts what the proofs and the search found into the words of the report.

use kairos_lang::core::{Clause, FunctionId, SiteId};
use kairos_lang::interpreter::failures_of_call;
use kairos_lang::warning::Code;

use super::failure::Failure;
use super::memory::Summary;
use super::remarks::remarks;
use super::{Attempt, Context};
use crate::engine::command::Owner;
use crate::engine::job::Job;
use crate::engine::search::Searched;
use crate::outcome::{Check, Counterexample, Doubt, Finding, NodeOutcome, Remark, Stats, Subject, Vacuity, Verdict};

pub fn outcome(job: &Job, summary: &Summary, finding: impl Fn(Subject) -> Finding) -> NodeOutcome {
    let kinds = job.subjects.chunk_by(|a, b| a.kind() == b.kind());
    let checks = kinds
        .flat_map(|kind| kind.iter().zip(1..))
        .map(|(&subject, index)| check(job, subject, index, finding(subject)));
    NodeOutcome {
        node: job.id,
        checks: checks.collect(),
        vacuity: None,
        remarks: remarks(job, summary),
        inferred: summary.inferred.clone(),
        opened: summary.opened.clone(),
        stats: Stats {
            product_states: job.keys.product_states,
            summaries: job.keys.summaries,
            goals: summary.goals,
            seconds: 0.0,
        },
        cached: false,
    }
}

fn unattempted(job: &Job, reason: &str, help: &str) -> NodeOutcome {
    let doubt = Doubt { reason: reason.to_owned(), help: help.to_owned(), step: None };
    outcome(job, &Summary::default(), |_| Finding::Undecided(doubt.clone()))
}

pub fn vacuous(job: &Job, vacuity: Vacuity) -> NodeOutcome {
    let outcome = unattempted(
        job,
        "no inputs can keep the assumptions, so a proof would say nothing",
        "mend the `requires` first",
    );
    NodeOutcome { vacuity: Some(vacuity), ..outcome }
}

pub fn oversized(job: &Job) -> NodeOutcome {
    let reason = "the node is too large to verify once its functions, arrays and instances are written out";
    unattempted(job, reason, "split it into nodes with contracts of their own, or use shorter arrays")
}

fn check(job: &Job, subject: Subject, index: usize, finding: Finding) -> Check {
    let (unit, node) = (job.unit, job.node);
    let broken = |what: &str, clause: &Clause| {
        (
            clause.name.clone(),
            clause.span,
            format!("the {what} `{}` is broken", clause.name.as_ref().unwrap_or(&clause.text)),
        )
    };
    let (name, span, failure) = match subject {
        Subject::Ensures(at) => broken("guarantee", &node.ensures[at]),
        Subject::Invariant(at) => broken("invariant", &node.invariants[at].clause),
        Subject::Safety(site) => (None, unit[site].span, unit[site].failure.clone()),
        Subject::Call { instance, clause } => {
            let (instance, child) = (&node.instances[instance], &unit[node.instances[instance].node]);
            let required = &child.requires[clause];
            let failure = format!(
                "the arguments of `{}` break the assumption `{}` of `{}`",
                instance.name.text, required.text, child.name.text
            );
            (required.name.clone(), instance.span, failure)
        }
    };
    Check { subject, index, name, span, failure, finding }
}

/// `simulated` is a run by which random simulation broke the check.
pub fn finding(
    context: &Context,
    subject: Subject,
    best: &Attempt,
    searched: &Searched,
    simulated: Option<Counterexample>,
) -> Finding {
    let (job, settings) = (context.job, context.settings);
    let by_arguments = || match (subject, best.failures.get(&subject)) {
        (Subject::Safety(site), Some(Failure::Call(function, cells))) => call(job, site, *function, cells),
        _ => None,
    };
    // A counterexample has been replayed, so it stands even against a proof.
    let within_depth = simulated.clone().filter(|run| run.ticks.len() <= settings.depth);
    if let Some(counterexample) = searched.refuted.get(&subject).cloned().or(within_depth).or_else(by_arguments) {
        return Finding::Refuted(counterexample);
    }
    if best.proves(subject) && simulated.is_none() {
        return Finding::Proved;
    }
    let step = if let Some(Failure::Step(step)) = best.failures.get(&subject) { Some(step.clone()) } else { None };
    let no_run = match searched.ticks {
        0 => "the search for a counterexample did not get past the first tick".to_owned(),
        ticks if ticks < settings.depth => {
            format!("the search for a counterexample gave up after {ticks} of {} ticks", settings.depth)
        }
        ticks => format!("no counterexample was found within {ticks} ticks"),
    };
    let leaned_on: Vec<Subject> = best
        .leaned_on
        .get(&Owner::Check(subject))
        .into_iter()
        .flatten()
        .copied()
        .filter(|&other| !best.proves(other))
        .collect();
    let (reason, help) = match (simulated, &step) {
        (Some(run), _) => {
            let ticks = run.ticks.len();
            (
                format!("a run of {ticks} ticks breaks it, and the search stops at {}", settings.depth),
                format!("pass `--depth {ticks}` to see a counterexample"),
            )
        }
        _ if !leaned_on.is_empty() => {
            let lines: Vec<String> = leaned_on.iter().take(5).map(|&other| place(job, other)).collect();
            (
                format!("its proof leans on what is not proved: {}; {no_run}", lines.join(", ")),
                "mend that first".to_owned(),
            )
        }
        (_, Some(_)) => {
            let infer = if settings.infer { "" } else { ", or leave out `--no-infer`" };
            let help = format!(
                "if no run gets to these values, add an invariant that rules them out{infer}; if one does, raise `--depth`"
            );
            (format!("the induction fails, and {no_run}"), help)
        }
        (_, None) => {
            let help = "raise `--timeout`, try the other `--prover`, or avoid multiplying and dividing by variables";
            (format!("the prover ran out of time or gave up, and {no_run}"), help.to_owned())
        }
    };
    Finding::Undecided(Doubt { reason, help, step: step.filter(|_| leaned_on.is_empty()) })
}

/// If a run breaks what `proof` holds, the prover or this verifier is unsound, and no part of that proof counts.
pub fn distrust_if_contradicted(outcome: &mut NodeOutcome, proof: &Attempt) {
    let is_contradicted = |check: &&Check| proof.proves(check.subject) && check.verdict() != Verdict::Proved;
    let Some(span) = outcome.checks.iter().find(is_contradicted).map(|check| check.span) else { return };
    let help = "the prover or Kairos has a fault: try the other `--prover`, and please report it with the node";
    let message = "a proof of this was accepted, and yet a run breaks it".to_owned();
    outcome.remarks = vec![Remark { code: Code::ContradictedProof, span, message, help: Some(help.to_owned()) }];
    for check in outcome.checks.iter_mut().filter(|check| check.verdict() == Verdict::Proved) {
        let reason = format!("its proof also holds the check on line {}, which a run breaks", span.line);
        check.finding = Finding::Undecided(Doubt { reason, help: help.to_owned(), step: None });
    }
}

fn place(job: &Job, subject: Subject) -> String {
    let check = check(job, subject, 0, Finding::Proved);
    let kind = match subject {
        Subject::Ensures(_) => "guarantee",
        Subject::Safety(_) => "safety check",
        _ => subject.kind(),
    };
    check.name.map_or(format!("the {kind} on line {}", check.span.line), |name| format!("`{name}`"))
}

/// A counterexample to a function, if the interpreter agrees that it is one.
fn call(job: &Job, site: SiteId, function: FunctionId, cells: &[i128]) -> Option<Counterexample> {
    let (unit, mut rest, mut arguments) = (job.unit, cells, Vec::new());
    for parameter in unit[function].parameters.iter().map(|&var| &unit[var]) {
        let (value, (least, greatest));
        (value, rest) = rest.split_at(parameter.ty.cells());
        (least, greatest) = unit.cell_range(&parameter.ty);
        value.iter().all(|cell| (least..=greatest).contains(cell)).then_some(())?;
        arguments.push((parameter.name.text.clone(), unit.value_text(&parameter.ty, value)));
    }
    failures_of_call(unit, function, cells)?.contains(&site).then_some(Counterexample { ticks: Vec::new(), arguments })
}
