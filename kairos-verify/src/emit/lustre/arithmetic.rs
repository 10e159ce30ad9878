//! Rust's integer operations in terms of Lustre's unbounded integers and Euclidean division.

use kairos_lang::core::{Arith, IntType};

use super::term::{Infix, Sort, Term, Terms};

impl Terms {
    pub fn exact(&mut self, op: Arith, left: Term, right: Term) -> Term {
        let op = match op {
            Arith::Add => Infix::Add,
            Arith::Sub => Infix::Sub,
            Arith::Mul => Infix::Mul,
        };
        self.infix(op, left, right)
    }

    pub fn between(&mut self, term: Term, (least, greatest): (i128, i128)) -> Term {
        let (above, below) = (self.with(Infix::Ge, term, least), self.with(Infix::Le, term, greatest));
        self.and(above, below)
    }

    /// Truncating `Div` or `Mod`, with `x / 0 = 0` and `x % 0 = x`. `natural` says that `left` is not negative.
    pub fn truncating(&mut self, op: Infix, left: Term, right: Term, natural: bool) -> Term {
        // JKind refuses a negative constant as a divisor.
        if let Some(magnitude @ 1..) = self.value(right).and_then(i128::checked_neg) {
            let magnitude = self.int(magnitude);
            let result = self.truncating(op, left, magnitude, natural);
            return if op == Infix::Div { self.neg(result) } else { result };
        }
        // Kind 2 evaluates both branches of an `if` when it prints a trace, and stops at a zero divisor.
        let (zero, one) = (self.with(Infix::Eq, right, 0), self.int(1));
        let right = self.choose(zero, one, right);
        let mut result = self.infix(op, left, right);
        if !natural {
            let opposite = self.neg(left);
            let mirrored = self.infix(op, opposite, right);
            let (positive, mirrored) = (self.with(Infix::Ge, left, 0), self.neg(mirrored));
            result = self.choose(positive, result, mirrored);
        }
        let by_zero = if op == Infix::Div { self.int(0) } else { left };
        self.choose(zero, by_zero, result)
    }

    /// `then` if `left op right`, and else `left`.
    fn unless(&mut self, op: Infix, left: Term, right: Term, then: Term) -> Term {
        let holds = self.infix(op, left, right);
        self.choose(holds, then, left)
    }

    pub fn min(&mut self, left: Term, right: Term) -> Term {
        self.unless(Infix::Gt, left, right, right)
    }

    pub fn max(&mut self, left: Term, right: Term) -> Term {
        self.unless(Infix::Lt, left, right, right)
    }

    pub fn abs(&mut self, term: Term) -> Term {
        let (zero, opposite) = (self.int(0), self.neg(term));
        self.unless(Infix::Lt, term, zero, opposite)
    }

    pub fn clamp(&mut self, term: Term, low: Term, high: Term) -> Term {
        let (below, capped) = (self.infix(Infix::Lt, term, low), self.min(term, high));
        self.choose(below, low, capped)
    }

    pub fn saturate(&mut self, term: Term, ty: IntType) -> Term {
        let (low, high) = (self.int(ty.range().0), self.int(ty.range().1));
        self.clamp(term, low, high)
    }

    /// `near` says that `term` is at most one turn outside `ty`, which spares the prover a `mod`.
    pub fn wrap(&mut self, term: Term, ty: IntType, near: bool) -> Term {
        let ((least, greatest), turn) = (ty.range(), 1 << ty.bits());
        if near {
            let (under, raised) = (self.with(Infix::Lt, term, least), self.with(Infix::Add, term, turn));
            let (over, lowered) = (self.with(Infix::Gt, term, greatest), self.with(Infix::Sub, term, turn));
            return self.select([(under, raised), (over, lowered)], term);
        }
        let shifted = self.with(Infix::Add, term, -least);
        let wrapped = self.with(Infix::Mod, shifted, turn);
        self.with(Infix::Sub, wrapped, -least)
    }

    /// A Boolean or a variant as its number. `count` is how many values its sort has.
    pub fn number(&mut self, term: Term, count: i128) -> Term {
        if self.sort(term) == Sort::Int {
            return term;
        }
        let cases: Vec<_> = (1..count).map(|value| (self.with(Infix::Eq, term, value), self.int(value))).collect();
        let zero = self.int(0);
        self.select(cases, zero)
    }
}
