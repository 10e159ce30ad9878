//! The cells of arrays that are kept whole, as the user names them.

use std::collections::BTreeSet;

use kairos_lang::core::{Type, Unit};

use crate::engine::kernel::Cti;
use crate::engine::logic::{Kind, Sort, Term, variables};
use crate::engine::model::{Cell, Elements, Meaning};

const MOST_CELLS_SHOWN: usize = 8;

/// The type of the variable that `cell` belongs to.
pub fn type_of<'a>(unit: &'a Unit, cell: &Cell) -> Option<&'a Type> {
    if let Meaning::Var { var, .. } = cell.meaning { Some(&unit[var].ty) } else { None }
}

/// The names and the values of those cells of `array` that some of `parts` read, when it is the table `value`.
pub fn cells_read(
    unit: &Unit,
    cti: &Cti,
    parts: &[Term],
    array: &Cell,
    name: &str,
    value: i128,
) -> Vec<(String, String)> {
    let Some(ty) = type_of(unit, array) else { return Vec::new() };
    let is_of_array = |read: &&Term| variables(&read.args()[..1]).iter().any(|var| var.at(0) == array.term);
    let reads = parts.iter().filter(|part| part.kind() == Kind::Select).filter(is_of_array);
    let indices = cti.values.evaluate(&reads.take(MOST_CELLS_SHOWN).map(|read| read.args()[1]).collect::<Vec<_>>());

    // A cell that is out of range shows as the obligation has read it.
    let elements = match Elements::of(unit, ty) {
        Elements::Between(..) if !cti.model.elements.contains_key(&array.term) => Elements::Integers,
        elements => elements,
    };
    let names = unit.cell_names(name, ty);
    let entry = |index: i128| {
        let name = names.get(usize::try_from(index).ok()?)?.clone();
        let cell = elements.read(Term::constant(value, Sort::Array), Term::int(index));
        Some((name, array.value_text(unit, cell.value()?)))
    };
    BTreeSet::from_iter(indices).into_iter().filter_map(entry).collect()
}

/// The plain read that `term` wraps in what the type of its array says: that a cell is in range, and that there
/// are none beyond its length.
pub fn unwrapped(unit: &Unit, term: Term, type_of_array: impl Fn(Term) -> Option<Type>) -> Option<Term> {
    let inner = |term: Term| if term.kind() == Kind::Ite { term.args()[1] } else { term };
    let read = Some(inner(inner(term))).filter(|read| read.kind() == Kind::Select && *read != term)?;
    let &[array, index] = read.args() else { return None };
    let ty = type_of_array(array)?;
    let cell = Elements::of(unit, &ty).read(array, index);
    let exists = index.between((0, ty.cells() as i128 - 1));
    [cell, exists.ite(cell, Term::int(0)), exists.ite(read, Term::int(0))].contains(&term).then_some(read)
}

/// The index in each dimension of `ty` of the cell at `offset`, each with the type that it indexes.
pub fn indices(mut ty: &Type, mut offset: Term) -> Vec<(&Type, Term)> {
    let mut indices = Vec::new();
    while let Type::Array { element, .. } = ty {
        let stride = Term::index(element.cells());
        indices.push((ty, offset.div_euclid(stride)));
        offset = offset.rem_euclid(stride);
        ty = element;
    }
    indices
}
