//! Warnings of what can never happen, and of what a proof takes for granted.

use kairos_lang::core::Node;
use kairos_lang::warning::Code;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::FxHashSet;

use super::summary::Summary;
use crate::engine::model::{Cover, Task, trigger};
use crate::outcome::Remark;

pub fn remarks(task: &Task, summary: &Summary) -> Vec<Remark> {
    let (node, mut remarks) = (task.node, Vec::new());
    let mut remark = |code, span, message: String, help: &str| {
        remarks.push(Remark { code, span, message, help: Some(help.to_owned()) })
    };
    if let Some(site) = task.unbounded {
        let message = format!(
            "`{}` computes with `int`, which is unbounded in proofs and a checked `i64` when run",
            node.name.text
        );
        let help =
            "the guarantees hold up to the first overflow; with sized types such as `i32`, there is proved to be none";
        remark(Code::IntOverflow, task.unit[site].span, message, help);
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
    let reachable = reachable_states(node, can_take);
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
        if let Some(trigger) = trigger(task.unit, clause.formula).filter(|_| !possible.contains(&Cover::Trigger(at))) {
            let message = format!(
                "the trigger `{}` can never happen, so this guarantee says nothing",
                task.unit.expr_text(trigger)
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

/// The control states that the steps which `can_take` accepts lead to from the initial one.
fn reachable_states(node: &Node, can_take: impl Fn(usize, usize) -> bool) -> FxHashSet<usize> {
    let mut graph = DiGraphMap::<usize, ()>::new();
    graph.add_node(node.initial);
    for state in 0..node.states.len() {
        let steps = node.successors(state).into_iter().enumerate();
        graph.extend(steps.filter(|&(index, _)| can_take(state, index)).map(|(_, target)| (state, target)));
    }
    Dfs::new(&graph, node.initial).iter(&graph).collect()
}
