//! Puts into words what can never happen, and what a proof takes for granted.

use kairos_lang::core::{Node, Premise, Site};
use kairos_lang::source::Span;
use kairos_lang::warning::Code;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::FxHashSet;

use super::dead_end::DeadEnd;
use super::functions::Uncallable;
use super::summary::Summary;
use super::survey::Survey;
use crate::engine::model::{Cover, PremiseId, Task};
use crate::message::{count, quoted};
use crate::outcome::Remark;

/// A run of up to `depth` ticks is shown without folds.
pub fn remarks(task: &Task, summary: &Summary, survey: &Survey, depth: usize) -> Vec<Remark> {
    let mut remarks = Vec::new();
    remarks.extend(survey.uncallable.iter().map(|function| uncallable(task, function)));
    remarks.extend(maybe_vacuous(task.node, summary));
    remarks.extend(survey.dead_ends.iter().filter_map(|found| dead_end(task, found, depth)));
    remarks.extend(survey.void_premises.chunk_by(|a, b| a.clause == b.clause).map(|ids| says_nothing(task.node, ids)));
    remarks.extend(unreachable(task.node, &summary.possible));

    let sites: Vec<&Site> = survey.overflows.iter().map(|&at| &task.unit[task.int_sites[at]]).collect();
    let on_one_line = |a: &&Site, b: &&Site| (a.span.file, a.span.line) == (b.span.file, b.span.line);
    remarks.extend(sites.chunk_by(on_one_line).filter_map(int_overflow));
    remarks
}

fn remark(code: Code, span: Span, message: String, help: &str) -> Remark {
    Remark { code, span, message, help: Some(help.to_owned()), run: None }
}

fn maybe_vacuous(node: &Node, summary: &Summary) -> Option<Remark> {
    let clause = node.requires.first().filter(|_| !summary.satisfiable)?;
    let message = "it is not known whether any inputs can keep the assumptions".to_owned();
    let help = "if none can, the proof says nothing; raise `--timeout`, or lower `--depth`";
    Some(remark(Code::MaybeVacuous, clause.span, message, help))
}

/// There is no warning unless the interpreter replays the run.
fn dead_end(task: &Task, found: &DeadEnd, depth: usize) -> Option<Remark> {
    let run = found.route.replay(task, depth)?;
    let clauses = found.clauses.iter().map(|&at| &task.node.requires[at]);
    let message = format!(
        "the assumptions of `{}` can lead into a dead end: after some run, no inputs keep {} on tick {}",
        task.node.name.text,
        quoted(clauses.map(|clause| clause.name.as_ref().unwrap_or(&clause.text))),
        run.ticks.len(),
    );
    let help = "nothing is owed from that tick on, so every promise about it is free; weaken the `requires`, or add \
                one that rules out this run";
    Some(Remark { run: Some(run), ..remark(Code::DeadEnd, task.node.requires[found.clauses[0]].span, message, help) })
}

/// One warning for the void premises of one guarantee.
fn says_nothing(node: &Node, void: &[PremiseId]) -> Remark {
    let clause = &node.ensures[void[0].clause];
    let describe = |premise: &Premise| match &premise.through {
        Some(definition) => format!("`{}` in `{definition}`", premise.text),
        None => format!("`{}`", premise.text),
    };
    let mut names: Vec<String> = void.iter().map(|id| describe(&clause.premises[id.index])).collect();
    names.dedup();
    let message = match &names[..] {
        [only] => format!("the premise {only} holds on no tick of any run, so its `=>` says nothing"),
        _ => format!("the premises {} hold on no tick of any run, so their `=>` say nothing", names.join(" and ")),
    };
    let help = "check the left side of `=>` against the types, the assumptions and the code";
    remark(Code::SaysNothing, clause.span, message, help)
}

fn uncallable(task: &Task, found: &Uncallable) -> Remark {
    let function = &task.unit[task.functions[found.function]];
    let message = format!(
        "no arguments of `{}` meet {}, so what is proved of it says nothing",
        function.name.text,
        quoted(found.clauses.iter().map(|&at| task.unit.expr_text(function.requires[at]))),
    );
    let help = "check its `requires` against each other and against the types of the parameters";
    remark(Code::SaysNothing, function.requires_spans[found.clauses[0]], message, help)
}

/// One warning for the operations on one line. It names the one that ends first, which no other feeds.
fn int_overflow(sites: &[&Site]) -> Option<Remark> {
    let first = sites.iter().min_by_key(|site| (site.span.end(), std::cmp::Reverse(site.span.start())))?;
    let mut message = format!("cannot rule out that {}", first.failure);
    if sites.len() > 1 {
        message += &format!(", nor the same of {} on this line", count(sites.len() - 1, "more operation"));
    }
    let help = "`step` panics there, and the guarantees hold only up to that tick; bound the operands with a \
                `requires` or an invariant, or use a sized type such as `i32`, whose overflow is a check";
    Some(remark(Code::IntOverflow, first.span, message, help))
}

fn unreachable(node: &Node, possible: &[Cover]) -> Vec<Remark> {
    let possible: FxHashSet<&Cover> = possible.iter().collect();
    let can_take = |state, index| possible.contains(&Cover::Transition { state, index });
    let reachable = reachable_states(node, can_take);
    let mut remarks = Vec::new();
    for (state, declared) in node.states.iter().enumerate() {
        let name = &declared.name;
        if !reachable.contains(&state) {
            let message = format!("the state `{}` is unreachable", name.text);
            let help = "no transition that can be taken leads to it; check their guards, or remove it";
            remarks.push(remark(Code::Unreachable, name.span, message, help));
            continue;
        }
        for (_, transition) in declared.transitions.iter().enumerate().filter(|&(index, _)| !can_take(state, index)) {
            let message = format!("this transition from `{}` is unreachable: it can never be taken", name.text);
            let help = "its guard never holds here, or an earlier transition always wins";
            remarks.push(remark(Code::Unreachable, transition.span, message, help));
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
