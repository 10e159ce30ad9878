//! What is known of a product or a division without computing it. Proofs rest on these rules.

use crate::engine::logic::Term;

/// `value` stands for `left * right`.
#[derive(Clone, Copy)]
pub struct Product {
    pub left: Term,
    pub right: Term,
    pub value: Term,
}

/// A pair of constants that the factors of a product are compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pivot {
    pub left: i128,
    pub right: i128,
}

/// `quotient` and `remainder` stand for the Euclidean ones, and `multiple` for `divisor * quotient`.
#[derive(Clone, Copy)]
pub struct Division {
    pub dividend: Term,
    pub divisor: Term,
    pub quotient: Term,
    pub remainder: Term,
    pub multiple: Term,
}

fn magnitude(term: Term) -> Term {
    Term::int(0).at_most(term).ite(term, -term)
}

impl Product {
    /// The sign of `(left - x) * (right - y)`, for the pivot `(x, y)`. It is linear, and true for any pivot.
    ///
    /// The pivot `(0, 0)` gives the rule of signs, and `(1, 0)` that a factor of 1 or more shrinks nothing. The
    /// four corners of the factors' ranges give the tightest linear bounds there are: McCormick's envelope.
    pub fn around(self, pivot: Pivot) -> Term {
        let x = Term::int(pivot.left);
        let y = Term::int(pivot.right);
        let tangent = y * (self.left - x) + x * self.right;
        let [left_above, left_below] = [x.at_most(self.left), self.left.at_most(x)];
        let [right_above, right_below] = [y.at_most(self.right), self.right.at_most(y)];
        let same_side = (left_above & right_above) | (left_below & right_below);
        let opposite_sides = (left_above & right_below) | (left_below & right_above);
        same_side.implies(tangent.at_most(self.value)) & opposite_sides.implies(self.value.at_most(tangent))
    }

    /// How it compares with `other`, with the factors of each in either order.
    pub fn beside(self, other: Product) -> Term {
        let congruent = [other, other.swapped()].map(|other| self.equals(other));
        let orders = [self, self.swapped()].map(|one| [other, other.swapped()].map(|other| one.grows_to(other)));
        Term::all(congruent.into_iter().chain(orders.into_iter().flatten()))
    }

    fn swapped(self) -> Product {
        Product { left: self.right, right: self.left, value: self.value }
    }

    fn equals(self, other: Product) -> Term {
        (self.left.equals(other.left) & self.right.equals(other.right)).implies(self.value.equals(other.value))
    }

    /// Larger factors give a larger product, and a step of one factor adds the other at least once.
    fn grows_to(self, other: Product) -> Term {
        let [left, right, value] = [self.left, self.right, self.value].map(magnitude);
        let [other_left, other_right, other_value] = [other.left, other.right, other.value].map(magnitude);
        let grows = left.at_most(other_left).implies(value.at_most(other_value));
        let steps = left.below(other_left).implies((value + other_right).at_most(other_value));
        right.at_most(other_right).implies(grows & steps)
    }

    /// Fixes the left factor, which leaves the product linear and exact.
    pub(super) fn pinned(self, left: i128) -> Term {
        self.left.equals(Term::int(left)) & self.value.equals(Term::int(left) * self.right)
    }
}

impl Division {
    pub fn product(self) -> Product {
        Product { left: self.divisor, right: self.quotient, value: self.multiple }
    }

    /// Euclid's theorem. The facts about [`Division::product`] then bound the quotient.
    pub fn definition(self) -> Term {
        let zero = Term::int(0);
        let adds_up = self.dividend.equals(self.multiple + self.remainder);
        let is_reduced = zero.at_most(self.remainder) & self.remainder.below(magnitude(self.divisor));
        (!self.divisor.equals(zero)).implies(adds_up & is_reduced)
    }

    /// Equal operands give equal results.
    pub fn beside(self, other: Division) -> Term {
        let same_operands = self.dividend.equals(other.dividend) & self.divisor.equals(other.divisor);
        same_operands.implies(self.quotient.equals(other.quotient) & self.remainder.equals(other.remainder))
    }
}
