//! Large arrays as arrays of the logic.
//!
//! Such a variable is one term, which holds the cells of all its dimensions in a row from index 0, with `false` as 0
//! and `true` as 1. In a real run it is 0 at every other index, so `==` on two terms is `==` on their cells.

use kairos_lang::core::{Type, Unit};

use crate::engine::logic::{Sort, Term};

/// The one term of a value that is kept whole.
pub(super) fn whole(value: &[Term]) -> Option<Term> {
    value.first().copied().filter(|first| first.sort() == Sort::Array)
}

/// What is known of every cell of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elements {
    Booleans,
    Between(i128, i128),
    Integers,
}

impl Elements {
    /// What the type says.
    pub fn of(unit: &Unit, ty: &Type) -> Elements {
        let (least, greatest) = unit.cell_range(ty);
        match ty.scalar() {
            Type::Bool => Elements::Booleans,
            Type::Int => Elements::Integers,
            _ => Elements::Between(least, greatest),
        }
    }

    /// That `cell`, as the logic holds it, is such an element.
    pub(super) fn admit(self, cell: Term) -> Term {
        match self {
            Elements::Booleans => cell.between((0, 1)),
            Elements::Between(least, greatest) => cell.between((least, greatest)),
            Elements::Integers => Term::bool(true),
        }
    }

    /// The cell at `index`. One that is out of range reads as one that is not. That changes nothing where all cells
    /// are in range, and it tells a solver that they are without a quantifier.
    pub fn read(self, array: Term, index: Term) -> Term {
        let cell = array.select(index);
        match self {
            Elements::Booleans => !cell.equals(Term::int(0)),
            Elements::Between(least, greatest) => self.admit(cell).ite(cell, Term::int(0.clamp(least, greatest))),
            Elements::Integers => cell,
        }
    }
}
