//! Every run of a node that keeps its `requires`, breadth first, as far as a budget goes.

use std::collections::{HashMap, HashSet, VecDeque};

use super::evaluate::Subject;
use super::temporal::Watch;
use super::tick::Snapshot;
use crate::program::{Clause, Node};

/// The ticks of one node that are tried, and the steps of one clause along them.
pub const TICKS: usize = 1500;
const STEPS: usize = 4000;

pub struct Graph<'a> {
    /// The ticks from each snapshot that was expanded. Snapshot 0 is start-up.
    pub ticks: Vec<Vec<Step>>,
    /// Whether every snapshot was expanded.
    pub is_complete: bool,
    /// The checks of kinds `safety` and `call` that some run breaks, with the length of that run, shortest first.
    pub broken: Vec<(Subject<'a>, usize)>,
    /// The same for the checks that it takes over from its instances.
    pub inherited: Vec<(Subject<'a>, usize)>,
}

pub struct Step {
    pub store: Vec<i128>,
    pub state: usize,
    pub to: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Truth {
    /// On every run, of any length.
    Holds,
    /// On every run that was tried.
    Unbroken,
    /// The length of the shortest run found that breaks it.
    Breaks { ticks: usize },
}

/// All inputs within the node's ranges.
pub fn alphabet(node: &Node) -> Vec<Vec<i128>> {
    node.ranges.iter().fold(vec![Vec::new()], |letters, &(low, high)| {
        letters.iter().flat_map(|letter| (low..=high).map(move |value| [letter, &[value][..]].concat())).collect()
    })
}

/// Adds those of `broken` that are not yet `known`.
fn note<'a>(known: &mut Vec<(Subject<'a>, usize)>, broken: impl IntoIterator<Item = Subject<'a>>, ticks: usize) {
    for (kind, line) in broken {
        if !known.iter().any(|(other, _)| other.0 == kind && std::ptr::eq(other.1, line)) {
            known.push(((kind, line), ticks));
        }
    }
}

impl<'a> Graph<'a> {
    pub fn new(node: &'a Node, budget: usize) -> Graph<'a> {
        let alphabet = alphabet(node);
        let mut graph = Graph { ticks: Vec::new(), is_complete: false, broken: Vec::new(), inherited: Vec::new() };
        let mut numbers = HashMap::from([(Snapshot::new(node), 0)]);
        let mut pending = VecDeque::from([(Snapshot::new(node), 0)]);
        while graph.ticks.len() * alphabet.len() < budget
            && let Some((snapshot, depth)) = pending.pop_front()
        {
            let mut steps = Vec::new();
            for tick in alphabet.iter().map(|inputs| snapshot.tick(node, inputs)).filter(|tick| tick.unmet.is_empty()) {
                note(&mut graph.broken, tick.broken, depth + 1);
                let owed = tick.inside.into_iter().filter_map(|(broken, is_owed)| is_owed.then_some(broken));
                note(&mut graph.inherited, owed, depth + 1);
                let Ok((next, store)) = tick.result else { continue };
                let (fresh, state) = (numbers.len(), next.state);
                let to = *numbers.entry(next).or_insert_with_key(|next| {
                    pending.push_back((next.clone(), depth + 1));
                    fresh
                });
                steps.push(Step { store, state, to });
            }
            graph.ticks.push(steps);
        }
        graph.is_complete = pending.is_empty();
        graph
    }

    pub fn truth(&self, clause: &Clause) -> Truth {
        let mut seen = HashSet::new();
        let mut pending = VecDeque::from([(0, Watch::new(clause), 0)]);
        let (mut budget, mut is_complete) = (STEPS, self.is_complete);
        while let Some((at, watch, depth)) = pending.pop_front() {
            let Some(steps) = self.ticks.get(at) else { continue };
            let Some(left) = budget.checked_sub(steps.len()) else { return Truth::Unbroken };
            budget = left;
            for step in steps {
                let next = watch.after(clause, &step.store, step.state);
                if next.is_broken() {
                    return Truth::Breaks { ticks: depth + 1 };
                } else if next.is_unwieldy() {
                    is_complete = false;
                } else if seen.insert((step.to, next.clone())) {
                    pending.push_back((step.to, next, depth + 1));
                }
            }
        }
        if is_complete { Truth::Holds } else { Truth::Unbroken }
    }
}

/// Whether `clause`, over inputs alone, rules out some run, and any run that has kept it so far can go on.
pub fn is_fair_assumption(node: &Node, clause: &Clause) -> bool {
    let alphabet = alphabet(node);
    let (mut seen, mut pending, mut restricts) = (HashSet::new(), vec![Watch::new(clause)], false);
    while let Some(watch) = pending.pop() {
        let nexts = alphabet.iter().map(|inputs| watch.after(clause, inputs, 0));
        let kept: Vec<Watch> = nexts.filter(|next| !next.is_broken()).collect();
        if kept.is_empty() || seen.len() > 12 {
            return false;
        }
        restricts |= kept.len() < alphabet.len();
        pending.extend(kept.into_iter().filter(|next| seen.insert(next.clone())));
    }
    restricts
}
