//! Registers that wrap: clocks and the stamps taken from them, and the indices of a ring buffer.
//!
//! What relates two of these is how far one is ahead of the other, round the ring.

use std::collections::{BTreeMap, BTreeSet};

use super::motion::Sample;
use super::problem::Problem;
use super::scale::Scales;
use crate::engine::logic::{Circuit, Kind, Sort, Term, operands_first, substitute, variables};
use crate::engine::model::Meaning;

const MOST_PAIRS: usize = 12;
const MOST_CONGRUENCES: usize = 40;
/// A shorter ring has an atom for each value of its indices.
const SHORTEST_RING: i128 = 3;

/// Two registers that wrap at the same modulus.
struct Pair {
    first: Term,
    second: Term,
    modulus: i128,
}

pub struct Rings(Vec<Pair>);

impl Rings {
    pub fn find(problem: &Problem, scales: &Scales) -> Rings {
        let parts = operands_first(&problem.model.terms());
        let remainders: Vec<Term> = parts.into_iter().filter(|part| part.kind() == Kind::Mod).collect();
        let mut rings: BTreeMap<i128, Vec<Term>> = BTreeMap::new();
        for register in integers(problem) {
            let width = problem.cell(register).and_then(|cell| cell.range).map(|range| range.1 - range.0 + 1);
            let wraps = |part: &Term| part.args()[1].value() == width && scales.is_same(*part, register.at(0));
            let by_type = width.filter(|_| remainders.iter().any(wraps));
            if let Some(modulus) = lap(problem, register).or(by_type) {
                rings.entry(modulus).or_default().push(register);
            }
        }
        let mut pairs = Vec::new();
        for (modulus, members) in rings {
            for (at, &second) in members.iter().enumerate() {
                pairs.extend(members[..at].iter().map(|&first| Pair { first, second, modulus }));
            }
        }
        pairs.truncate(MOST_PAIRS);
        Rings(pairs)
    }

    /// How far each of a pair is ahead of the other.
    pub fn distances(&self) -> Vec<Term> {
        let both_ways = |&Pair { first, second, modulus }: &Pair| {
            [first - second, second - first].map(|difference| difference.rem_euclid(Term::int(modulus)))
        };
        self.0.iter().flat_map(both_ways).collect()
    }

    /// That a third register keeps step with a distance but for whole laps, as the length of a full ring does.
    /// Each holds of all the samples of some control state.
    pub fn congruences(&self, problem: &Problem, samples: &[Sample]) -> Vec<Term> {
        let mut residues = Vec::new();
        for &Pair { first, second, modulus } in &self.0 {
            for third in integers(problem).filter(|&third| third != first && third != second) {
                residues.extend([first - second - third, second - first - third].map(|sum| (sum, third, modulus)));
            }
        }
        let terms = residues.iter().flat_map(|&(sum, third, modulus)| [sum.rem_euclid(Term::int(modulus)), third]);
        let terms: Vec<Term> = terms.collect();
        let mut congruences = Vec::new();
        for state in (0..problem.ticks.len()).filter(|_| !terms.is_empty()) {
            let constants = constants(problem, &terms, samples.iter().filter(|sample| sample.0 == state));
            for (term, constants) in terms.chunks(2).zip(constants.chunks(2)) {
                if let &[Some(residue), None] = constants {
                    congruences.push(term[0].equals(Term::int(residue)));
                }
            }
        }
        congruences.truncate(MOST_CONGRUENCES);
        congruences
    }
}

fn integers(problem: &Problem) -> impl Iterator<Item = Term> {
    let is_control =
        |register: Term| problem.cell(register).is_some_and(|cell| matches!(cell.meaning, Meaning::Control(_)));
    problem.registers.iter().copied().filter(move |&register| register.sort() == Sort::Int && !is_control(register))
}

/// For each term, its value if that is the same in all of `samples`.
fn constants<'a>(problem: &Problem, terms: &[Term], samples: impl Iterator<Item = &'a Sample>) -> Vec<Option<i128>> {
    let mut circuit = Circuit::new(&problem.registers, terms);
    let values = samples.map(|sample| {
        circuit.run(&sample.1);
        circuit.results().map(Some).collect::<Vec<_>>()
    });
    let agreed = |so_far: Vec<Option<i128>>, new: Vec<Option<i128>>| {
        so_far.into_iter().zip(new).map(|(value, new)| value.filter(|_| value == new)).collect()
    };
    values.reduce(agreed).unwrap_or_default()
}

/// The length of the ring, if some update of `register` counts up and then starts again from 0, however it is written.
fn lap(problem: &Problem, register: Term) -> Option<i128> {
    if !matches!(problem.cell(register)?.meaning, Meaning::Var { .. }) {
        return None;
    }
    let parts = operands_first(&problem.updates(register));
    let may_wrap = |part: &&Term| part.sort() == Sort::Int && matches!(part.kind(), Kind::Mod | Kind::Ite);
    let successor = register + Term::int(1);
    let parts = parts.iter().filter(|_| parts.contains(&successor)).filter(may_wrap);
    parts.filter(|&&part| variables(&[part]) == [register]).find_map(|&part| {
        let maps = |from: i128, to: i128| substitute(&[part], |_| Term::int(from))[0].value() == Some(to);
        let constants = operands_first(&[part]).into_iter().filter_map(Term::value);
        let lengths: BTreeSet<i128> = constants.flat_map(|value| [value, value.saturating_add(1)]).collect();
        lengths.range(SHORTEST_RING..).copied().find(|&length| maps(length - 1, 0) && maps(length - 2, length - 1))
    })
}
