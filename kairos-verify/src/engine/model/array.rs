//! Large arrays as arrays of the logic.
//!
//! Such a variable is one term, which holds the cells of all its dimensions in a row from index 0, with `false` as 0
//! and `true` as 1. In a real run it is 0 at every other index, so `==` on two terms is `==` on their cells.

use kairos_lang::core::{Type, Unit, VarId};

use super::cell::{cells_of, name_of};
use crate::engine::logic::{Sort, Term};

/// An array with no more cells than this is always a variable for each, which is what inference works best on.
const MOST_CELLS_APART: usize = 32;

/// How a model holds large arrays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arrays {
    #[default]
    Whole,
    /// Like small ones. The cost grows with their length, but lemmas can speak of every cell.
    CellByCell,
}

impl Arrays {
    /// Whether a variable of this type is one array of the logic.
    pub fn keeps_whole(self, ty: &Type) -> bool {
        self == Arrays::Whole && ty.cells() > MOST_CELLS_APART
    }

    /// The variables of the logic that hold `var`.
    pub(super) fn variables(self, unit: &Unit, prefix: &str, var: VarId) -> Vec<Term> {
        if !self.keeps_whole(&unit[var].ty) {
            return cells_of(unit, prefix, var);
        }
        vec![Term::var(&name_of(unit, prefix, var), Sort::Array)]
    }

    /// The variables that stand for a parameter in the obligation of its function. The name of an array holds its
    /// type, since a node's variable of that name may have another range.
    pub(super) fn parameter(self, unit: &Unit, var: VarId) -> Vec<Term> {
        let declared = &unit[var];
        if !self.keeps_whole(&declared.ty) {
            return cells_of(unit, "", var);
        }
        vec![Term::var(&format!("{}#{}", declared.name.text, unit.type_name(&declared.ty)), Sort::Array)]
    }

    /// Each cell of that parameter, as its obligation reads it.
    pub fn parameter_cells(self, unit: &Unit, var: VarId) -> Vec<Term> {
        let variables = self.parameter(unit, var);
        let Some(array) = whole(&variables) else { return variables };
        let elements = Elements::of(unit, &unit[var].ty);
        (0..unit[var].ty.cells()).map(|at| elements.read(array, Term::index(at))).collect()
    }
}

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
