//! Unfolds formulas by one tick.
//!
//! A formula becomes a diagram that tests this tick's atoms and, below them, obligations on the next
//! tick. An obligation is a bound on the wait until some subformula holds: `X f` is a wait of 0 for `f`.
//! A state is a diagram over obligations alone, and a step unfolds each of them.
//!
//! The bound of a timed obligation is no number of ticks. It is its rank in age among the pending deadlines of
//! the same length, which orders them as their ticks would.

mod laws;

use rustc_hash::FxHashMap;

use super::TooLarge;
use super::atoms::Atoms;
use super::bdd::{Bdd, Bdds, Test};
use super::budget::Budget;
use super::timers::Timers;
use crate::core::{ExprId, Op, Unit};

/// The tests on one path through a diagram, which bounds the depth of recursion.
const COUNTERS: usize = 50_000;

/// The rank of a deadline that begins on this tick.
pub const NEWEST: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deadlines {
    /// Each tick of a deadline is a state.
    Unfolded,
    /// Those of this many ticks or more have timers.
    TimedFrom(u32),
}

/// Timed deadlines of one length share a timer if they begin on one tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length {
    pub ticks: u32,
    /// How many timed deadlines lie within one another here. An inner one is kept apart from the one around it,
    /// so that each timer follows one of them throughout.
    nesting: u32,
}

pub struct Tableau<'a> {
    pub unit: &'a Unit,
    pub atoms: &'a Atoms,
    pub bdds: Bdds<'a>,
    /// The subformulas that have been unfolded.
    pub unfolded: FxHashMap<ExprId, Bdd>,
    /// The unfolding of what each counter waits for. These counters are numbered after the atoms.
    awaited: Vec<Bdd>,
    counters: FxHashMap<Bdd, u32>,
    /// The steps on which no timer expires.
    stepped: FxHashMap<Bdd, Bdd>,
    deadlines: Deadlines,
    /// The [`Length::nesting`] of the subformulas that hold a timed deadline.
    nestings: FxHashMap<ExprId, u32>,
    timed_counters: FxHashMap<(Bdd, Length), u32>,
    lengths: FxHashMap<u32, Length>,
    pub timers: Timers,
}

impl<'a> Tableau<'a> {
    /// Fails early if the phrases alone have diagrams that are out of proportion to their size.
    pub fn new(unit: &'a Unit, atoms: &'a Atoms, deadlines: Deadlines, budget: &'a Budget) -> Result<Self, TooLarge> {
        if atoms.exprs.len() > COUNTERS {
            return Err(TooLarge);
        }
        let mut tableau = Tableau {
            unit,
            atoms,
            bdds: Bdds::new(budget),
            unfolded: FxHashMap::default(),
            awaited: Vec::new(),
            counters: FxHashMap::default(),
            stepped: FxHashMap::default(),
            deadlines,
            nestings: FxHashMap::default(),
            timed_counters: FxHashMap::default(),
            lengths: FxHashMap::default(),
            timers: Timers::new(),
        };
        let share = 10_000 + 20 * atoms.size;
        let whole = budget.reset(share);
        for &phrase in &atoms.phrases {
            tableau.unfold(phrase)?;
        }
        budget.spend(share - budget.reset(whole))?;
        Ok(tableau)
    }

    /// The state that owes `formula`.
    pub fn initial(&mut self, formula: ExprId) -> Result<Bdd, TooLarge> {
        let unfolded = self.unfold(formula)?;
        self.wait(unfolded, 0)
    }

    pub fn has_timed_deadlines(&self) -> bool {
        !self.lengths.is_empty()
    }

    /// The length of the deadlines that `counter` stands for, if they are timed.
    pub fn length_of(&self, counter: u32) -> Option<Length> {
        self.lengths.get(&counter).copied()
    }

    /// What `state` asks of a tick that is the last for the oldest deadlines of the `expired` lengths.
    pub fn step(&mut self, state: Bdd, expired: &[Length]) -> Result<Bdd, TooLarge> {
        if !expired.is_empty() {
            return self.step_each(state, expired, &mut FxHashMap::default());
        }
        let mut stepped = std::mem::take(&mut self.stepped);
        let step = self.step_each(state, expired, &mut stepped);
        self.stepped = stepped;
        step
    }

    fn step_each(&mut self, state: Bdd, expired: &[Length], known: &mut FxHashMap<Bdd, Bdd>) -> Result<Bdd, TooLarge> {
        if state.is_constant() {
            return Ok(state);
        } else if let Some(&step) = known.get(&state) {
            return Ok(step);
        }
        self.bdds.budget.spend(1)?;
        let node = self.bdds.node(state);
        let Test { counter, bound } = node.test;
        let awaited = self.awaited[counter as usize - self.atoms.exprs.len()];
        let test = match self.length_of(counter) {
            None => self.within(bound, awaited)?,
            Some(length) if bound == 0 && expired.contains(&length) => awaited,
            Some(_) => {
                let still_pending = self.bdds.test(counter, bound);
                self.bdds.or(awaited, still_pending)?
            }
        };
        let then = self.step_each(node.then, expired, known)?;
        let otherwise = self.step_each(node.otherwise, expired, known)?;
        let step = self.bdds.ite(test, then, otherwise)?;
        known.insert(state, step);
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
            let length = self.timed_length(id);
            let by_law = if expr.op == Op::Always { self.always_by_law(expr.args[0])? } else { None };
            by_law.map_or_else(|| self.apply(expr.op, &args, length), Ok)?
        };
        self.unfolded.insert(id, unfolded);
        Ok(unfolded)
    }

    /// The length of `id` if it is a timed deadline. Its operands have been through here.
    fn timed_length(&mut self, id: ExprId) -> Option<Length> {
        let expr = &self.unit[id];
        let inner = expr.args.iter().filter_map(|arg| self.nestings.get(arg).copied()).max();
        let length = match expr.op {
            Op::Within(ticks) | Op::During(ticks) => self.length(ticks, inner.unwrap_or(0) + 1),
            _ => None,
        };
        self.nestings.extend(length.map(|length| length.nesting).or(inner).map(|nesting| (id, nesting)));
        length
    }

    /// `None` if a deadline of so many `ticks` is unfolded.
    fn length(&self, ticks: u32, nesting: u32) -> Option<Length> {
        let is_timed = matches!(self.deadlines, Deadlines::TimedFrom(shortest) if ticks >= shortest.max(1));
        is_timed.then_some(Length { ticks, nesting })
    }

    fn apply(&mut self, op: Op, args: &[Bdd], timed: Option<Length>) -> Result<Bdd, TooLarge> {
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
            (Op::Within(ticks), &[f]) => self.deadline(ticks, timed, f),
            (Op::During(ticks), &[f]) => self.during(ticks, timed, f),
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

    fn during(&mut self, ticks: u32, timed: Option<Length>, f: Bdd) -> Result<Bdd, TooLarge> {
        let fails = self.bdds.not(f)?;
        let fails_in_time = self.deadline(ticks, timed, fails)?;
        self.bdds.not(fails_in_time)
    }

    /// `within(ticks, f)`, begun on this tick.
    fn deadline(&mut self, ticks: u32, timed: Option<Length>, f: Bdd) -> Result<Bdd, TooLarge> {
        let Some(length) = timed.filter(|_| !f.is_constant()) else { return self.within(ticks, f) };
        let fresh = self.next_counter()?;
        let counter = *self.timed_counters.entry((f, length)).or_insert(fresh);
        if counter == fresh {
            self.awaited.push(f);
            self.lengths.insert(counter, length);
        }
        let later = self.bdds.test(counter, NEWEST);
        self.bdds.or(f, later)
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
