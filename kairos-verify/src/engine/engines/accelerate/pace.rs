//! The paces at which registers may count, read off the sums that flow into them.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::logic::{Kind, Sort, Term, operands_first};
use crate::engine::model::System;

/// Each pace is one more case for the solver, for each register and phase.
const MOST_PACES: usize = 12;

/// For each of `registers`, what a lap of `period` ticks may add to it. It is empty for one that cannot count.
pub fn paces(system: &System, registers: &[Term], period: usize) -> Vec<Vec<i128>> {
    let next: FxHashMap<Term, Term> = system.registers.iter().map(|register| (register.var, register.next)).collect();
    let amounts = likely_amounts(system);
    let of_register = |&register: &Term| {
        let steps = steps(register, &next, &amounts);
        let mut paces = steps.clone();
        for _ in 1..period {
            let sums: Vec<i128> =
                paces.iter().flat_map(|pace| steps.iter().filter_map(|step| pace.checked_add(*step))).collect();
            paces.extend(sums);
        }
        let mut paces: Vec<i128> = paces.into_iter().filter(|&pace| pace != 0).collect();
        paces.sort_by_key(|pace| (!steps.contains(pace), pace.unsigned_abs()));
        paces.truncate(MOST_PACES);
        paces
    };
    registers.iter().map(of_register).collect()
}

/// What one tick may add to `register`, or to a register that it is computed from.
fn steps(register: Term, next: &FxHashMap<Term, Term>, amounts: &[i128]) -> BTreeSet<i128> {
    let mut steps = BTreeSet::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![register];
    while let Some(term) = pending.pop() {
        if term.sort() != Sort::Int || !seen.insert(term) {
            continue;
        }
        pending.extend(term.args().iter().chain(next.get(&term)));
        let values = term.args().iter().map(|arg| arg.value()).collect::<Vec<_>>();
        match (term.kind(), &values[..]) {
            (Kind::Add, &[None, Some(step)] | &[Some(step), None]) => _ = steps.insert(step),
            (Kind::Sub, &[None, Some(step)]) => steps.extend(step.checked_neg()),
            (Kind::Add | Kind::Sub | Kind::Mul | Kind::Neg, _) => {
                steps.extend(amounts.iter().flat_map(|&amount| [amount, -amount]))
            }
            _ => {}
        }
    }
    steps
}

/// Values for an amount that is not a constant: 1, the first few that the tick names, and the largest input.
fn likely_amounts(system: &System) -> Vec<i128> {
    let parts = operands_first(&system.model.terms());
    let named: BTreeSet<i128> =
        parts.into_iter().filter_map(|part| part.value()?.checked_abs()).filter(|&value| value > 1).collect();
    let largest_input = system.inputs.iter().map(|input| input.1.1).max();
    named.into_iter().take(MOST_PACES / 2 - 2).chain([1]).chain(largest_input).collect()
}
