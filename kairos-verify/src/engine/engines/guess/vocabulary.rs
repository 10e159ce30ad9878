//! What guesses are made of: the node's own conditions and constants, and simple sums of its registers.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::probes::probes;
use super::problem::Problem;
use super::ring::Rings;
use super::scale::Scales;
use crate::engine::logic::{Circuit, Kind, Sort, Term, operands_first};
use crate::engine::model::timers::{is_timer, is_timer_of, time_different_guarantees};
use crate::engine::model::{Cell, Meaning};

const MOST_ATOMS: usize = 400;
const LARGEST_ATOM: usize = 200;
/// An enum, a control state or an automaton with at most this many values gets an atom for each.
const FEW_VALUES: i128 = 16;
const MOST_PAIRS: usize = 200;
/// A node with fewer conditions on single registers makes up the number with its own comparisons.
const FEWEST_CONDITIONS: usize = 20;
const MOST_CONDITIONS: usize = 64;

/// An integer whose bounds are guessed: `left`, or `left - right`.
pub struct Measure {
    pub left: Term,
    pub right: Option<Term>,
    /// What is known without a guess.
    pub range: Option<(i128, i128)>,
    /// Whether only its sign is worth a guess.
    pub by_sign: bool,
    /// The values to which its bounds are rounded outwards.
    pub thresholds: BTreeSet<i128>,
}

pub struct Vocabulary {
    /// Simple ones first.
    pub atoms: Vec<Term>,
    /// How many of the first atoms serve as conditions.
    pub conditions: usize,
    /// The numbers come first.
    pub measures: Vec<Measure>,
    /// The measures that no simulated tick raises. They and all after them are weighted sums, with no lower bounds.
    pub laws: Range<usize>,
    /// The integer registers, and the distances between those that wrap.
    pub numbers: Vec<Term>,
    circuit: Circuit,
}

/// A sample, as the truth of each atom and the value of each measure.
pub struct Point {
    pub atoms: Vec<bool>,
    pub measures: Vec<i128>,
}

impl Vocabulary {
    pub fn new(problem: &Problem, samples: &[(usize, Vec<i128>)], with_pairs: bool) -> Vocabulary {
        let cells: FxHashMap<Term, &Cell> = problem.model.cells.iter().map(|cell| (cell.term, cell)).collect();
        let cell = |register: &Term| cells.get(&register.at(0)).copied();
        let parts = operands_first(&problem.model.terms());
        let of_sort = |sort| problem.registers.iter().copied().filter(move |register| register.sort() == sort);
        let mut atoms: Vec<Term> = of_sort(Sort::Bool).collect();
        let mut numbers: Vec<Term> = of_sort(Sort::Int).chain(probes(&parts, &problem.registers)).collect();
        let is_automaton = |register: &&Term| cell(register).is_some_and(|cell| cell.meaning == Meaning::Automaton);
        let is_discrete = |register: &Term| {
            cell(register).and_then(|cell| cell.range).is_some_and(|range| range.1 - range.0 < FEW_VALUES)
        };
        for register in &numbers {
            let greatest = cell(register).and_then(|cell| cell.range).map_or(0, |range| range.1);
            // The first few states of a long automaton are where it waits, before its chain.
            let waiting = if with_pairs && !is_timer(*register) { 3 } else { 1 };
            let values = if is_discrete(register) {
                0..greatest + i128::from(greatest > 1)
            } else {
                0..waiting * i128::from(is_automaton(&register))
            };
            atoms.extend(values.map(|value| register.equals(Term::int(value))));
        }
        // An integer that takes only a few values, such as an index into a ring, works like an enum.
        for (at, register) in problem
            .registers
            .iter()
            .enumerate()
            .filter(|(_, register)| with_pairs && register.sort() == Sort::Int && !is_discrete(register))
        {
            let values: BTreeSet<i128> = samples.iter().map(|sample| sample.1[at]).collect();
            if (2..=FEW_VALUES as usize).contains(&values.len()) {
                atoms.extend(values.into_iter().map(|value| register.equals(Term::int(value))));
            }
        }
        // The state of an automaton with timers is no quantity: its timers do the counting.
        numbers.retain(|&number| !problem.registers.iter().any(|&timer| is_timer_of(timer, number)));
        let of_registers = atoms.len();
        let written = over_registers(&parts, &problem.registers);

        let scales = Scales::new(problem);
        let rings = Rings::find(problem, &scales);
        let congruences = rings.congruences(problem, samples);
        numbers.extend(rings.distances());
        let single = |&left: &Term| Measure {
            thresholds: scales.thresholds(&[left]),
            left,
            right: None,
            range: cell(&left).and_then(|cell| cell.range),
            by_sign: false,
        };
        let mut measures: Vec<Measure> = numbers.iter().map(single).collect();
        let mut pairs: Vec<(Term, Term, bool)> = Vec::new();
        for atom in written
            .iter()
            .filter(|atom| matches!(atom.kind(), Kind::Le | Kind::Eq) && atom.args()[0].sort() == Sort::Int)
        {
            pairs.push((atom.args()[0], atom.args()[1], false));
        }
        // A deadline's automaton counts in step with a timer of the node's, which goes up or down.
        let quantities = || {
            numbers.iter().filter(|register| {
                !is_discrete(register)
                    || (is_automaton(register) && cell(register).is_some_and(|cell| cell.range > Some((0, 1))))
            })
        };
        for &counter in quantities().filter(is_automaton).filter(|counter| with_pairs || !is_discrete(counter)) {
            pairs.extend(
                quantities()
                    .filter(|&&other| other != counter)
                    .flat_map(|&timer| [(counter, timer, false), (counter, -timer, false)]),
            );
        }
        for (at, &a) in quantities().enumerate() {
            pairs.extend(
                quantities()
                    .skip(at + 1)
                    .filter(|&&b| with_pairs || scales.is_same(a, b))
                    .take(MOST_PAIRS)
                    .map(|&b| (a, b, true)),
            );
        }
        // Each guarantee is met by the node's own variables, and its timers are compared with those.
        let unsigned = |term: Term| if term.kind() == Kind::Neg { term.args()[0] } else { term };
        pairs.retain(|&(a, b, _)| !time_different_guarantees(a, unsigned(b)));
        let mut seen = FxHashSet::default();
        for (a, b, by_sign) in pairs {
            let (left, right) = if a.value().is_some() { (b, a) } else { (a, b) };
            let right = Some(right).filter(|right| right.value().is_none());
            if (right.is_some() || !numbers.contains(&left)) && seen.len() < MOST_PAIRS && seen.insert((left, right)) {
                measures.push(Measure { left, right, range: None, by_sign, thresholds: scales.thresholds(&[a, b]) });
            }
        }

        let mut seen = FxHashSet::default();
        atoms.extend(written.into_iter().take(MOST_ATOMS.saturating_sub(of_registers + congruences.len())));
        atoms.extend(congruences);
        atoms.retain(|&atom| seen.insert(atom));
        atoms.truncate(MOST_ATOMS.max(problem.registers.len()));
        let conditions =
            of_registers.clamp(if with_pairs { FEWEST_CONDITIONS } else { 0 }, MOST_CONDITIONS).min(atoms.len());

        let circuit = circuit(problem, &atoms, &measures);
        Vocabulary { atoms, conditions, laws: measures.len()..measures.len(), measures, numbers, circuit }
    }

    pub fn extend(&mut self, problem: &Problem, atoms: Vec<Term>, laws: Vec<Measure>, other_sums: Vec<Measure>) {
        self.atoms.extend(atoms);
        self.laws.end += laws.len();
        self.measures.extend(laws.into_iter().chain(other_sums));
        self.circuit = circuit(problem, &self.atoms, &self.measures);
    }

    pub fn point(&mut self, sample: &[i128]) -> Point {
        self.circuit.run(sample);
        let atoms = self.circuit.results().take(self.atoms.len()).map(|truth| truth != 0).collect();
        Point { atoms, measures: self.circuit.results().skip(self.atoms.len()).collect() }
    }
}

fn circuit(problem: &Problem, atoms: &[Term], measures: &[Measure]) -> Circuit {
    let values = measures.iter().map(|measure| measure.right.map_or(measure.left, |right| measure.left - right));
    Circuit::new(&problem.registers, &atoms.iter().copied().chain(values).collect::<Vec<_>>())
}

/// The formulas among `parts` that speak only of `registers`, as they are or one tick later; small ones first.
fn over_registers(parts: &[Term], registers: &[Term]) -> Vec<Term> {
    let registers: FxHashSet<Term> = registers.iter().copied().collect();
    // For each part: its size, and whether it fits as it is, and one tick later.
    let mut facts: FxHashMap<Term, (usize, [bool; 2])> = FxHashMap::default();
    let mut found = Vec::new();
    for &part in parts {
        let own = if part.is_var() {
            [0, 1].map(|later| registers.contains(&part.at(part.back() + later)))
        } else {
            [true; 2]
        };
        let (size, fits) =
            part.args().iter().map(|arg| facts[arg]).fold((1, own), |(size, fits): (usize, [bool; 2]), arg| {
                (size.saturating_add(arg.0), [fits[0] && arg.1[0], fits[1] && arg.1[1]])
            });
        facts.insert(part, (size, fits));
        if part.sort() == Sort::Bool && !matches!(part.kind(), Kind::Const(_) | Kind::Not) && size <= LARGEST_ATOM {
            found.extend(fits[0].then_some((size, part)));
            found.extend(fits[1].then(|| (size, part.one_tick_later())));
        }
    }
    found.sort_by_key(|atom| atom.0);
    found.into_iter().map(|atom| atom.1).collect()
}
