//! Adds a phase to an unrolling: the first lap and the last, with a straight line between them.

use std::ops::Range;

use super::pace::paces;
use super::steady::{is_steady, on_last_lap};
use crate::engine::engines::unroll::Unrolling;
use crate::engine::logic::{Sort, Term};
use crate::engine::model::System;

pub struct Phase {
    /// The ticks of the unrolling whose inputs it repeats.
    pub block: Range<usize>,
    /// How often. With 0, the phase is left out.
    pub laps: Term,
}

/// What all the phases of one search have in common.
pub struct Phases {
    period: usize,
    /// For each register of the unrolling, by how much a lap may move it, besides 0.
    paces: Vec<Vec<i128>>,
    /// That a tick takes one path on the first lap and on the last, and so on each lap between.
    steady: Term,
}

impl Phases {
    /// `None` if no register can count.
    pub fn new(system: &System, unrolling: &Unrolling, period: usize) -> Option<Phases> {
        let registers: Vec<Term> = unrolling.registers.iter().map(|register| register.0).collect();
        let paces = paces(system, &registers, period);
        let counters: Vec<Term> =
            registers.iter().zip(&paces).filter(|(_, paces)| !paces.is_empty()).map(|(&var, _)| var).collect();
        (!counters.is_empty()).then(|| Phases { period, steady: is_steady(unrolling.tick(), &counters), paces })
    }

    pub fn add(&self, unrolling: &mut Unrolling) -> Phase {
        let first = unrolling.inputs.len();
        let block = first..first + self.period;
        let laps = Term::var(&format!("#laps{first}"), Sort::Int);
        unrolling.watched.push(laps);
        let is_taken = Term::int(1).at_most(laps);
        let is_repeated = Term::int(2).at_most(laps);
        unrolling.session.assert(Term::int(0).at_most(laps));

        unrolling.require_if(is_taken);
        let mut first_lap = vec![unrolling.registers.clone()];
        for _ in block.clone() {
            unrolling.advance(&[]);
            first_lap.push(unrolling.registers.clone());
        }
        let [before, after] = [0, self.period].map(|at| first_lap[at].iter().map(|pair| pair.1).collect::<Vec<_>>());

        let mut line = Vec::new();
        for (at, paces) in self.paces.iter().enumerate() {
            let (start, on_line) = start_of_last_lap(before[at], after[at], paces, laps);
            unrolling.registers[at].1 = unrolling.session.define(&[start])[0];
            line.push(on_line);
        }
        let last_start: Vec<Term> = unrolling.registers.iter().map(|pair| pair.1).collect();
        for (tick, earlier) in block.clone().zip(&first_lap) {
            let later = unrolling.registers.iter().map(|&(var, value)| (on_last_lap(var), value));
            line.extend(unrolling.instantiate(
                &[self.steady],
                &earlier.iter().copied().chain(later).collect::<Vec<_>>(),
                tick,
            ));
            unrolling.advance_like(tick, &[]);
        }
        for (at, paces) in self.paces.iter().enumerate() {
            let end = unrolling.registers[at].1;
            line.extend((!paces.is_empty()).then(|| (end - last_start[at]).equals(after[at] - before[at])));
            unrolling.registers[at].1 = unrolling.session.define(&[is_taken.ite(end, before[at])])[0];
        }
        unrolling.session.assert(is_repeated.implies(Term::all(line)));
        unrolling.require_if(Term::bool(true));
        Phase { block, laps }
    }
}

/// The value of a register before the last lap, if the first moves it from `before` to `after`; and that this
/// move is by one of `paces`, or none. With the pace a constant, the product with `laps` stays linear.
fn start_of_last_lap(before: Term, after: Term, paces: &[i128], laps: Term) -> (Term, Term) {
    // An array that the laps fill is taken to stay as the first leaves it. The replay shows whether that will do.
    if before.sort() == Sort::Array {
        return (after, Term::bool(true));
    }
    let moves_by = |pace: i128| (after - before).equals(Term::int(pace));
    let after_the_others = |pace: i128| before + Term::int(pace) * (laps - Term::int(1));
    let start = paces.iter().fold(before, |other, &pace| moves_by(pace).ite(after_the_others(pace), other));
    (start, before.equals(after) | Term::any(paces.iter().map(|&pace| moves_by(pace))))
}
