//! Cuts formulas into a temporal skeleton, Boolean connectives and atoms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{ExprId, Op, Type, Unit};

/// How far the non-temporal parts of a formula are taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    /// Through every Boolean connective.
    Fine,
    /// Through negations only.
    Coarse,
}

pub struct Atoms {
    /// In order of first appearance, which keeps related atoms near each other in a diagram.
    pub exprs: Vec<ExprId>,
    /// The index of the atom that an expression is, and whether it is that atom rather than its negation.
    pub literals: FxHashMap<ExprId, (usize, bool)>,
    /// The largest non-temporal subformulas.
    pub phrases: Vec<ExprId>,
    /// Whether some phrase was taken further apart than [`Grain::Coarse`] would.
    pub is_finer_than_coarse: bool,
    /// How many operands the connectives and temporal operators have in all.
    pub size: usize,
    /// How many expressions the formulas have, those inside atoms included.
    pub visited: usize,
}

impl Atoms {
    pub fn new(unit: &Unit, formulas: &[ExprId], grain: Grain) -> Atoms {
        let mut temporal = FxHashSet::default();
        let all = unit.reachable(formulas.iter().copied());
        for &id in &all {
            if unit[id].op.is_temporal() || unit[id].args.iter().any(|arg| temporal.contains(arg)) {
                temporal.insert(id);
            }
        }
        let (exprs, literals, phrases) = Default::default();
        let mut atoms = Atoms { exprs, literals, phrases, is_finer_than_coarse: false, size: 0, visited: all.len() };
        let mut equations = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<(ExprId, bool)> = formulas.iter().rev().map(|&formula| (formula, true)).collect();
        while let Some((id, in_skeleton)) = pending.pop() {
            let (expr, is_temporal) = (&unit[id], temporal.contains(&id));
            if in_skeleton && !is_temporal {
                atoms.phrases.push(id);
            }
            if !seen.insert(id) {
                continue;
            }
            let always_opened = is_temporal || matches!(expr.op, Op::Not | Op::Const(_));
            if always_opened || (grain == Grain::Fine && is_connective(unit, id)) {
                atoms.is_finer_than_coarse |= !always_opened;
                atoms.size += expr.args.len();
                pending.extend(expr.args.iter().rev().map(|&arg| (arg, is_temporal)));
                continue;
            }
            let fresh = (atoms.exprs.len(), expr.op);
            let (atom, op) = match expr.op {
                Op::Eq | Op::Ne => *equations.entry(&expr.args).or_insert(fresh),
                _ => fresh,
            };
            if atom == fresh.0 {
                atoms.exprs.push(id);
            }
            atoms.literals.insert(id, (atom, op == expr.op));
        }
        atoms.phrases.sort_unstable();
        atoms.phrases.dedup();
        atoms
    }
}

fn is_connective(unit: &Unit, id: ExprId) -> bool {
    match unit[id].op {
        Op::And | Op::Or | Op::Implies | Op::If => true,
        Op::Eq | Op::Ne => unit[unit[id].args[0]].ty == Type::Bool,
        _ => false,
    }
}
