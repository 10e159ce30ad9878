//! Unfolds formulas by one tick, and so finds the states of their automata.
//!
//! A formula becomes a diagram that tests this tick's atoms and, below them, obligations on the next
//! tick. An obligation is a bound on the wait until some subformula holds: `X f` is a wait of 0 for `f`.
//! A state is a diagram over obligations alone, and a step unfolds each of them.

use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::bdd::{Bdd, Bdds};
use super::budget::Budget;
use super::machine::{Explorer, Machine};
use super::{Decision, Target, TooLarge};
use crate::core::{ExprId, Op, Unit};

/// The tests on one path through a diagram, which bounds the depth of recursion.
const COUNTERS: usize = 50_000;

pub struct Tableau<'a> {
    unit: &'a Unit,
    pub atoms: &'a Atoms,
    pub bdds: Bdds<'a>,
    /// The subformulas that have been unfolded.
    pub unfolded: FxHashMap<ExprId, Bdd>,
    /// The unfolding of what each counter waits for. These counters are numbered after the atoms.
    awaited: Vec<Bdd>,
    counters: FxHashMap<Bdd, u32>,
    stepped: FxHashMap<Bdd, Bdd>,
}

impl<'a> Tableau<'a> {
    /// Fails early if the phrases alone have diagrams that are out of proportion to their size.
    pub fn new(unit: &'a Unit, atoms: &'a Atoms, budget: &'a Budget) -> Result<Self, TooLarge> {
        if atoms.exprs.len() > COUNTERS {
            return Err(TooLarge);
        }
        let (unfolded, awaited, counters, stepped) = Default::default();
        let mut tableau = Tableau { unit, atoms, bdds: Bdds::new(budget), unfolded, awaited, counters, stepped };
        let share = 10_000 + 20 * atoms.size;
        let whole = budget.reset(share);
        for &phrase in &atoms.phrases {
            tableau.unfold(phrase)?;
        }
        budget.spend(share - budget.reset(whole))?;
        Ok(tableau)
    }

    /// A machine, not yet minimal, that goes bad on exactly the runs that break `formula`.
    pub fn explore(&mut self, formula: ExprId, limit: usize) -> Result<Machine, TooLarge> {
        let unfolded = self.unfold(formula)?;
        let mut explorer = Explorer::new(limit);
        explorer.state(self.wait(unfolded, 0)?)?;
        let mut decisions = FxHashMap::default();
        while let Some(state) = explorer.next_state() {
            let step = self.step(state)?;
            let decision = self.decide(step, &mut explorer, &mut decisions)?;
            explorer.machine.states.push(decision);
        }
        Ok(explorer.machine)
    }

    /// The part of `step` that tests atoms, with a state for each function of obligations below it.
    fn decide(
        &self,
        step: Bdd,
        explorer: &mut Explorer<Bdd>,
        known: &mut FxHashMap<Bdd, Decision>,
    ) -> Result<Decision, TooLarge> {
        let node = self.bdds.node(step);
        let atom = node.test.counter as usize;
        if step == Bdd::FALSE {
            return Ok(Decision::Go(Target::Bad));
        } else if atom >= self.atoms.exprs.len() {
            return explorer.state(step);
        } else if let Some(&decision) = known.get(&step) {
            return Ok(decision);
        }
        let then = self.decide(node.then, explorer, known)?;
        let otherwise = self.decide(node.otherwise, explorer, known)?;
        let decision = explorer.machine.branch(atom, then, otherwise);
        known.insert(step, decision);
        Ok(decision)
    }

    fn step(&mut self, state: Bdd) -> Result<Bdd, TooLarge> {
        if state.is_constant() {
            return Ok(state);
        } else if let Some(&known) = self.stepped.get(&state) {
            return Ok(known);
        }
        self.bdds.budget.spend(1)?;
        let node = self.bdds.node(state);
        let awaited = self.awaited[node.test.counter as usize - self.atoms.exprs.len()];
        let test = self.within(node.test.bound, awaited)?;
        let (then, otherwise) = (self.step(node.then)?, self.step(node.otherwise)?);
        let step = self.bdds.ite(test, then, otherwise)?;
        self.stepped.insert(state, step);
        Ok(step)
    }

    fn unfold(&mut self, id: ExprId) -> Result<Bdd, TooLarge> {
        if let Some(&known) = self.unfolded.get(&id) {
            return Ok(known);
        }
        let unfolded = if let Some(&(atom, positive)) = self.atoms.literals.get(&id) {
            let atom = self.bdds.test(atom as u32, 0);
            if positive { atom } else { self.bdds.not(atom)? }
        } else {
            let expr = &self.unit[id];
            let args: Vec<Bdd> = expr.args.iter().map(|&arg| self.unfold(arg)).collect::<Result<_, _>>()?;
            self.apply(expr.op, &args)?
        };
        self.unfolded.insert(id, unfolded);
        Ok(unfolded)
    }

    fn apply(&mut self, op: Op, args: &[Bdd]) -> Result<Bdd, TooLarge> {
        let bdds = &mut self.bdds;
        match (op, args) {
            (Op::Const(value), []) => Ok(Bdd::constant(value != 0)),
            (Op::Not, &[f]) => bdds.not(f),
            // From the right, each operand goes on top of what is built, and nothing is copied.
            (Op::And, _) => args.iter().try_rfold(Bdd::TRUE, |rest, &f| bdds.and(f, rest)),
            (Op::Or, _) => args.iter().try_rfold(Bdd::FALSE, |rest, &f| bdds.or(f, rest)),
            (Op::Implies, &[f, g]) => bdds.ite(f, g, Bdd::TRUE),
            (Op::If, &[f, g, h]) => bdds.ite(f, g, h),
            (Op::Eq | Op::Ne, &[f, g]) => {
                let not_g = bdds.not(g)?;
                if op == Op::Eq { bdds.ite(f, g, not_g) } else { bdds.ite(f, not_g, g) }
            }
            (Op::Next, &[f]) => self.wait(f, 0),
            (Op::Within(ticks), &[f]) => self.within(ticks, f),
            (Op::During(ticks), &[f]) => {
                let fails = bdds.not(f)?;
                let fails_in_time = self.within(ticks, fails)?;
                self.bdds.not(fails_in_time)
            }
            (Op::Always, &[f]) => self.weak_until(f, Bdd::FALSE),
            (Op::WeakUntil, &[f, g]) => self.weak_until(f, g),
            (Op::Release, &[f, g]) => {
                let both = bdds.and(f, g)?;
                self.weak_until(g, both)
            }
            _ => unreachable!("the checker puts temporal operators under Boolean connectives only"),
        }
    }

    fn weak_until(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, TooLarge> {
        if f.is_constant() {
            return self.bdds.or(f, g);
        }
        let counter = self.next_counter()?;
        let again = self.bdds.test(counter, 0);
        let kept = self.bdds.and(f, again)?;
        let unfolded = self.bdds.or(g, kept)?;
        self.awaited.push(unfolded);
        self.counters.entry(unfolded).or_insert(counter);
        Ok(unfolded)
    }

    fn within(&mut self, ticks: u32, f: Bdd) -> Result<Bdd, TooLarge> {
        let Some(rest) = ticks.checked_sub(1) else { return Ok(f) };
        let later = self.wait(f, rest)?;
        self.bdds.or(f, later)
    }

    /// The obligation that the formula which unfolds to `f` holds after a wait of at most `ticks`.
    fn wait(&mut self, f: Bdd, ticks: u32) -> Result<Bdd, TooLarge> {
        if f.is_constant() {
            return Ok(f);
        }
        let fresh = self.next_counter()?;
        let counter = *self.counters.entry(f).or_insert(fresh);
        if counter == fresh {
            self.awaited.push(f);
        }
        Ok(self.bdds.test(counter, ticks))
    }

    fn next_counter(&self) -> Result<u32, TooLarge> {
        let counter = self.atoms.exprs.len() + self.awaited.len();
        if counter > COUNTERS { Err(TooLarge) } else { Ok(counter as u32) }
    }
}
