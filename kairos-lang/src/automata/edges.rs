//! Turns a minimal machine into an automaton: one edge for each target, and states numbered along chains.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Bdds, Test};
use super::guards::Wording;
use super::machine::Machine;
use super::tableau::Tableau;
use super::{Automaton, Decision, Edge, State, Target, TooLarge};
use crate::core::Unit;

/// Each target that a decision can lead to, and when it does.
type Exits = Vec<(Target, Bdd)>;

pub fn automaton(unit: &Unit, machine: &Machine, mut tableau: Tableau) -> Result<Automaton, TooLarge> {
    let exits = exits(machine, &mut tableau.bdds)?;
    let order = chain_order(&exits);
    let mut numbers = vec![0; order.len()];
    order.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
    let rename = |state: usize| Target::State(numbers[state]);
    let Machine { states, mut branches, .. } = machine.renamed(&order, rename, tableau.bdds.budget)?;

    let mut used: Vec<usize> = branches.iter().map(|branch| branch.atom).collect();
    used.sort_unstable();
    used.dedup();
    branches.iter_mut().for_each(|branch| branch.atom = used.partition_point(|&atom| atom < branch.atom));
    let atoms = used.into_iter().map(|atom| tableau.atoms.exprs[atom]).collect();

    let mut wording = Wording::new(unit, tableau);
    let mut edge = |&(target, when): &(Target, Bdd)| Edge {
        guard: wording.guard(when),
        target: target.state().map_or(Target::Bad, rename),
    };
    let state =
        |(decision, &old): (Decision, &usize)| State { decision, edges: exits[old].iter().map(&mut edge).collect() };
    let mut states: Vec<State> = states.into_iter().zip(&order).map(state).collect();
    let guards = wording.finish(&mut states);
    Ok(Automaton { states, atoms, branches, guards })
}

/// The exits of each state. Diagrams of one shape give their guards in one order.
fn exits(machine: &Machine, bdds: &mut Bdds) -> Result<Vec<Exits>, TooLarge> {
    let of = |decision, below: &[Exits]| match decision {
        Decision::Go(target) => vec![(target, Bdd::TRUE)],
        Decision::Branch(at) => below[at].clone(),
    };
    let mut below: Vec<Exits> = Vec::new();
    for branch in &machine.branches {
        let test = Test { counter: branch.atom as u32, bound: 0 };
        let (mut exits, otherwise) = (of(branch.then, &below), of(branch.otherwise, &below));
        bdds.budget.spend(exits.len() + otherwise.len())?;
        let mut unmatched: FxHashMap<Target, Bdd> = otherwise.iter().copied().collect();
        for (target, when) in &mut exits {
            *when = bdds.branch(test, *when, unmatched.remove(target).unwrap_or(Bdd::FALSE));
        }
        for (target, when) in otherwise.into_iter().filter(|exit| unmatched.contains_key(&exit.0)) {
            exits.push((target, bdds.branch(test, Bdd::FALSE, when)));
        }
        below.push(exits);
    }
    Ok(machine.states.iter().map(|&decision| of(decision, &below)).collect())
}

/// The states, from the initial one, so that each is followed by a successor where it can be: by choice one
/// with the same guards, reached along the same edge as before. A deadline's states are then consecutive.
fn chain_order(exits: &[Exits]) -> Vec<usize> {
    let guards = |state: usize| exits[state].iter().map(|exit| exit.1);
    let (mut order, mut placed) = (Vec::new(), vec![false; exits.len()]);
    let mut heads: VecDeque<usize> = (0..exits.len().min(1)).collect();
    while let Some(head) = heads.pop_front() {
        let mut link = (!placed[head]).then_some((head, Bdd::FALSE));
        while let Some((state, along)) = link {
            placed[state] = true;
            order.push(state);
            let successors = exits[state].iter().filter_map(|&(target, when)| Some((target.state()?, when)));
            let open = successors.filter(|&(next, _)| !placed[next]);
            heads.extend(open.clone().map(|(next, _)| next));
            link = open.min_by_key(|&(next, when)| (!guards(next).eq(guards(state)), when != along));
        }
    }
    order
}
