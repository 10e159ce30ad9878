//! Finds the states of a formula's automaton, and gives each pending timed deadline a timer.
//!
//! A state names the timed deadlines of one length by their rank in age, and not by the ticks that they have left.
//! The timer of that rank holds the ticks. Most formulas need one timer for a length: of two deadlines for the
//! same event, one implies the other, and the diagram keeps only that which matters.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Test};
use super::machine::{Explorer, Machine};
use super::tableau::{Length, NEWEST, Tableau};
use super::{Condition, Decision, Timer, TooLarge, Update};
use crate::core::ExprId;
use crate::limits::OVERLAPPING_DEADLINES;

/// A machine, not yet minimal, that goes bad on exactly the runs that break `formula`. Its timers are its own.
pub fn explore(tableau: &mut Tableau, formula: ExprId, limit: usize) -> Result<Machine, TooLarge> {
    let initial = tableau.initial(formula)?;
    let (decisions, timers) = Default::default();
    let mut search = Search { tableau, explorer: Explorer::new(limit), decisions, timers };
    search.explorer.state(initial)?;
    while let Some(state) = search.explorer.next_state() {
        // Only the oldest deadline of a length can be the next to expire.
        let lengths = search.ranks(state)?.into_keys();
        let mut oldest: Vec<(usize, Length)> = lengths.map(|length| (search.timer(length, 0), length)).collect();
        oldest.sort_unstable();
        let decision = search.decide_on_timers(state, &oldest, &[])?;
        search.explorer.machine.states.push(decision);
    }
    Ok(search.explorer.machine)
}

/// The ranks of the pending deadlines of each length.
type Ranks = BTreeMap<Length, BTreeSet<u32>>;

struct Search<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    explorer: Explorer<Bdd>,
    decisions: FxHashMap<Bdd, Decision>,
    /// By length and rank.
    timers: FxHashMap<(Length, u32), usize>,
}

impl Search<'_, '_> {
    /// The step from `state` for each way in which the timers of `untested` can expire, beside those that have.
    fn decide_on_timers(
        &mut self,
        state: Bdd,
        untested: &[(usize, Length)],
        expired: &[Length],
    ) -> Result<Decision, TooLarge> {
        let Some((&(timer, length), untested)) = untested.split_first() else {
            let step = self.tableau.step(state, expired)?;
            return self.decide_on_atoms(step);
        };
        self.tableau.bdds.budget.spend(1 + expired.len())?;
        let otherwise = self.decide_on_timers(state, untested, expired)?;
        let then = self.decide_on_timers(state, untested, &[expired, &[length]].concat())?;
        Ok(self.explorer.machine.branch(Condition::Expired(timer), then, otherwise))
    }

    /// The part of `step` that tests atoms, with a state for each function of obligations below it.
    fn decide_on_atoms(&mut self, step: Bdd) -> Result<Decision, TooLarge> {
        if step == Bdd::FALSE {
            return Ok(Decision::BAD);
        } else if let Some(&decision) = self.decisions.get(&step) {
            return Ok(decision);
        }
        let node = self.tableau.bdds.node(step);
        let atom = node.test.counter as usize;
        let decision = if atom < self.tableau.atoms.exprs.len() {
            let then = self.decide_on_atoms(node.then)?;
            let otherwise = self.decide_on_atoms(node.otherwise)?;
            self.explorer.machine.branch(Condition::Atom(atom), then, otherwise)
        } else {
            self.enter(step)?
        };
        self.decisions.insert(step, decision);
        Ok(decision)
    }

    /// The decision to owe `obligations`. The deadlines among them are ranked anew, and their timers follow them.
    fn enter(&mut self, obligations: Bdd) -> Result<Decision, TooLarge> {
        let ranks = self.ranks(obligations)?;
        let mut running = Vec::new();
        for (&length, old_ranks) in &ranks {
            if old_ranks.len() > OVERLAPPING_DEADLINES {
                self.tableau.timers.have_run_out = true;
                return Err(TooLarge);
            }
            for (rank, &old) in (0..).zip(old_ranks) {
                let update = if old == NEWEST { Update::Start } else { Update::Continue(self.timer(length, old)) };
                running.push((self.timer(length, rank), update));
            }
        }
        let state = if ranks.is_empty() { obligations } else { self.ranked_anew(obligations, &ranks)? };
        let effect = self.tableau.timers.effect(running);
        Ok(Decision::go(self.explorer.state(state)?, effect))
    }

    fn ranks(&self, obligations: Bdd) -> Result<Ranks, TooLarge> {
        let mut ranks = Ranks::new();
        if self.tableau.has_timed_deadlines() {
            for f in self.tableau.bdds.nodes_of(obligations)? {
                let test = self.tableau.bdds.node(f).test;
                if let Some(length) = self.tableau.length_of(test.counter) {
                    ranks.entry(length).or_default().insert(test.bound);
                }
            }
        }
        Ok(ranks)
    }

    /// `obligations` with its `ranks` numbered from 0. That keeps their order, and so the shape of the diagram.
    fn ranked_anew(&mut self, obligations: Bdd, ranks: &Ranks) -> Result<Bdd, TooLarge> {
        let mut copies = FxHashMap::from_iter([Bdd::FALSE, Bdd::TRUE].map(|leaf| (leaf, leaf)));
        for f in self.tableau.bdds.nodes_of(obligations)?.into_iter().rev() {
            let node = self.tableau.bdds.node(f);
            let Test { counter, bound } = node.test;
            let older = |length| ranks[&length].range(..bound).count() as u32;
            let test = Test { counter, bound: self.tableau.length_of(counter).map_or(bound, older) };
            copies.insert(f, self.tableau.bdds.branch(test, copies[&node.then], copies[&node.otherwise]));
        }
        Ok(copies[&obligations])
    }

    fn timer(&mut self, length: Length, rank: u32) -> usize {
        *self.timers.entry((length, rank)).or_insert_with(|| self.tableau.timers.add(Timer { limit: length.ticks }))
    }
}
