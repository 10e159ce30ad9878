//! Guesses the constants that matter to a factor: the ends of its range, and what it is compared with.
//!
//! They only choose which true facts to state, so a wrong guess costs a proof and never makes one.

use rustc_hash::FxHashMap;

use super::facts::Pivot;
use crate::engine::logic::{Kind, Sort, Term, operands_first};
use crate::engine::model::event::Event;
use crate::engine::model::{Role, started};

/// How many constants within its range a factor is compared with.
const MOST_INNER_LANDMARKS: usize = 4;
/// An end of a range beyond this is taken for no end.
const FARTHEST: u128 = 1 << 65;
/// How many nested choices are followed to find a `clamp`, a `min` or an `abs`.
const DEEPEST_CHOICE: usize = 3;

/// Both ends are included. Its arithmetic saturates.
#[derive(Clone, Copy)]
struct Range {
    low: i128,
    high: i128,
}

impl Range {
    const ANY: Range = Range { low: -i128::MAX, high: i128::MAX };

    fn spanning(values: impl IntoIterator<Item = i128>) -> Range {
        let points = values.into_iter().map(|value| Range { low: value, high: value });
        points.reduce(Range::hull).unwrap_or(Range::ANY)
    }

    fn hull(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn meet(self, other: Range) -> Range {
        Range { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// Whether `value` lies within it, or between it and zero.
    fn reaches(self, value: i128) -> bool {
        self.low.min(0) <= value && value <= self.high.max(0)
    }

    fn ends(self) -> [i128; 2] {
        [self.low, self.high]
    }

    fn negated(self) -> Range {
        Range { low: self.high.saturating_neg(), high: self.low.saturating_neg() }
    }

    fn combined(self, others: &[i128], operation: fn(i128, i128) -> i128) -> Range {
        Range::spanning(others.iter().flat_map(|&other| self.ends().map(|end| operation(end, other))))
    }

    fn divided(self, divisor: Range) -> Range {
        let mut extremes = vec![divisor.low, -1, 1, divisor.high];
        extremes.retain(|&value| value != 0 && (divisor.low..=divisor.high).contains(&value));
        self.combined(&extremes, i128::saturating_div)
    }
}

/// `lesser + gap <= greater`.
#[derive(Clone, Copy)]
struct Order {
    lesser: Term,
    greater: Term,
    gap: i128,
}

impl Order {
    /// What it means for `condition` to be `truth`, if it is a comparison.
    fn of(condition: Term, truth: bool) -> Option<Order> {
        match (condition.kind(), condition.args()) {
            (Kind::Not, &[inner]) => Order::of(inner, !truth),
            (Kind::Le, &[lesser, greater]) if truth => Some(Order { lesser, greater, gap: 0 }),
            (Kind::Le, &[greater, lesser]) => Some(Order { lesser, greater, gap: 1 }),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Landmarks {
    assumed: FxHashMap<Term, Range>,
    compared: FxHashMap<Term, Vec<i128>>,
    ranges: FxHashMap<Term, Range>,
}

impl Landmarks {
    pub fn new(events: &[Event]) -> Landmarks {
        let mut landmarks = Landmarks::default();
        for event in events.iter().filter(|event| event.role == Role::Assume) {
            landmarks.assume(event.term);
        }
        landmarks
    }

    /// What they are if `hypotheses` hold too. No term has been surveyed yet.
    pub fn given(&self, hypotheses: &[Term]) -> Landmarks {
        let mut landmarks = Landmarks { assumed: self.assumed.clone(), ..Landmarks::default() };
        hypotheses.iter().for_each(|&hypothesis| landmarks.assume(hypothesis));
        landmarks
    }

    /// Notes the constant bounds that `hypothesis` puts on terms, on every tick but perhaps the first.
    fn assume(&mut self, hypothesis: Term) {
        let mut pending = vec![(hypothesis, true)];
        while let Some((term, truth)) = pending.pop() {
            match (term.kind(), term.args(), truth) {
                (Kind::Not, &[inner], _) => pending.push((inner, !truth)),
                (Kind::And, args, true) | (Kind::Or, args, false) => {
                    pending.extend(args.iter().map(|&arg| (arg, truth)))
                }
                (Kind::Implies, &[when, then], true) if when.name() == started().name() => pending.push((then, true)),
                _ => Order::of(term, truth).into_iter().for_each(|order| self.bound(order)),
            }
        }
    }

    fn bound(&mut self, Order { lesser, greater, gap }: Order) {
        let (term, bound) = match (lesser.value(), greater.value()) {
            (Some(low), _) => (greater, Range { low: low.saturating_add(gap), ..Range::ANY }),
            (_, Some(high)) => (lesser, Range { high: high.saturating_sub(gap), ..Range::ANY }),
            _ => return,
        };
        let known = self.assumed.entry(term).or_insert(Range::ANY);
        *known = known.meet(bound);
    }

    /// Finds the range of each part of `terms`, and the constants that it is compared with.
    pub fn survey(&mut self, terms: &[Term]) {
        let parts = operands_first(terms);
        for &term in &parts {
            if term.sort() == Sort::Int && !self.ranges.contains_key(&term) {
                let assumed = self.assumed.get(&term).copied().unwrap_or(Range::ANY);
                self.ranges.insert(term, self.computed(term).meet(assumed));
            }
        }
        for &term in parts.iter().rev() {
            match (term.kind(), term.args()) {
                (Kind::Le | Kind::Eq, &[a, b]) => {
                    self.compare(a, b.value());
                    self.compare(b, a.value());
                }
                (Kind::Ite, &[_, then, otherwise]) => {
                    let constants = self.compared.get(&term).cloned().unwrap_or_default();
                    [then, otherwise].into_iter().for_each(|branch| self.compare(branch, constants.iter().copied()));
                }
                // `x * 100 / y` is 100 where `x` meets `y`.
                (Kind::Div, &[dividend, _]) if dividend.kind() == Kind::Mul => {
                    self.compare(term, dividend.args().iter().filter_map(|factor| factor.value()));
                }
                _ => {}
            }
        }
    }

    /// Keeps the first few `constants` that lie inside the range of `term`.
    fn compare(&mut self, term: Term, constants: impl IntoIterator<Item = i128>) {
        let range = self.range(term);
        for constant in constants.into_iter().filter(|&value| value != 0 && range.low < value && value < range.high) {
            let known = self.compared.entry(term).or_default();
            if known.len() < MOST_INNER_LANDMARKS && !known.contains(&constant) {
                known.push(constant);
            }
        }
    }

    fn range(&self, term: Term) -> Range {
        self.ranges.get(&term).copied().unwrap_or(Range::ANY)
    }

    fn computed(&self, term: Term) -> Range {
        let range = |at: usize| self.range(term.args()[at]);
        match term.kind() {
            Kind::Const(value) => Range::spanning([value]),
            Kind::Neg => range(0).negated(),
            Kind::Add => range(0).combined(&range(1).ends(), i128::saturating_add),
            Kind::Sub => range(0).combined(&range(1).ends(), i128::saturating_sub),
            Kind::Mul => range(0).combined(&range(1).ends(), i128::saturating_mul),
            Kind::Div => range(0).divided(range(1)),
            Kind::Mod => Range { low: 0, high: range(1).hull(range(1).negated()).high.saturating_sub(1) },
            Kind::Ite => self.range_given(term, &[]),
            _ => Range::ANY,
        }
    }

    /// The range of `term` in a branch that is taken only if `orders` hold.
    fn range_given(&self, term: Term, orders: &[Order]) -> Range {
        let inner = match (term.kind(), term.args()) {
            (Kind::Ite, &[condition, then, otherwise]) if orders.len() < DEEPEST_CHOICE => {
                let branch = |branch: Term, truth: bool| match Order::of(condition, truth) {
                    Some(order) => self.range_given(branch, &[orders, &[order]].concat()),
                    None => self.range(branch),
                };
                branch(then, true).hull(branch(otherwise, false))
            }
            (Kind::Neg, &[inner]) if inner.kind() != Kind::Neg => self.range_given(inner, orders).negated(),
            _ => Range::ANY,
        };
        orders.iter().fold(inner.meet(self.range(term)), |range, &Order { lesser, greater, gap }| {
            if term == lesser {
                range.meet(Range { high: self.range(greater).high.saturating_sub(gap), ..Range::ANY })
            } else if term == greater {
                range.meet(Range { low: self.range(lesser).low.saturating_add(gap), ..Range::ANY })
            } else {
                range
            }
        })
    }

    /// Rust's division has a branch that negates a negative dividend. Whether this is one that is never taken.
    pub fn is_needless_negation(&self, dividend: Term) -> bool {
        dividend.kind() == Kind::Neg && dividend.args()[0].kind() != Kind::Neg && self.range(dividend).high <= 0
    }

    /// The pivots for the product of two terms that have been surveyed.
    pub fn pivots(&self, left: Term, right: Term) -> Vec<Pivot> {
        let rights = self.of(right);
        let grid = self.of(left).into_iter().flat_map(|left| rights.iter().map(move |&right| Pivot { left, right }));
        let units = [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(left, right)| Pivot { left, right });
        let is_in_range =
            |pivot: &Pivot| self.range(left).reaches(pivot.left) && self.range(right).reaches(pivot.right);
        // A quotient is known to be some constant once the multiples just above and below are ruled out.
        let neighbours = rights.iter().filter(|_| right.kind() == Kind::Div).flat_map(|&right| [right - 1, right + 1]);
        let neighbours = neighbours.map(|right| Pivot { left: 0, right });
        let mut pivots: Vec<Pivot> = grid.chain(units).chain(neighbours).filter(is_in_range).collect();
        pivots.sort();
        pivots.dedup();
        pivots
    }

    fn of(&self, factor: Term) -> Vec<i128> {
        let inner = self.compared.get(&factor).into_iter().flatten().copied();
        let all = inner.chain(self.range(factor).ends()).chain([0]);
        all.filter(|value| value.unsigned_abs() <= FARTHEST).collect()
    }
}
