//! The strongest guesses that hold of a set of samples.

use std::iter::repeat;
use std::ops::Range;

use super::affine::Hull;
use super::vocabulary::{Measure, Point, Vocabulary};
use crate::engine::logic::Term;

/// A bound that simulation has reached this often is worth a guess even if no constant suggests it.
const OFTEN: u32 = 3;
const MOST_CLAUSES: usize = 3000;

/// How many guesses a query assumes. Each tier has those of the tiers before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// Literals, equalities, signs, and the bounds on sums that no simulated tick raises.
    Signs,
    Bounds,
    /// Clauses, and equalities and plain bounds under a condition.
    Conditions,
    ConditionalSums,
}

/// The greatest value seen. A lower bound is that of the negation.
#[derive(Clone, Copy)]
struct Bound {
    value: i128,
    /// How often simulation reached it; 0 once a solver has shown a greater one.
    hits: u32,
}

impl Bound {
    fn both(value: i128, hits: u32) -> [Bound; 2] {
        [Bound { value: value.saturating_neg(), hits }, Bound { value, hits }]
    }

    fn raise(&mut self, other: Bound) {
        if other.value > self.value {
            *self = other;
        } else if other.value == self.value {
            self.hits += other.hits;
        }
    }
}

/// What some samples have in common as numbers.
#[derive(Clone)]
struct Region {
    /// For each measure, of its negation and of itself.
    bounds: Vec<[Bound; 2]>,
    hull: Hull,
}

impl Region {
    fn new(vocabulary: &Vocabulary, point: &Point, hits: u32) -> Region {
        let bounds = point.measures.iter().map(|&value| Bound::both(value, hits)).collect();
        Region { bounds, hull: Hull::new(&point.measures[..vocabulary.numbers.len()]) }
    }

    fn add(&mut self, vocabulary: &Vocabulary, point: &Point, hits: u32) {
        self.hull.add(&point.measures[..vocabulary.numbers.len()]);
        self.widen(point.measures.iter().map(|&value| Bound::both(value, hits)));
    }

    fn join(region: &mut Option<Region>, other: &Region) {
        let Some(region) = region else { return *region = Some(other.clone()) };
        region.hull.join(&other.hull);
        region.widen(other.bounds.iter().copied());
    }

    fn widen(&mut self, others: impl Iterator<Item = [Bound; 2]>) {
        for ([low, high], [other_low, other_high]) in self.bounds.iter_mut().zip(others) {
            low.raise(other_low);
            high.raise(other_high);
        }
    }

    /// Without `all_bounds`, only the bounds that tell a sign.
    fn guesses(&self, vocabulary: &Vocabulary, all_bounds: bool) -> Vec<Term> {
        let mut guesses = self.hull.guesses(&vocabulary.numbers);
        let bounded = vocabulary.measures[..vocabulary.laws.start].iter().zip(&self.bounds);
        for (measure, &[low, high]) in bounded.filter(|(measure, _)| all_bounds || measure.right.is_none()) {
            let worthwhile = |bound: &i128| (all_bounds && !measure.by_sign) || (-1..=1).contains(bound);
            guesses.extend(lower_bounds(measure, low, worthwhile).chain(upper_bounds(measure, high, worthwhile)));
        }
        guesses
    }

    /// The bounds on the weighted sums that are these of the measures.
    fn sums(&self, vocabulary: &Vocabulary, measures: Range<usize>) -> Vec<Term> {
        measures.flat_map(|at| upper_bounds(&vocabulary.measures[at], self.bounds[at][1], |_| true)).collect()
    }
}

/// The nearest threshold below the samples, and their own least value if they often have it.
fn lower_bounds(measure: &Measure, low: Bound, worthwhile: impl Fn(&i128) -> bool) -> impl Iterator<Item = Term> {
    let least = low.value.saturating_neg();
    let rounded = measure.thresholds.range(..=least).rev().copied().find(&worthwhile);
    let bounds = rounded.into_iter().chain((low.hits >= OFTEN).then_some(least).filter(worthwhile));
    let is_news = |&bound: &i128| bound > measure.range.map_or(i128::MIN, |range| range.0);
    bounds.filter(is_news).map(|bound| beside(measure, bound).at_most(measure.left))
}

fn upper_bounds(measure: &Measure, high: Bound, worthwhile: impl Fn(&i128) -> bool) -> impl Iterator<Item = Term> {
    let rounded = measure.thresholds.range(high.value..).copied().find(&worthwhile);
    let bounds = rounded.into_iter().chain((high.hits >= OFTEN).then_some(high.value).filter(worthwhile));
    let is_news = |&bound: &i128| bound < measure.range.map_or(i128::MAX, |range| range.1);
    bounds.filter(is_news).map(|bound| measure.left.at_most(beside(measure, bound)))
}

/// What the left side of `measure` is when the measure is `value`.
fn beside(measure: &Measure, value: i128) -> Term {
    match measure.right {
        None => Term::int(value),
        Some(right) if value < 0 => right - -Term::int(value),
        Some(right) => right + Term::int(value),
    }
}

/// The literals that are true at `point`.
fn literals(point: &Point) -> impl Iterator<Item = usize> {
    point.atoms.iter().enumerate().map(|(at, &truth)| 2 * at + usize::from(truth))
}

/// The samples of one control state.
#[derive(Default)]
pub struct Regions {
    all: Option<Region>,
    /// For each literal, the set of those that were true along with it. Literal `2 * n + 1` is atom `n`,
    /// and `2 * n` its negation.
    together: Vec<Vec<u64>>,
    /// For each literal of a condition, the samples that meet it.
    under: Vec<Option<Region>>,
    seeded: bool,
}

impl Regions {
    pub fn end_seeding(&mut self) {
        self.seeded = true;
    }

    /// Adds samples that agree on the conditions, if the guesses are `conditional`. It is far cheaper to sum them
    /// up once than under each condition.
    pub fn add(&mut self, vocabulary: &mut Vocabulary, samples: &[&[i128]], conditional: bool) {
        let hits = u32::from(!self.seeded);
        let mut point = vocabulary.point(samples[0]);
        let mut region = Region::new(vocabulary, &point, hits);
        self.add_literals(vocabulary, &point, conditional);
        for sample in &samples[1..] {
            let last = std::mem::replace(&mut point, vocabulary.point(sample));
            region.add(vocabulary, &point, hits);
            if point.atoms != last.atoms {
                self.add_literals(vocabulary, &point, conditional);
            }
        }
        Region::join(&mut self.all, &region);
        self.under.resize(2 * vocabulary.conditions, None);
        for literal in literals(&point).take(if conditional { vocabulary.conditions } else { 0 }) {
            Region::join(&mut self.under[literal], &region);
        }
    }

    fn add_literals(&mut self, vocabulary: &Vocabulary, point: &Point, conditional: bool) {
        let mut set = vec![0_u64; (2 * point.atoms.len()).div_ceil(64)];
        literals(point).for_each(|literal| set[literal / 64] |= 1 << (literal % 64));
        let words =
            if conditional { set.len() } else { set.len().min((2 * vocabulary.conditions).div_ceil(64)).max(1) };
        self.together.resize(2 * point.atoms.len(), Vec::new());
        for literal in literals(point) {
            let together = &mut self.together[literal];
            together.resize(words, 0);
            together.iter_mut().zip(&set).for_each(|(word, new)| *word |= new);
        }
    }

    pub fn guesses(&self, vocabulary: &Vocabulary, tier: Tier) -> Vec<Term> {
        let Some(all) = &self.all else { return vec![Term::bool(false)] };
        let term = |literal: usize| vocabulary.atoms[literal / 2].holds(literal % 2 == 1);
        let seen = |literal: usize| !self.together[literal].is_empty();
        let numeric = all.guesses(vocabulary, tier > Tier::Signs);
        let weighted = vocabulary.laws.start..vocabulary.measures.len();
        let sums = all.sums(vocabulary, if tier == Tier::Signs { vocabulary.laws.clone() } else { weighted.clone() });
        let mut guesses: Vec<Term> = (0..self.together.len()).filter(|&literal| !seen(literal ^ 1)).map(term).collect();
        guesses.extend(numeric.iter().chain(&sums));

        let paired = if tier >= Tier::Conditions { self.together.len() } else { 2 * vocabulary.conditions };
        let varying: Vec<usize> = (0..paired).filter(|&literal| seen(literal) && seen(literal ^ 1)).collect();
        let apart = |a: usize, b: usize| a / 2 < b / 2 && self.together[a][b / 64] >> (b % 64) & 1 == 0;
        let pairs = varying.iter().flat_map(|&b| varying.iter().map(move |&a| (a, b))).filter(|&(a, b)| apart(a, b));
        let alike = pairs.clone().filter(|&(a, b)| a % 2 == 1 && apart(a ^ 1, b ^ 1));
        guesses.extend(alike.map(|(a, b)| term(a).equals(!term(b))).take(MOST_CLAUSES));
        if tier < Tier::Conditions {
            return guesses;
        }
        let clauses = pairs.map(|(a, b)| term(a).implies(!term(b)));

        guesses.extend(clauses.take(MOST_CLAUSES));
        let regions = varying.iter().filter_map(|&literal| Some((literal, self.under.get(literal)?.as_ref()?)));
        let conditional = |of: &dyn Fn(&Region) -> Vec<Term>, anyway: &[Term]| -> Vec<Term> {
            let under = regions.clone().flat_map(|(literal, region)| of(region).into_iter().zip(repeat(literal)));
            let new = under.filter(|(guess, _)| !anyway.contains(guess));
            new.map(|(guess, literal)| term(literal).implies(guess)).take(MOST_CLAUSES).collect()
        };
        guesses.extend(conditional(&|region| region.guesses(vocabulary, true), &numeric));
        if tier == Tier::ConditionalSums {
            guesses.extend(conditional(&|region| region.sums(vocabulary, weighted.clone()), &sums));
        }
        guesses
    }
}
