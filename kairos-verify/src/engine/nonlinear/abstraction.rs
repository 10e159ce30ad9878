//! Puts an unknown in place of each nonlinear operation, and gathers the facts about those unknowns.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::facts::{Division, Pivot, Product};
use super::landmarks::Landmarks;
use crate::engine::logic::{Kind, Sort, Term, Valuation, rewrite};
use crate::engine::model::event::Event;

/// An operation is compared with at most so many before it, since the pairs grow with the square.
const MOST_NEIGHBOURS: usize = 24;

pub struct Abstraction {
    landmarks: Landmarks,
    /// The unknown for each operation, as the terms had it.
    unknowns: FxHashMap<Term, Term>,
    products: Vec<Product>,
    divisions: Vec<Division>,
    /// Those that no result seems to depend on. Facts about them would only slow the solver down.
    idle_divisions: Vec<Division>,
    pivots: BTreeSet<Pivot>,
    new_bounds: Vec<Term>,
}

impl Abstraction {
    /// It takes the ranges of variables from the assumptions among `events`.
    pub fn new(events: &[Event]) -> Abstraction {
        Abstraction {
            landmarks: Landmarks::new(events),
            unknowns: FxHashMap::default(),
            products: Vec::new(),
            divisions: Vec::new(),
            idle_divisions: Vec::new(),
            pivots: BTreeSet::new(),
            new_bounds: Vec::new(),
        }
    }

    /// `terms`, made linear.
    pub fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        self.landmarks.survey(terms);
        rewrite(terms, |original, rebuilt| {
            if !rebuilt.is_nonlinear() {
                return rebuilt;
            }
            if !self.unknowns.contains_key(&original) {
                self.introduce(original, rebuilt);
            }
            self.unknowns[&original]
        })
    }

    /// `events`, made linear.
    pub fn events(&mut self, events: &[Event]) -> Vec<Event> {
        let terms = self.terms(&events.iter().map(|event| event.term).collect::<Vec<_>>());
        events.iter().zip(terms).map(|(event, term)| Event { term, ..*event }).collect()
    }

    /// Makes the unknowns for `original`, which is `rebuilt` once its operands are linear.
    fn introduce(&mut self, original: Term, rebuilt: Term) {
        let (&[a, b], &[left, right]) = (original.args(), rebuilt.args()) else { return };
        let number = self.products.len() + self.idle_divisions.len();
        let unknown = |what: &str| Term::var(&format!("#{what}{number}"), Sort::Int);
        if original.kind() == Kind::Mul {
            let product = Product { left, right, value: unknown("product") };
            self.unknowns.extend([(original, product.value), (b * a, product.value)]);
            return self.bound(product, self.landmarks.pivots(a, b));
        }
        let division = Division {
            dividend: left,
            divisor: right,
            quotient: unknown("quotient"),
            remainder: unknown("remainder"),
            multiple: unknown("product"),
        };
        let quotient = a.div_euclid(b);
        self.unknowns.extend([(quotient, division.quotient), (a.rem_euclid(b), division.remainder)]);
        if self.landmarks.is_needless_negation(a) {
            return self.idle_divisions.push(division);
        }
        self.divisions.push(division);
        self.new_bounds.push(division.definition());
        self.landmarks.survey(&[quotient]);
        self.bound(division.product(), self.landmarks.pivots(b, quotient));
    }

    fn bound(&mut self, product: Product, pivots: Vec<Pivot>) {
        self.products.push(product);
        self.new_bounds.extend(pivots.iter().map(|&pivot| product.around(pivot)));
        self.pivots.extend(pivots);
    }

    /// The facts about each operation by itself that have not been taken yet.
    pub fn take_bounds(&mut self) -> Term {
        Term::all(std::mem::take(&mut self.new_bounds))
    }

    /// The facts about pairs of operations.
    pub fn comparisons(&self) -> Term {
        let products = neighbours(&self.products).map(|(a, b)| a.beside(b) & b.beside(a));
        Term::all(products.chain(neighbours(&self.divisions).map(|(a, b)| a.beside(b))))
    }

    /// A linear condition under which each unknown is the true result. It keeps one factor of each product at
    /// what `values` give it. A model of this and of the bounds is a model of the real terms.
    pub fn pinned(&self, values: &Valuation) -> Term {
        let idle = self.idle_divisions.iter();
        let products: Vec<Product> =
            self.products.iter().copied().chain(idle.clone().map(|one| one.product())).collect();
        let factors = values.evaluate(&products.iter().map(|product| product.left).collect::<Vec<_>>());
        let pins = products.iter().zip(factors).map(|(product, left)| product.pinned(left));
        Term::all(pins.chain(idle.map(|division| division.definition())))
    }

    /// Every pivot that a bound has been stated around.
    pub fn pivots(&self) -> &BTreeSet<Pivot> {
        &self.pivots
    }
}

fn neighbours<T: Copy>(list: &[T]) -> impl Iterator<Item = (T, T)> {
    let with_earlier = |(at, &one): (usize, &T)| {
        list[at.saturating_sub(MOST_NEIGHBOURS)..at].iter().map(move |&earlier| (earlier, one))
    };
    list.iter().enumerate().flat_map(with_earlier)
}
