//! Merges the states that accept the same runs, and into the bad state those that accept none.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::machine::Machine;
use super::{Target, TooLarge};

/// Whether each state has a run that never goes bad.
pub fn live(predecessors: &[Vec<usize>]) -> Vec<bool> {
    let mut ways_on = vec![0; predecessors.len()];
    predecessors.iter().flatten().for_each(|&state| ways_on[state] += 1);
    let mut dead: Vec<usize> = (0..ways_on.len()).filter(|&state| ways_on[state] == 0).collect();
    while let Some(state) = dead.pop() {
        for &earlier in &predecessors[state] {
            ways_on[earlier] -= 1;
            if ways_on[earlier] == 0 {
                dead.push(earlier);
            }
        }
    }
    ways_on.into_iter().map(|ways| ways > 0).collect()
}

/// Refines a partition as Hopcroft does. When a block splits, its largest piece keeps its number, and
/// only the predecessors of the other pieces are looked at again, so a state moves at most log n times.
pub fn minimise(machine: &Machine, budget: &Budget) -> Result<Machine, TooLarge> {
    let predecessors = machine.predecessors(budget)?;
    let live = live(&predecessors);
    if live.first() != Some(&true) {
        return Ok(Machine::default());
    }
    let states: Vec<usize> = (0..live.len()).filter(|&state| live[state]).collect();
    let mut partition = Partition::new(&states, live.len());
    let mut stale = states.clone();
    while !stale.is_empty() {
        let block = |state: usize| if live[state] { Target::State(partition.block[state]) } else { Target::Bad };
        let signatures = machine.renamed(&stale, block, budget)?.states;
        let mut pieces: BTreeMap<usize, Vec<Vec<usize>>> = BTreeMap::new();
        let mut positions = FxHashMap::default();
        for (&state, signature) in stale.iter().zip(signatures) {
            let pieces = pieces.entry(partition.block[state]).or_default();
            let at = *positions.entry((partition.block[state], signature)).or_insert(pieces.len());
            pieces.resize(pieces.len().max(at + 1), Vec::new());
            pieces[at].push(state);
        }
        let moved = pieces.into_iter().flat_map(|(block, pieces)| partition.split(block, pieces));
        stale = moved.flat_map(|state| &predecessors[state]).copied().collect();
        stale.sort_unstable();
        stale.dedup();
    }

    let mut numbers = FxHashMap::default();
    let mut representatives = Vec::new();
    for state in states {
        numbers.entry(partition.block[state]).or_insert_with(|| {
            representatives.push(state);
            representatives.len() - 1
        });
    }
    let merged = |state: usize| if live[state] { Target::State(numbers[&partition.block[state]]) } else { Target::Bad };
    machine.renamed(&representatives, merged, budget)
}

struct Partition {
    block: Vec<usize>,
    members: Vec<Vec<usize>>,
    /// Where each state is among the members of its block.
    position: Vec<usize>,
}

impl Partition {
    fn new(states: &[usize], count: usize) -> Partition {
        let mut partition = Partition { block: vec![0; count], members: vec![Vec::new()], position: vec![0; count] };
        partition.fill(0, states.to_vec());
        partition
    }

    fn fill(&mut self, block: usize, states: Vec<usize>) {
        for (position, &state) in states.iter().enumerate() {
            (self.block[state], self.position[state]) = (block, position);
        }
        self.members[block] = states;
    }

    /// Splits `block` into `pieces` and the rest of it. Returns the states whose block has changed.
    fn split(&mut self, block: usize, mut pieces: Vec<Vec<usize>>) -> Vec<usize> {
        let rest = &mut self.members[block];
        for &state in pieces.iter().flatten() {
            let position = self.position[state];
            rest.swap_remove(position);
            if let Some(&shifted) = rest.get(position) {
                self.position[shifted] = position;
            }
        }
        pieces.sort_by_key(|piece| Reverse(piece.len()));
        if pieces[0].len() > rest.len() {
            let largest = std::mem::replace(&mut pieces[0], std::mem::take(rest));
            self.fill(block, largest);
        }
        let moved = pieces.concat();
        for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
            self.members.push(Vec::new());
            self.fill(self.members.len() - 1, piece);
        }
        moved
    }
}
