//! Weighted sums of registers whose bounds are worth guessing. Only the weights are found here.
//!
//! A sum that no tick raises is bounded by its first value, and by Farkas's lemma all such sums are blends of the
//! facets of the cone of the ticks' changes. That gives conservation laws with losses. The hull of the samples adds
//! sums that guards keep in bounds, and the paces of two quantities give the slope of a ramp against its timer.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::cone::{Vector, dot, facets, length, lowest_terms};
use super::motion::{Motion, Move, Sample};
use super::problem::Problem;
use super::scale::Scales;
use super::vocabulary::Measure;
use crate::engine::logic::{Circuit, Kind, Sort, Term, operands_first};
use crate::engine::model::Life;

const MOST_QUANTITIES: usize = 32;
/// With more control states or flags than this, none gets a weight.
const MOST_INDICATORS: usize = 12;
const MOST_POINTS: usize = 1500;
const MOST_OF_A_KIND: usize = 48;
/// A greater weight is an accident of having few samples.
const LARGEST_WEIGHT: i128 = 1 << 20;
const MOST_PACES: usize = 4;
/// A change that simulation has seen this often is no accident.
const OFTEN: usize = 3;

/// The terms of a sum, each with its weight.
type Sum = Vec<(i128, Term)>;

/// Numbers that a sample is read as.
struct Axes {
    terms: Vec<Term>,
    circuit: Circuit,
    /// So many further axes each say whether the control state is this one.
    states: usize,
}

impl Axes {
    fn new(problem: &Problem, terms: Vec<Term>, states: usize) -> Axes {
        Axes { circuit: Circuit::new(&problem.registers, &terms), terms, states }
    }

    fn place(&mut self, (state, registers): &Sample) -> Vector {
        self.circuit.run(registers);
        self.circuit.results().chain((0..self.states).map(|other| i128::from(other == *state))).collect()
    }

    fn change(&mut self, step: &Move) -> Vector {
        self.place(&step.to).into_iter().zip(self.place(&step.from)).map(|(to, from)| to.saturating_sub(from)).collect()
    }

    /// The simplest of `weights`. Each control state has its own bounds, so the weights of the states are left out.
    fn sums(&self, weights: Vec<Vector>) -> Vec<Sum> {
        let own = weights.into_iter().filter_map(|weights| lowest_terms(weights[..self.terms.len()].to_vec()));
        let mut weights: Vec<Vector> = own.filter(|own| own.iter().all(|it| it.abs() <= LARGEST_WEIGHT)).collect();
        weights.sort_by_key(|weights| length(weights));
        let sum = |weights: Vector| -> Sum {
            weights.into_iter().zip(self.terms.iter().copied()).filter(|term| term.0 != 0).collect()
        };
        weights.into_iter().map(sum).filter(|sum| sum.len() > 1).take(MOST_OF_A_KIND).collect()
    }
}

/// Each is to be bounded from above.
pub struct WeightedSums {
    /// No simulated tick raises these.
    pub laws: Vec<Measure>,
    pub others: Vec<Measure>,
}

/// `numbers` are the integer registers, and what else is measured like them.
pub fn weighted_sums(problem: &Problem, numbers: &[Term], motion: &Motion) -> WeightedSums {
    let is_stored = |number: &Term| problem.cell(*number).is_none_or(|cell| cell.life == Life::Stored);
    let quantities: Vec<Term> = numbers.iter().copied().filter(is_stored).take(MOST_QUANTITIES).collect();
    let scales = Scales::new(problem);
    let mut seen = FxHashSet::default();
    let mut measures = |sums: Vec<Sum>| {
        sums.into_iter().filter(|sum| seen.insert(sum.clone())).map(|sum| measure(&sum, &scales)).collect()
    };
    WeightedSums {
        laws: measures(laws(problem, &quantities, motion)),
        others: measures([hull(problem, &quantities, motion), slopes(problem, &quantities, motion)].concat()),
    }
}

/// Sums that no tick raises. A tick that only puts registers back to their initial values raises most of them,
/// and yet keeps their bounds, so they are also sought without those.
fn laws(problem: &Problem, quantities: &[Term], motion: &Motion) -> Vec<Sum> {
    let flags = problem.registers.iter().filter(|register| register.sort() == Sort::Bool);
    let mut flags: Vec<Term> = flags.map(|flag| flag.ite(Term::int(1), Term::int(0))).collect();
    if flags.len() > MOST_INDICATORS {
        flags.clear();
    }
    let states = Some(problem.ticks.len()).filter(|&states| states <= MOST_INDICATORS).unwrap_or(0);
    let mut axes = Axes::new(problem, [quantities, &flags].concat(), states);
    let initial = axes.place(&(0, motion.initial.clone()));
    let mut sums = Vec::new();
    for forced in [&[][..], &motion.forced] {
        let (mut all, mut steady) = (Vec::new(), Vec::new());
        for step in motion.moves.iter().chain(forced) {
            let (change, end) = (axes.change(step), axes.place(&step.to));
            let changed = || (0..quantities.len()).filter(|&at| change[at] != 0);
            if changed().next().is_none() || changed().any(|at| end[at] != initial[at]) {
                steady.push(change.clone());
            }
            all.push(change);
        }
        sums.extend([all, steady].into_iter().flat_map(|changes| axes.sums(facets(changes.into_iter()))));
    }
    sums
}

/// The normals of those facets of the samples' convex hull in which many more samples lie than it takes to span one.
fn hull(problem: &Problem, quantities: &[Term], motion: &Motion) -> Vec<Sum> {
    let mut axes = Axes::new(problem, quantities.to_vec(), 0);
    let homogeneous = |sample: &Sample| [axes.place(sample), vec![1]].concat();
    let points: BTreeSet<Vector> = motion.samples.iter().take(MOST_POINTS).map(homogeneous).collect();
    let mut weights = facets(points.iter().cloned());
    weights.retain(|weights| points.iter().filter(|point| dot(weights, point) == Some(0)).count() > 2 * weights.len());
    axes.sums(weights)
}

/// For two quantities, the sums that stay as they are while both move at their paces, in the same or in opposite
/// directions. A difference that the node computes counts as a quantity.
fn slopes(problem: &Problem, quantities: &[Term], motion: &Motion) -> Vec<Sum> {
    let parts = operands_first(&problem.model.terms());
    let differences = parts.iter().filter(|part| part.kind() == Kind::Sub).map(|part| part.one_tick_later());
    let differences = differences.filter(|part| part.args().iter().all(|operand| quantities.contains(operand)));
    let mut axes = Axes::new(problem, quantities.iter().copied().chain(differences).take(MOST_QUANTITIES).collect(), 0);
    let changes: Vec<Vector> = motion.moves.iter().map(|step| axes.change(step)).collect();
    let paces_of = |(at, &term): (usize, &Term)| paces(problem, term, changes.iter().map(|change| change[at]));
    let paces: Vec<Vec<i128>> = axes.terms.iter().enumerate().map(paces_of).collect();

    let mut sums = Vec::new();
    for (second, first) in (0..paces.len()).flat_map(|second| (0..second).map(move |first| (second, first))) {
        let both = paces[first].iter().flat_map(|&a| {
            paces[second].iter().flat_map(move |&b| [vec![b, a], vec![b, -a], vec![-b, a], vec![-b, -a]])
        });
        let slopes: BTreeSet<Vector> = both.filter_map(lowest_terms).collect();
        sums.extend(
            slopes.iter().map(|weights| vec![(weights[0], axes.terms[first]), (weights[1], axes.terms[second])]),
        );
    }
    sums.truncate(4 * MOST_OF_A_KIND);
    sums
}

/// How far `quantity` may move in one tick: the constants that are added to its registers, and the extremes of its
/// simulated `changes`, if it often reaches them.
fn paces(problem: &Problem, quantity: Term, changes: impl Iterator<Item = i128>) -> Vec<i128> {
    let mut paces = Vec::new();
    for register in operands_first(&[quantity]).into_iter().filter(|part| part.is_var()) {
        let parts = operands_first(&problem.updates(register));
        let sums = parts.into_iter().filter(|part| matches!(part.kind(), Kind::Add | Kind::Sub));
        let steps = sums.filter(|sum| sum.args().contains(&register));
        paces.extend(steps.flat_map(|sum| sum.args().iter().filter_map(|operand| operand.value())));
    }
    let mut counts: BTreeMap<i128, usize> = BTreeMap::new();
    changes.for_each(|change| *counts.entry(change).or_default() += 1);
    let extremes = counts.last_key_value().into_iter().chain(counts.first_key_value());
    let extremes = extremes.filter(|(_, count)| **count >= OFTEN).map(|(&change, _)| change);

    let mut seen = FxHashSet::default();
    let sizes = paces.into_iter().chain(extremes).map(i128::saturating_abs);
    sizes.filter(|&pace| (1..=LARGEST_WEIGHT).contains(&pace) && seen.insert(pace)).take(MOST_PACES).collect()
}

fn measure(sum: &Sum, scales: &Scales) -> Measure {
    let side = |sign: i128| {
        let terms = sum.iter().filter(|term| term.0.signum() == sign);
        terms.map(|&(weight, term)| Term::int(weight.abs()) * term).reduce(|a, b| a + b)
    };
    let weighted = |&(weight, term): &(i128, Term)| -> BTreeSet<i128> {
        let values = if weight.abs() > 1 { scales.thresholds(&[term]) } else { scales.constants(&[term]) };
        values.into_iter().flat_map(|value| [value * weight, -value * weight]).collect()
    };
    // A line is bounded where it passes through a corner of the two quantities' own thresholds.
    let thresholds = match &sum[..] {
        [first, second] => {
            let second = weighted(second);
            weighted(first).into_iter().flat_map(|a| second.iter().map(move |b| a + b)).collect()
        }
        _ => sum.iter().flat_map(weighted).chain(-1..=1).collect(),
    };
    Measure { left: side(1).unwrap_or(Term::int(0)), right: side(-1), range: None, by_sign: false, thresholds }
}
