//! The strongest guesses that hold of a set of samples.

use super::affine::Hull;
use super::vocabulary::{Measure, Point, Vocabulary};
use crate::engine::logic::Term;

/// A bound that simulation has reached this often is worth a guess even if no constant suggests it.
const OFTEN: u32 = 3;
const MOST_CLAUSES: usize = 3000;

/// The greatest value seen. A lower bound is that of the negation.
#[derive(Clone, Copy)]
struct Bound {
    value: i128,
    /// How often simulation reached it; 0 once a solver has shown a greater one.
    hits: u32,
}

/// What some samples have in common as numbers.
#[derive(Clone)]
struct Region {
    /// For each measure, of its negation and of itself.
    bounds: Vec<[Bound; 2]>,
    hull: Hull,
}

impl Region {
    fn add(region: &mut Option<Region>, vocabulary: &Vocabulary, point: &Point, is_seed: bool) {
        let (numbers, hits) = (&point.measures[..vocabulary.numbers.len()], u32::from(is_seed));
        let sides = |value: i128| [value.saturating_neg(), value];
        let Some(region) = region else {
            let bounds = point.measures.iter().map(|&value| sides(value).map(|value| Bound { value, hits })).collect();
            return *region = Some(Region { bounds, hull: Hull::new(numbers) });
        };
        region.hull.add(numbers);
        for (bounds, &value) in region.bounds.iter_mut().zip(&point.measures) {
            for (bound, value) in bounds.iter_mut().zip(sides(value)) {
                if value > bound.value {
                    *bound = Bound { value, hits };
                } else if value == bound.value {
                    bound.hits += hits;
                }
            }
        }
    }

    /// Without `all_bounds`, only the bounds that tell a sign.
    fn guesses(&self, vocabulary: &Vocabulary, all_bounds: bool) -> Vec<Term> {
        let mut guesses = Vec::new();
        for (measure, [low, high]) in
            vocabulary.measures.iter().zip(&self.bounds).filter(|(measure, _)| all_bounds || measure.right.is_none())
        {
            let (least, greatest) = (low.value.saturating_neg(), high.value);
            let thresholds = &measure.thresholds;
            let worthwhile = |bound: &i128| (all_bounds && !measure.by_sign) || (-1..=1).contains(bound);
            let lows = thresholds
                .range(..=least)
                .rev()
                .copied()
                .find(worthwhile)
                .into_iter()
                .chain((low.hits >= OFTEN).then_some(least).filter(worthwhile));
            let highs = thresholds
                .range(greatest..)
                .copied()
                .find(worthwhile)
                .into_iter()
                .chain((high.hits >= OFTEN).then_some(greatest).filter(worthwhile));
            let (known_low, known_high) = measure.range.unwrap_or((i128::MIN, i128::MAX));
            guesses.extend(
                lows.filter(|&bound| bound > known_low).map(|bound| beside(measure, bound).at_most(measure.left)),
            );
            guesses.extend(
                highs.filter(|&bound| bound < known_high).map(|bound| measure.left.at_most(beside(measure, bound))),
            );
        }
        [self.hull.guesses(&vocabulary.numbers), guesses].concat()
    }
}

/// What the left side of `measure` is when the measure is `value`.
fn beside(measure: &Measure, value: i128) -> Term {
    match measure.right {
        None => Term::int(value),
        Some(right) if value < 0 => right - -Term::int(value),
        Some(right) => right + Term::int(value),
    }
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

    pub fn add(&mut self, vocabulary: &Vocabulary, point: &Point, conditional: bool) {
        Region::add(&mut self.all, vocabulary, point, !self.seeded);
        let literals = point.atoms.iter().enumerate().map(|(at, &truth)| 2 * at + usize::from(truth));
        let mut set = vec![0_u64; (2 * point.atoms.len()).div_ceil(64)];
        literals.clone().for_each(|literal| set[literal / 64] |= 1 << (literal % 64));
        self.together.resize(2 * point.atoms.len(), Vec::new());
        self.under.resize(2 * vocabulary.conditions, None);
        for literal in literals {
            let together = &mut self.together[literal];
            together.resize(
                if conditional { set.len() } else { set.len().min((2 * vocabulary.conditions).div_ceil(64)).max(1) },
                0,
            );
            together.iter_mut().zip(&set).for_each(|(word, new)| *word |= new);
            if let Some(region) = self.under.get_mut(literal).filter(|_| conditional) {
                Region::add(region, vocabulary, point, !self.seeded);
            }
        }
    }

    /// Tier 0 has literals, equalities and signs, tier 1 adds bounds, and tier 2 conditional guesses.
    pub fn guesses(&self, vocabulary: &Vocabulary, tier: usize) -> Vec<Term> {
        let Some(all) = &self.all else { return vec![Term::bool(false)] };
        let term = |literal: usize| vocabulary.atoms[literal / 2].holds(literal % 2 == 1);
        let seen = |literal: usize| !self.together[literal].is_empty();
        let numeric = all.guesses(vocabulary, tier > 0);
        let mut guesses: Vec<Term> =
            (0..self.together.len()).filter(|&literal| !seen(literal ^ 1)).map(term).chain(numeric.clone()).collect();

        let paired = if tier > 1 { self.together.len() } else { 2 * vocabulary.conditions };
        let varying: Vec<usize> = (0..paired).filter(|&literal| seen(literal) && seen(literal ^ 1)).collect();
        let apart = |a: usize, b: usize| a / 2 < b / 2 && self.together[a][b / 64] >> (b % 64) & 1 == 0;
        let pairs = varying.iter().flat_map(|&b| varying.iter().map(move |&a| (a, b))).filter(|&(a, b)| apart(a, b));
        let alike = pairs.clone().filter(|&(a, b)| a % 2 == 1 && apart(a ^ 1, b ^ 1));
        guesses.extend(alike.map(|(a, b)| term(a).equals(!term(b))).take(MOST_CLAUSES));
        if tier < 2 {
            return guesses;
        }
        let clauses = pairs.map(|(a, b)| term(a).implies(!term(b)));

        guesses.extend(clauses.take(MOST_CLAUSES));
        let regions = varying.iter().filter_map(|&literal| Some((literal, self.under.get(literal)?.as_ref()?)));
        let under = regions.flat_map(|(literal, region)| {
            region.guesses(vocabulary, true).into_iter().map(move |guess| (literal, guess))
        });
        guesses.extend(
            under
                .filter(|(_, guess)| !numeric.contains(guess))
                .map(|(literal, guess)| term(literal).implies(guess))
                .take(MOST_CLAUSES),
        );
        guesses
    }
}
