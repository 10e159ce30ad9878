//! Constructors of terms. They fold constants, and keep arithmetic linear where they can.

use std::ops;

use rustc_hash::FxHashSet;

use super::table::Table;
use super::term::{Kind, Sort, Term};

const LONGEST_RING: i128 = kairos_lang::limits::ARRAY as i128;

impl Term {
    pub fn int(value: i128) -> Term {
        Term::constant(value, Sort::Int)
    }

    pub fn index(value: usize) -> Term {
        Term::int(value as i128)
    }

    pub fn bool(value: bool) -> Term {
        Term::constant(value.into(), Sort::Bool)
    }

    /// The value of an array is the number of a [`Table`].
    pub fn constant(value: i128, sort: Sort) -> Term {
        match sort {
            Sort::Bool | Sort::Int => Term::intern(Kind::Const(value), sort, &[]),
            Sort::Array => Term::table(Table::numbered(value)),
        }
    }

    pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(Kind::And, terms)
    }

    pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(Kind::Or, terms)
    }

    fn junction(kind: Kind, terms: impl IntoIterator<Item = Term>) -> Term {
        let neutral = kind == Kind::And;
        let mut args: Vec<Term> = terms.into_iter().filter(|term| !term.is(neutral)).collect();
        if args.len() > 1 {
            let mut seen = FxHashSet::default();
            args.retain(|&term| seen.insert(term));
            if args.iter().any(|term| term.is(!neutral) || (term.kind() == Kind::Not && seen.contains(&term.args()[0])))
            {
                return Term::bool(!neutral);
            }
        }
        match args[..] {
            [] => Term::bool(neutral),
            [only] => only,
            _ => Term::intern(kind, Sort::Bool, &args),
        }
    }

    pub fn implies(self, then: Term) -> Term {
        if self.value().is_some() || then.value().is_some() || self == then {
            return !self | then;
        }
        Term::intern(Kind::Implies, Sort::Bool, &[self, then])
    }

    pub fn ite(self, then: Term, otherwise: Term) -> Term {
        // This is what a read of an array finds where the same index has just been written.
        let decided = |branch: Term, side: usize| {
            if branch.kind() == Kind::Ite && branch.args()[0] == self { branch.args()[side] } else { branch }
        };
        let (then, otherwise) = (decided(then, 1), decided(otherwise, 2));
        match (self.value(), then.sort(), then.value(), otherwise.value()) {
            (Some(0), ..) => otherwise,
            (Some(_), ..) => then,
            _ if then == otherwise => then,
            (_, Sort::Bool, Some(0), _) => !self & otherwise,
            (_, Sort::Bool, Some(_), _) => self | otherwise,
            (_, Sort::Bool, _, Some(0)) => self & then,
            (_, Sort::Bool, _, Some(_)) => self.implies(then),
            (_, Sort::Array, ..) => self.choose_array(then, otherwise),
            (_, sort @ (Sort::Bool | Sort::Int), ..) => Term::intern(Kind::Ite, sort, &[self, then, otherwise]),
        }
    }

    /// `operation` on each constant that `self` chooses between, if that is all it does.
    fn for_each_choice(self, operation: &impl Fn(Term) -> Term) -> Option<Term> {
        let &[condition, a, b] = self.args() else { return None };
        let leaf = |term: Term| term.for_each_choice(operation).unwrap_or_else(|| operation(term));
        self.chooses_a_constant().then(|| condition.ite(leaf(a), leaf(b)))
    }

    pub fn equals(self, other: Term) -> Term {
        let plain = || Term::intern(Kind::Eq, Sort::Bool, &[self, other]);
        match (self.value(), other.value()) {
            _ if self == other => Term::bool(true),
            (Some(_), Some(_)) => Term::bool(false),
            (Some(_), None) => other.equals(self),
            (None, Some(truth)) if self.sort() == Sort::Bool => self.holds(truth != 0),
            (None, Some(_)) => self.for_each_choice(&|choice| choice.equals(other)).unwrap_or_else(plain),
            (None, None) => plain(),
        }
    }

    /// `self` or its negation.
    pub fn holds(self, truth: bool) -> Term {
        if truth { self } else { !self }
    }

    pub fn at_most(self, other: Term) -> Term {
        match (self.value(), other.value()) {
            (Some(a), Some(b)) => Term::bool(a <= b),
            _ if self == other => Term::bool(true),
            _ => Term::intern(Kind::Le, Sort::Bool, &[self, other]),
        }
    }

    pub fn below(self, other: Term) -> Term {
        !other.at_most(self)
    }

    /// Both ends are included.
    pub fn between(self, (least, greatest): (i128, i128)) -> Term {
        if least == greatest {
            return self.equals(Term::int(least));
        }
        Term::int(least).at_most(self) & self.at_most(Term::int(greatest))
    }

    fn arithmetic(kind: Kind, a: Term, b: Term) -> Term {
        let plain = || Term::intern(kind, Sort::Int, &[a, b]);
        let again = |a, b| Term::arithmetic(kind, a, b);
        match (kind, a.value(), b.value()) {
            (_, Some(x), Some(y)) => super::evaluate::arithmetic(kind, x, y).map_or_else(plain, Term::int),
            (Kind::Add | Kind::Sub, _, Some(0)) | (Kind::Mul | Kind::Div, _, Some(1)) => a,
            (Kind::Add, Some(0), _) | (Kind::Mul, Some(1), _) => b,
            (Kind::Mul, Some(0), _) | (Kind::Mul | Kind::Div | Kind::Mod, _, Some(0)) => Term::int(0),
            (Kind::Mul, None, None) => (b.for_each_choice(&|b| again(a, b)))
                .or_else(|| a.for_each_choice(&|a| again(a, b)))
                .unwrap_or_else(plain),
            (Kind::Div | Kind::Mod, _, None) => b.for_each_choice(&|b| again(a, b)).unwrap_or_else(plain),
            _ => plain(),
        }
    }

    pub fn div_euclid(self, divisor: Term) -> Term {
        Term::arithmetic(Kind::Div, self, divisor)
    }

    pub fn rem_euclid(self, divisor: Term) -> Term {
        Term::arithmetic(Kind::Mod, self, divisor)
    }

    /// Rust's `/`, and 0 for a zero divisor.
    pub fn quotient(self, divisor: Term) -> Term {
        divisor.equals(Term::int(0)).ite(Term::int(0), self.truncating(|dividend| dividend.div_euclid(divisor)))
    }

    /// Rust's `%`, and `self` for a zero divisor.
    pub fn remainder(self, divisor: Term) -> Term {
        let general = divisor.equals(Term::int(0)).ite(self, self.truncating(|dividend| dividend.rem_euclid(divisor)));
        let Some(length @ 2..=LONGEST_RING) = divisor.value() else { return general };
        // An index into a ring is at most one lap ahead, and solvers find those cases far easier than `mod`.
        self.between((0, length - 1)).ite(self, self.between((length, 2 * length - 1)).ite(self - divisor, general))
    }

    /// Euclidean and truncating division agree on a dividend that is not negative, and the latter is odd.
    fn truncating(self, euclidean: impl Fn(Term) -> Term) -> Term {
        Term::int(0).at_most(self).ite(euclidean(self), -euclidean(-self))
    }

    /// The same operation on other operands.
    pub(super) fn with_args(self, args: &[Term]) -> Term {
        match self.kind() {
            Kind::Const(_) | Kind::Var { .. } => self,
            Kind::Not => !args[0],
            kind @ (Kind::And | Kind::Or) => Term::junction(kind, args.iter().copied()),
            Kind::Implies => args[0].implies(args[1]),
            Kind::Ite => args[0].ite(args[1], args[2]),
            Kind::Eq => args[0].equals(args[1]),
            Kind::Le => args[0].at_most(args[1]),
            Kind::Neg => -args[0],
            Kind::Select => args[0].select(args[1]),
            Kind::Store => args[0].store(args[1], args[2]),
            kind @ (Kind::Add | Kind::Sub | Kind::Mul | Kind::Div | Kind::Mod) => {
                Term::arithmetic(kind, args[0], args[1])
            }
        }
    }
}

impl ops::Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        match self.kind() {
            Kind::Const(truth) => Term::bool(truth == 0),
            Kind::Not => self.args()[0],
            _ => Term::intern(Kind::Not, Sort::Bool, &[self]),
        }
    }
}

impl ops::Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        let negated = self.value().and_then(i128::checked_neg);
        negated.map_or_else(|| Term::intern(Kind::Neg, Sort::Int, &[self]), Term::int)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident: |$a:ident, $b:ident| $result:expr;)*) => {$(
        impl ops::$operator for Term {
            type Output = Term;

            fn $method(self, $b: Term) -> Term {
                let $a = self;
                $result
            }
        }
    )*};
}

operators! {
    BitAnd bitand: |a, b| Term::all([a, b]);
    BitOr bitor: |a, b| Term::any([a, b]);
    Add add: |a, b| Term::arithmetic(Kind::Add, a, b);
    Sub sub: |a, b| Term::arithmetic(Kind::Sub, a, b);
    Mul mul: |a, b| Term::arithmetic(Kind::Mul, a, b);
}
