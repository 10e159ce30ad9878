//! Interval analysis: which values an integer can take, and which Rust type holds them.

use kairos_lang::core::{Arith, IntType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub least: i128,
    pub greatest: i128,
}

impl From<(i128, i128)> for Range {
    fn from((least, greatest): (i128, i128)) -> Range {
        Range { least, greatest }
    }
}

impl Range {
    pub const ALL: Range = Range { least: i128::MIN, greatest: i128::MAX };

    pub fn only(value: i128) -> Range {
        Range { least: value, greatest: value }
    }

    pub fn join(self, other: Range) -> Range {
        Range { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// The values in both, if there are any.
    pub fn meet(self, other: Range) -> Option<Range> {
        let (least, greatest) = (self.least.max(other.least), self.greatest.min(other.greatest));
        (least <= greatest).then_some(Range { least, greatest })
    }

    pub fn within(self, outer: Range) -> bool {
        self.join(outer) == outer
    }

    /// The results of `op`, unless some lie beyond `i128`.
    pub fn apply(self, op: Arith, right: Range) -> Option<Range> {
        let corner = |left, right| op.checked(left, right).map(Range::only);
        let edge = |left| Some(corner(left, right.least)?.join(corner(left, right.greatest)?));
        Some(edge(self.least)?.join(edge(self.greatest)?))
    }

    pub fn negated(self) -> Option<Range> {
        Range::only(0).apply(Arith::Sub, self)
    }

    /// The narrowest sized type that holds the range, if one does.
    fn narrowest(self) -> Option<IntType> {
        let holds = |ty: &IntType| ty.holds(self.least) && ty.holds(self.greatest);
        IntType::ALL.into_iter().filter(holds).min_by_key(|ty| (ty.bits(), ty.signed()))
    }

    /// The name of the narrowest Rust integer that holds the range.
    pub fn rust_type(self) -> String {
        self.narrowest().map_or_else(|| "i128".to_owned(), |ty| ty.to_string())
    }

    /// All the values of that type.
    pub fn widened(self) -> Range {
        self.narrowest().map_or(Range::ALL, |ty| ty.range().into())
    }
}
