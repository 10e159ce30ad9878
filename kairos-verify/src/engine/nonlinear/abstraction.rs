//! Puts an unknown in place of each nonlinear operation, and gathers the facts about those unknowns.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::facts::{Division, Pivot, Product};
use super::landmarks::Landmarks;
use crate::engine::logic::{Kind, Sort, Term, Valuation, rewrite};
use crate::engine::model::event::Event;

/// An operation is compared with at most so many before it, since the pairs grow with the square.
const MOST_NEIGHBOURS: usize = 24;
/// A product with so many pivots gets no more.
const MOST_PIVOTS: usize = 80;

/// A product, and the pivots that it has been bounded around.
struct Bounded {
    product: Product,
    /// As the terms had them.
    factors: [Term; 2],
    pivots: BTreeSet<Pivot>,
}

impl Bounded {
    /// The facts around those pivots of `landmarks` that are new.
    fn bound(&mut self, landmarks: &Landmarks) -> Term {
        let [left, right] = self.factors;
        let new = landmarks.pivots(left, right).into_iter().filter(|&pivot| self.pivots.insert(pivot));
        Term::all(new.map(|pivot| self.product.around(pivot)))
    }
}

pub struct Abstraction {
    landmarks: Landmarks,
    /// The unknown for each operation, as the terms had it.
    unknowns: FxHashMap<Term, Term>,
    products: Vec<Bounded>,
    divisions: Vec<Division>,
    /// Those that no result seems to depend on. Facts about them would only slow the solver down.
    idle_divisions: Vec<Division>,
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
            return self.add(product, [a, b]);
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
        self.add(division.product(), [b, quotient]);
    }

    fn add(&mut self, product: Product, factors: [Term; 2]) {
        let mut bounded = Bounded { product, factors, pivots: BTreeSet::new() };
        self.new_bounds.push(bounded.bound(&self.landmarks));
        self.products.push(bounded);
    }

    /// Also bounds each product for the ranges that `hypotheses` suggest. It does not assume them.
    pub fn consider(&mut self, hypotheses: &[Term]) {
        let mut landmarks = self.landmarks.given(hypotheses);
        landmarks.survey(&self.products.iter().flat_map(|bounded| bounded.factors).collect::<Vec<_>>());
        let with_room = self.products.iter_mut().filter(|bounded| bounded.pivots.len() < MOST_PIVOTS);
        self.new_bounds.extend(with_room.map(|bounded| bounded.bound(&landmarks)));
    }

    /// The facts about each operation by itself that have not been taken yet.
    pub fn take_bounds(&mut self) -> Term {
        Term::all(std::mem::take(&mut self.new_bounds))
    }

    /// The facts about pairs of operations.
    pub fn comparisons(&self) -> Term {
        let products: Vec<Product> = self.products.iter().map(|bounded| bounded.product).collect();
        let products = neighbours(&products).map(|(a, b)| a.beside(b) & b.beside(a));
        Term::all(products.chain(neighbours(&self.divisions).map(|(a, b)| a.beside(b))))
    }

    /// A linear condition under which each unknown is the true result. It keeps one factor of each product at
    /// what `values` give it. A model of this and of the bounds is a model of the real terms.
    pub fn pinned(&self, values: &Valuation) -> Term {
        let factors: Vec<Term> = self.all_products().map(|product| product.left).collect();
        let pins = self.all_products().zip(values.evaluate(&factors)).map(|(product, left)| product.pinned(left));
        Term::all(pins) & self.idle_definitions()
    }

    /// The nonlinear condition that each unknown is the true result.
    pub fn exact(&self) -> Term {
        let is_true = |product: Product| product.value.equals(product.left * product.right);
        Term::all(self.all_products().map(is_true)) & self.idle_definitions()
    }

    fn all_products(&self) -> impl Iterator<Item = Product> {
        self.products
            .iter()
            .map(|bounded| bounded.product)
            .chain(self.idle_divisions.iter().map(|division| division.product()))
    }

    fn idle_definitions(&self) -> Term {
        Term::all(self.idle_divisions.iter().map(|division| division.definition()))
    }

    /// Every pivot that a bound has been stated around.
    pub fn pivots(&self) -> impl Iterator<Item = Pivot> {
        self.products.iter().flat_map(|bounded| bounded.pivots.iter().copied())
    }
}

fn neighbours<T: Copy>(list: &[T]) -> impl Iterator<Item = (T, T)> {
    let with_earlier = |(at, &one): (usize, &T)| {
        list[at.saturating_sub(MOST_NEIGHBOURS)..at].iter().map(move |&earlier| (earlier, one))
    };
    list.iter().enumerate().flat_map(with_earlier)
}
