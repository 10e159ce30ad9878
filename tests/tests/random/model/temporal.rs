//! Temporal formulas, read along a trace: each tick rewrites a formula to what the rest of the trace owes.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::evaluate::{Evaluator, Past};
use crate::program::{Clause, Expr, Place};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    Constant(bool),
    /// An index into the clause's atoms.
    Atom(usize),
    Not(Rc<Formula>),
    And(BTreeSet<Formula>),
    Or(BTreeSet<Formula>),
    Implies(Rc<Formula>, Rc<Formula>),
    Next(Rc<Formula>),
    Always(Rc<Formula>),
    WeakUntil(Rc<Formula>, Rc<Formula>),
    Release(Rc<Formula>, Rc<Formula>),
    Within(u32, Rc<Formula>),
    During(u32, Rc<Formula>),
}

impl Formula {
    fn after(&self, truth: &[bool]) -> Formula {
        let (all, any) = (|parts| junction(true, parts), |parts| junction(false, parts));
        match self {
            Formula::Constant(_) => self.clone(),
            Formula::Atom(at) => Formula::Constant(truth[*at]),
            Formula::Not(f) => f.after(truth).negated(),
            Formula::And(parts) => all(parts.iter().map(|part| part.after(truth)).collect()),
            Formula::Or(parts) => any(parts.iter().map(|part| part.after(truth)).collect()),
            Formula::Implies(f, g) => any(vec![f.after(truth).negated(), g.after(truth)]),
            Formula::Next(f) => (**f).clone(),
            Formula::Always(f) => all(vec![f.after(truth), self.clone()]),
            Formula::WeakUntil(f, g) => any(vec![g.after(truth), all(vec![f.after(truth), self.clone()])]),
            Formula::Release(f, g) => all(vec![g.after(truth), any(vec![f.after(truth), self.clone()])]),
            Formula::Within(0, f) | Formula::During(0, f) => f.after(truth),
            Formula::Within(ticks, f) => any(vec![f.after(truth), Formula::Within(ticks - 1, f.clone())]),
            Formula::During(ticks, f) => all(vec![f.after(truth), Formula::During(ticks - 1, f.clone())]),
        }
    }

    /// The operands of its junctions, at any depth.
    fn breadth(&self) -> usize {
        match self {
            Formula::And(parts) | Formula::Or(parts) => parts.iter().map(Formula::breadth).sum(),
            _ => 1,
        }
    }

    /// Whether both are deadlines for one thing, and this one asks for more.
    fn outdoes(&self, other: &Formula) -> bool {
        match (self, other) {
            (Formula::Within(ours, f), Formula::Within(theirs, g)) => ours < theirs && f == g,
            (Formula::During(ours, f), Formula::During(theirs, g)) => ours > theirs && f == g,
            (Formula::Not(f), Formula::Not(g)) => g.outdoes(f),
            _ => false,
        }
    }

    fn negated(self) -> Formula {
        if let Formula::Constant(value) = self { Formula::Constant(!value) } else { Formula::Not(self.into()) }
    }
}

fn junction(neutral: bool, parts: Vec<Formula>) -> Formula {
    let mut set = BTreeSet::new();
    for part in parts {
        match part {
            Formula::Constant(value) if value == neutral => {}
            Formula::Constant(_) => return part,
            Formula::And(inner) if neutral => set.extend(inner),
            Formula::Or(inner) if !neutral => set.extend(inner),
            _ => drop(set.insert(part)),
        }
    }
    // Of two deadlines for one thing, a conjunction needs only the stricter, and a disjunction the laxer.
    let all = set.clone();
    set.retain(|part| !all.iter().any(|other| if neutral { other.outdoes(part) } else { part.outdoes(other) }));
    match set.len() {
        0 | 1 => set.pop_first().unwrap_or(Formula::Constant(neutral)),
        _ if neutral => Formula::And(set),
        _ => Formula::Or(set),
    }
}

/// What is still owed of a clause, and as much of the past as it reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Watch {
    owed: Formula,
    memory: Memory,
}

impl Watch {
    pub fn new(clause: &Clause) -> Watch {
        Watch { owed: clause.formula.clone(), memory: Memory::of(&clause.atoms) }
    }

    pub fn is_broken(&self) -> bool {
        self.owed == Formula::Constant(false)
    }

    /// A `W` or `R` between temporal operands can make what is owed grow with every tick.
    pub fn is_unwieldy(&self) -> bool {
        self.owed.breadth() > 100
    }

    /// After a tick that leaves this store and this control state. An invariant is judged afresh on each tick.
    pub fn after(&self, clause: &Clause, store: &[i128], state: usize) -> Watch {
        let mut past = self.memory.past.clone();
        let is_invariant = !clause.states.is_empty();
        if is_invariant {
            past.insert(0, store.to_vec());
        }
        let mut evaluator = Evaluator::new(store.to_vec(), past);
        let truth: Vec<bool> = clause.atoms.iter().map(|atom| evaluator.formula(atom) != 0).collect();
        let owed = match is_invariant {
            true => Formula::Constant(truth[0] || !clause.states.contains(&state)),
            false => self.owed.after(&truth),
        };
        Watch { owed, memory: self.memory.after(store, usize::from(is_invariant)) }
    }
}

/// The earlier stores, with 0 in every cell that will not be read, so that more runs meet in one state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Memory {
    pub past: Past,
    /// Each cell that is read in the past, and how far back.
    reads: Rc<Vec<(usize, usize)>>,
}

impl Memory {
    pub fn of<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Memory {
        let mut reads = Vec::new();
        exprs.into_iter().for_each(|expr| past_reads(expr, 0, &mut reads));
        Memory { past: Vec::new(), reads: reads.into() }
    }

    /// Reads that are `late` by a tick, as an invariant's are, need a tick less.
    pub fn after(&self, store: &[i128], late: usize) -> Memory {
        let mut past: Past = Vec::new();
        for &(cell, back) in self.reads.iter() {
            let stores = std::iter::once(store).chain(self.past.iter().map(Vec::as_slice));
            for (at, earlier) in stores.take(back - late).enumerate() {
                past.resize(past.len().max(at + 1), vec![0; store.len()]);
                past[at][cell] = earlier[cell];
            }
        }
        Memory { past, reads: self.reads.clone() }
    }
}

fn past_reads(expr: &Expr, back: usize, reads: &mut Vec<(usize, usize)>) {
    match expr {
        Expr::Literal(..) => {}
        Expr::Pre(earlier, ticks) => past_reads(earlier, back + ticks, reads),
        Expr::Quantified(_, _, body) => past_reads(body, back, reads),
        Expr::Read(Place(var, operands)) | Expr::Equals(var, operands) => {
            reads.extend(var.cells().filter(|_| back > 0 && var.role.is_stored()).map(|cell| (cell, back)));
            operands.iter().for_each(|operand| past_reads(operand, back, reads));
        }
        Expr::Call(function, operands) => {
            operands.iter().chain([&function.body]).for_each(|operand| past_reads(operand, back, reads));
        }
        Expr::Apply(_, _, operands) => operands.iter().for_each(|operand| past_reads(operand, back, reads)),
    }
}
