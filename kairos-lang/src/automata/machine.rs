//! An automaton under construction: one decision diagram over the timers and the atoms, with a root for each state.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::{Branch, Condition, Decision, Move, Target, TooLarge};

/// State 0 is initial; with no state, it starts bad.
#[derive(Default)]
pub struct Machine {
    pub states: Vec<Decision>,
    pub branches: Vec<Branch>,
    unique: FxHashMap<Branch, usize>,
}

impl Machine {
    /// Equal functions give equal decisions, as long as lesser conditions are tested first.
    pub fn branch(&mut self, condition: Condition, then: Decision, otherwise: Decision) -> Decision {
        if then == otherwise {
            return then;
        }
        let branch = Branch { condition, then, otherwise };
        Decision::Branch(*self.unique.entry(branch).or_insert_with(|| {
            self.branches.push(branch);
            self.branches.len() - 1
        }))
    }

    /// A machine with the decisions of `states` alone, each leading to `rename(q)` instead of to `q`.
    pub fn renamed(
        &self,
        states: &[usize],
        rename: impl Fn(usize) -> Target,
        budget: &Budget,
    ) -> Result<Machine, TooLarge> {
        let (mut copy, mut copied) = (Machine::default(), FxHashMap::default());
        for &state in states {
            let decision = self.copy(self.states[state], &rename, &mut copy, &mut copied);
            copy.states.push(decision);
        }
        budget.spend(states.len() + copied.len())?;
        Ok(copy)
    }

    fn copy(
        &self,
        decision: Decision,
        rename: &impl Fn(usize) -> Target,
        copy: &mut Machine,
        copied: &mut FxHashMap<usize, Decision>,
    ) -> Decision {
        match decision {
            Decision::Go(step) => Decision::Go(step.renamed(rename)),
            Decision::Branch(at) => copied.get(&at).copied().unwrap_or_else(|| {
                let Branch { condition, then, otherwise } = self.branches[at];
                let then = self.copy(then, rename, copy, copied);
                let otherwise = self.copy(otherwise, rename, copy, copied);
                let decision = copy.branch(condition, then, otherwise);
                copied.insert(at, decision);
                decision
            }),
        }
    }

    /// For each state, the states that lead to it in one step.
    pub fn predecessors(&self, budget: &Budget) -> Result<Vec<Vec<usize>>, TooLarge> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        for (state, &root) in self.states.iter().enumerate() {
            for next in self.moves(root, budget)?.into_iter().filter_map(|step| step.target.state()) {
                predecessors[next].push(state);
            }
        }
        Ok(predecessors)
    }

    /// The moves that `root` can lead to, each once.
    pub fn moves(&self, root: Decision, budget: &Budget) -> Result<Vec<Move>, TooLarge> {
        let (mut moves, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(decision) = pending.pop() {
            match decision {
                _ if !seen.insert(decision) => {}
                Decision::Go(step) => moves.push(step),
                Decision::Branch(at) => pending.extend([self.branches[at].then, self.branches[at].otherwise]),
            }
        }
        budget.spend(seen.len())?;
        Ok(moves)
    }
}

/// Builds a machine breadth first, numbering its states by some key.
pub struct Explorer<K> {
    pub machine: Machine,
    keys: Vec<K>,
    numbers: FxHashMap<K, usize>,
    limit: usize,
}

impl<K: Copy + Eq + Hash> Explorer<K> {
    pub fn new(limit: usize) -> Self {
        Explorer { machine: Machine::default(), keys: Vec::new(), numbers: FxHashMap::default(), limit }
    }

    /// The number of the state of `key`.
    pub fn state(&mut self, key: K) -> Result<usize, TooLarge> {
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        });
        if number < self.limit { Ok(number) } else { Err(TooLarge) }
    }

    /// The first state that the machine has no decision for.
    pub fn next_state(&self) -> Option<K> {
        self.keys.get(self.machine.states.len()).copied()
    }
}
