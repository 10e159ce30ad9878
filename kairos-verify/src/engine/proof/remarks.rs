//! Warnings of what can never happen, and notes on what a proof takes for granted.

use kairos_lang::warning::Code;
use rustc_hash::FxHashSet;

use super::memory::Summary;
use crate::engine::command::Cover;
use crate::engine::job::Job;
use crate::engine::model::trigger;
use crate::outcome::Remark;

pub fn remarks(job: &Job, summary: &Summary) -> Vec<Remark> {
    let (node, mut remarks) = (job.node, Vec::new());
    let mut remark = |code, span, message: String, help: &str| {
        remarks.push(Remark { code, span, message, help: Some(help.to_owned()) })
    };
    if let Some(site) = job.unbounded {
        let message = format!(
            "`{}` computes with `int`, which is unbounded in proofs and a checked `i64` when run",
            node.name.text
        );
        let help =
            "the guarantees hold up to the first overflow; with sized types such as `i32`, there is proved to be none";
        remark(Code::IntOverflow, job.unit[site].span, message, help);
    }
    let Some(possible) = &summary.possible else { return remarks };
    let possible: FxHashSet<Cover> = possible.iter().copied().collect();
    if let Some(clause) = node.requires.first().filter(|_| !summary.satisfiable) {
        let message = "it is not known whether any inputs can keep the assumptions".to_owned();
        remark(
            Code::MaybeVacuous,
            clause.span,
            message,
            "if none can, the proof says nothing; raise `--timeout`, or lower `--depth`",
        );
    }

    let can_take = |state, index| possible.contains(&Cover::Transition { state, index });
    let (mut reachable, mut pending) = (FxHashSet::default(), vec![node.initial]);
    while let Some(state) = pending.pop() {
        if reachable.insert(state) {
            let targets = node.successors(state).into_iter().enumerate();
            pending.extend(targets.filter(|&(index, _)| can_take(state, index)).map(|(_, target)| target));
        }
    }
    for (state, declared) in node.states.iter().enumerate() {
        let name = &declared.name;
        if !reachable.contains(&state) {
            let message = format!("the state `{}` is unreachable", name.text);
            remark(
                Code::Unreachable,
                name.span,
                message,
                "no transition that can be taken leads to it; check their guards, or remove it",
            );
            continue;
        }
        for (_, transition) in declared.transitions.iter().enumerate().filter(|&(index, _)| !can_take(state, index)) {
            let message = format!("this transition from `{}` is unreachable: it can never be taken", name.text);
            remark(
                Code::Unreachable,
                transition.span,
                message,
                "its guard never holds here, or an earlier transition always wins",
            );
        }
    }
    for (at, clause) in node.ensures.iter().enumerate() {
        if let Some(trigger) = trigger(job.unit, clause.formula).filter(|_| !possible.contains(&Cover::Trigger(at))) {
            let message = format!(
                "the trigger `{}` can never happen, so this guarantee says nothing",
                job.unit.expr_text(trigger)
            );
            remark(
                Code::SaysNothing,
                clause.span,
                message,
                "check the left side of `=>` against the assumptions and the code",
            );
        }
    }
    remarks
}
