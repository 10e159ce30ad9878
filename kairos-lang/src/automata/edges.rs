//! Turns a minimal machine into an automaton: one edge for each move, and states numbered along chains.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Bdds, Test};
use super::guards::Wording;
use super::machine::Machine;
use super::tableau::Tableau;
use super::{Automaton, Branch, Condition, Decision, Edge, Move, State, Target, TooLarge};

/// Each move that a decision can lead to, and when it does.
type Exits = Vec<(Move, Bdd)>;

pub fn automaton(machine: &Machine, mut tableau: Tableau, is_prompt: bool) -> Result<Automaton, TooLarge> {
    let exits = exits(machine, &mut tableau)?;
    let order = chain_order(&exits);
    let mut numbers = vec![0; order.len()];
    order.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
    let rename = |state: usize| Target::State(numbers[state]);
    let Machine { states, mut branches, .. } = machine.renamed(&order, rename, tableau.bdds.budget)?;

    let mut used: Vec<usize> = branches.iter_mut().filter_map(atom_of).map(|atom| *atom).collect();
    used.sort_unstable();
    used.dedup();
    branches.iter_mut().filter_map(atom_of).for_each(|atom| *atom = used.partition_point(|other| other < atom));
    let atoms = used.into_iter().map(|atom| tableau.atoms.exprs[atom]).collect();
    let timers = std::mem::take(&mut tableau.timers.timers);
    let effects = std::mem::take(&mut tableau.timers.effects);

    let mut wording = Wording::new(tableau);
    let mut edge = |&(step, when): &(Move, Bdd)| {
        let Move { target, effect } = step.renamed(rename);
        Edge { guard: wording.guard(when), target, effect }
    };
    let state =
        |(decision, &old): (Decision, &usize)| State { decision, edges: exits[old].iter().map(&mut edge).collect() };
    let mut states: Vec<State> = states.into_iter().zip(&order).map(state).collect();
    let guards = wording.finish(&mut states);
    Ok(Automaton { states, atoms, branches, guards, timers, effects, is_prompt })
}

fn atom_of(branch: &mut Branch) -> Option<&mut usize> {
    match &mut branch.condition {
        Condition::Atom(atom) => Some(atom),
        Condition::Expired(_) => None,
    }
}

/// The exits of each state. Diagrams of one shape give their guards in one order.
/// In a guard, the timers are variables that come after the atoms.
fn exits(machine: &Machine, tableau: &mut Tableau) -> Result<Vec<Exits>, TooLarge> {
    let (atoms, bdds) = (tableau.atoms.exprs.len(), &mut tableau.bdds);
    let of = |decision, below: &[Exits]| match decision {
        Decision::Go(step) => vec![(step, Bdd::TRUE)],
        Decision::Branch(at) => below[at].clone(),
    };
    let mut below: Vec<Exits> = Vec::new();
    for branch in &machine.branches {
        let choose = |bdds: &mut Bdds, then, otherwise| match branch.condition {
            Condition::Atom(atom) => Ok(bdds.branch(Test { counter: atom as u32, bound: 0 }, then, otherwise)),
            Condition::Expired(timer) => {
                let expired = bdds.test((atoms + timer) as u32, 0);
                bdds.ite(expired, then, otherwise)
            }
        };
        let (mut exits, otherwise) = (of(branch.then, &below), of(branch.otherwise, &below));
        bdds.budget.spend(exits.len() + otherwise.len())?;
        let mut unmatched: FxHashMap<Move, Bdd> = otherwise.iter().copied().collect();
        for (step, when) in &mut exits {
            *when = choose(bdds, *when, unmatched.remove(step).unwrap_or(Bdd::FALSE))?;
        }
        for (step, when) in otherwise.into_iter().filter(|exit| unmatched.contains_key(&exit.0)) {
            exits.push((step, choose(bdds, Bdd::FALSE, when)?));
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
            let successors = exits[state].iter().filter_map(|&(step, when)| Some((step.target.state()?, when)));
            let open = successors.filter(|&(next, _)| !placed[next]);
            heads.extend(open.clone().map(|(next, _)| next));
            link = open.min_by_key(|&(next, when)| (!guards(next).eq(guards(state)), when != along));
        }
    }
    order
}
